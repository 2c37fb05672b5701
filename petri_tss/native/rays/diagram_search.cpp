#include "diagram_search.hpp"

#include <unordered_map>

#include "diagram.hpp"
#include "sweep.hpp"

namespace petri_tss {
namespace {

// Rays whose values on the remaining equations are proportional combine alike from then on, so they form one
// group, which keeps only their supports.
class DiagramSearch final : public Diagram {
public:
    DiagramSearch(Block system, bool cheapest_first)
        : Diagram(std::move(system)), cheapest_first_(cheapest_first) {}

    bool advance(Ticks allowance, Control& control) override {
        if (allowance < 200'000 + 100 * Ticks{block.matrix.width}) return false;  // not worth a sweep yet
        families_.work_under(control, allowance);
        if (order_.columns.empty()) start(control);
        try {
            for (Index row; (row = next_row()) != no_index; ++steps_) {
                control.report("counting", steps_, block.matrix.rows.size());
                families_.work_under(control, is_promising(row) ? allowance : allowance / 32);
                impose(row);
                if (families_.size() > collect_at_) collect_garbage();
            }
            families_.work_under(control, allowance);
            wanted_ = all_;
            for (Index level = 1; level <= order_.columns.size(); ++level)
                if (block.unknowns[column_at(level)].required) wanted_ = families_.having(wanted_, level);
        } catch (const Paused&) {
            return false;
        }
        collect_garbage();
        return true;
    }

    std::vector<Index> covered() override {
        std::vector<bool> used(block.matrix.width);
        for (Family family = 2; family < families_.size(); ++family)
            used[column_at(families_[family].level)] = true;
        std::vector<Index> columns;
        for (Index column = 0; column < used.size(); ++column)
            if (used[column]) columns.push_back(column);
        return columns;
    }

private:
    struct Group {
        Vector residue;  // primitive
        Family supports;
    };
    struct Row {
        std::vector<Index> groups;  // may name groups that are gone
        int64_t positive = 0, negative = 0;
    };

    void start(Control& control) {
        order_ = narrow_sweep(block.matrix, columns_, control);
        levels_ = order_.columns;
        rows_.resize(block.matrix.rows.size());
        for (Index level = 1; level <= order_.columns.size(); ++level) {
            Vector residue = columns_.rows[column_at(level)];
            make_primitive(residue);
            Family& supports = groups_[group_of(std::move(residue))].supports;
            supports = families_.node(level, supports, Families::only_empty);
            all_ = families_.node(level, all_, Families::only_empty);
        }
    }

    // Finds the group with this residue, or makes an empty one.
    Index group_of(Vector residue) {
        uint64_t hash = direction_hash(residue);
        for (auto [known, end] = by_residue_.equal_range(hash); known != end; ++known)
            if (groups_[known->second].residue == residue) return known->second;
        Index group = Index(groups_.size());
        by_residue_.emplace(hash, group);
        for (const Entry& entry : residue) {
            rows_[entry.index].groups.push_back(group);
            ++(entry.value.sign() > 0 ? rows_[entry.index].positive : rows_[entry.index].negative);
        }
        groups_.push_back({std::move(residue), Families::none});
        return group;
    }

    void remove(Index group) {
        Group gone = std::exchange(groups_[group], {{}, Families::none});
        for (const Entry& entry : gone.residue)
            --(entry.value.sign() > 0 ? rows_[entry.index].positive : rows_[entry.index].negative);
        auto known = by_residue_.equal_range(direction_hash(gone.residue)).first;
        while (known->second != group) ++known;
        by_residue_.erase(known);
    }

    Index next_row() const {
        Index best = no_index;
        int64_t least = INT64_MAX;
        for (Index row : order_.rows) {
            auto& [_, positive, negative] = rows_[row];
            if (positive + negative == 0) continue;
            if (!cheapest_first_) return row;
            if (int64_t growth = positive * negative - positive - negative; growth < least)
                best = row, least = growth;
        }
        return best;
    }

    // With many pairs of groups that hold about one ray each, a diagram is only a slow way to list.
    bool is_promising(Index row) const {
        double pairs = double(rows_[row].positive) * double(rows_[row].negative), sets[2] = {};
        for (Index group : rows_[row].groups)
            if (const Integer* value = find(groups_[group].residue, row))
                sets[value->sign() > 0] += double(families_[groups_[group].supports].sets);
        return pairs < 300 || sets[0] * sets[1] > 8 * pairs;
    }

    // Changes nothing until all the work that can pause is behind it.
    void impose(Index row) {
        std::vector<Index> positive, negative;
        Family leaving = Families::none;
        families_.charge(order_.rows.size() / 8);
        for (Index group : rows_[row].groups)
            if (const Integer* value = find(groups_[group].residue, row)) {
                (value->sign() > 0 ? positive : negative).push_back(group);
                leaving = families_.either(leaving, groups_[group].supports);
            }
        Family staying = families_.except(all_, leaving);

        struct Pair {
            Index up, down;
            Family supports;
        };
        std::vector<Pair> pairs;
        std::vector<Family> parts;
        for (Index up : positive)
            for (Index down : negative) {
                families_.charge(2);
                Family unions = families_.minimal_unions(groups_[up].supports, groups_[down].supports);
                if ((unions = families_.avoiding(unions, staying)) == Families::none) continue;
                pairs.push_back({up, down, unions});
                parts.push_back(unions);
            }
        for (size_t size = parts.size(); size > 1; size = (size + 1) / 2)
            for (size_t i = 0; i < size; i += 2)
                parts[i / 2] = i + 1 < size ? families_.minimal_either(parts[i], parts[i + 1]) : parts[i];
        Family arriving = parts.empty() ? Families::none : parts[0];

        std::unordered_map<Index, Family> grown;
        for (Pair& pair : pairs) {
            if ((pair.supports = families_.both(pair.supports, arriving)) == Families::none) continue;
            families_.charge(20 + groups_[pair.up].residue.size() + groups_[pair.down].residue.size());
            Index group = group_of(eliminate(groups_[pair.up].residue, groups_[pair.down].residue, row));
            Family& supports = grown.try_emplace(group, groups_[group].supports).first->second;
            supports = families_.either(supports, pair.supports);
        }
        all_ = families_.either(staying, arriving);
        for (auto [group, supports] : grown) groups_[group].supports = supports;
        for (Index group : positive) remove(group);
        for (Index group : negative) remove(group);
        rows_[row].groups = {};
    }

    void collect_garbage() {
        std::vector<Family*> roots{&all_, &wanted_};
        for (auto [_, group] : by_residue_) roots.push_back(&groups_[group].supports);
        families_.keep_only(roots);
        collect_at_ = std::max(collect_at_, families_.size() * 4);
    }

    bool cheapest_first_;
    Sweep order_;
    Family all_ = Families::none;
    std::vector<Group> groups_;
    std::unordered_multimap<uint64_t, Index> by_residue_;
    std::vector<Row> rows_;
    size_t steps_ = 0, collect_at_ = 200'000;
};

}  // namespace

std::unique_ptr<Search> diagram_search(Block block, bool cheapest_first) {
    return std::make_unique<DiagramSearch>(std::move(block), cheapest_first);
}

}  // namespace petri_tss
