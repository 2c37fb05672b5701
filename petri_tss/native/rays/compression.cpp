#include "compression.hpp"

#include <queue>
#include <unordered_map>

#include "echelon.hpp"

namespace petri_tss {
namespace {

class Compressor {
public:
    Compressor(const Block& system, Expressions& expressions, bool sharing, Control& control)
        : expressions_(expressions), sharing_(sharing), control_(control), rows_(system.matrix.rows.size()) {
        Matrix transposed = system.matrix.transposed();
        columns_.reserve(system.matrix.width);
        for (Index row = 0; row < rows_.size(); ++row)
            rows_[row].holders.reserve(system.matrix.rows[row].size());
        for (Index column = 0; column < system.matrix.width; ++column) {
            columns_.push_back({{}, system.unknowns[column]});
            replace(column, std::move(transposed.rows[column]));
        }
    }

    // Works in rounds of rising cost. Cheap merges come first, and each round pairs off a long chain
    // instead of growing one column along it.
    std::vector<Block> run() {
        for (size_t ceiling = 4; !changed_rows_.empty() || !costly_rows_.empty();) {
            if (changed_rows_.empty()) {
                ceiling *= 2;
                for (Index row : std::exchange(costly_rows_, {})) {
                    rows_[row].costly = false;
                    touch(row);
                }
            }
            for (Index row : std::exchange(changed_rows_, {})) {
                rows_[row].changed = false;
                simplify(row, ceiling);
            }
            if (changed_rows_.empty()) merge_parallel_columns();
        }
        return blocks();
    }

private:
    struct Column {
        Vector entries;
        Unknown unknown;
        bool alive = true, changed = false;
    };
    struct Row {
        std::vector<Index> holders;  // may repeat, and name columns that have left the row
        Index positive = 0, negative = 0;
        bool changed = false, costly = false;
    };

    void touch(Index row) {
        if (!std::exchange(rows_[row].changed, true)) changed_rows_.push_back(row);
    }

    Index& tally(const Entry& entry) {
        return entry.value.sign() > 0 ? rows_[entry.index].positive : rows_[entry.index].negative;
    }

    void replace(Index column, Vector entries) {
        Vector& old = columns_[column].entries;
        control_.spend(old.size() + entries.size());
        for (const Entry& entry : old) {
            --tally(entry);
            touch(entry.index);
        }
        auto before = old.begin();
        for (const Entry& entry : entries) {
            while (before != old.end() && before->index < entry.index) ++before;
            if (before == old.end() || before->index != entry.index)
                rows_[entry.index].holders.push_back(column);
            ++tally(entry);
            touch(entry.index);
        }
        old = std::move(entries);
        if (!old.empty() && !std::exchange(columns_[column].changed, true))
            changed_columns_.push_back(column);
    }

    void remove(Index column) {
        replace(column, {});
        columns_[column].alive = false;
    }

    const std::vector<Index>& holders(Index row) {
        auto& list = rows_[row].holders;
        if (list.size() != rows_[row].positive + rows_[row].negative) {
            std::erase_if(list, [&](Index column) { return !find(columns_[column].entries, row); });
            std::ranges::sort(list);
            list.erase(std::unique(list.begin(), list.end()), list.end());
        }
        return list;
    }

    void simplify(Index row, size_t ceiling) {
        Index positive = rows_[row].positive, negative = rows_[row].negative;
        if (positive + negative == 0 || (positive > 1 && negative > 1)) return;
        control_.spend(positive + negative);
        members_ = holders(row);
        if (positive == 0 || negative == 0) {
            for (Index column : members_) remove(column);
            return;
        }
        int lone_sign = positive == 1 ? 1 : -1;
        Index lone = *std::ranges::find_if(
            members_, [&](Index column) { return find(columns_[column].entries, row)->sign() == lone_sign; });
        const Unknown& unknown = columns_[lone].unknown;
        // Shared among several unknowns, a choice would be counted once for each, and a requirement lost.
        bool can_share = sharing_ && !unknown.required && expressions_.count(unknown.node).is_one();
        if (members_.size() > 2 && !can_share) return;
        size_t cost = (members_.size() - 2) * columns_[lone].entries.size();
        for (Index column : members_) cost += columns_[column].entries.size();
        if (cost <= ceiling)
            substitute(row, lone);
        else if (!std::exchange(rows_[row].costly, true))
            costly_rows_.push_back(row);
    }

    void substitute(Index row, Index lone) {
        const Column& source = columns_[lone];
        if (members_.size() > 2) expressions_.share(source.unknown.node, Index(members_.size() - 1));
        Integer lead = abs(*find(source.entries, row));
        for (Index column : members_) {
            if (column == lone) continue;
            Column& target = columns_[column];
            Integer value = abs(*find(target.entries, row)), divisor = gcd(lead, value);
            Integer own = lead / divisor, borrowed = value / divisor;
            replace(column, combine(own, target.entries, borrowed, source.entries));
            target.unknown.node =
                expressions_.add_sum({target.unknown.node, own}, {source.unknown.node, borrowed});
            target.unknown.required += source.unknown.required;
        }
        remove(lone);
    }

    void merge_parallel_columns() {
        for (Index column : std::exchange(changed_columns_, {})) {
            Column& next = columns_[column];
            next.changed = false;
            if (next.entries.empty() || next.unknown.required) continue;
            control_.spend(next.entries.size());
            Index& earlier = by_direction_.try_emplace(direction_hash(next.entries), column).first->second;
            Column& kept = columns_[earlier];
            if (earlier == column || kept.unknown.required || !same_direction(kept.entries, next.entries)) {
                earlier = column;
                continue;
            }
            Integer a = abs(kept.entries[0].value), b = abs(next.entries[0].value), divisor = gcd(a, b);
            Integer scale = b / divisor;
            kept.unknown.node =
                expressions_.add_choice({kept.unknown.node, scale}, {next.unknown.node, a / divisor});
            for (Entry& entry : kept.entries) entry.value = entry.value * scale;
            remove(column);
        }
    }

    std::vector<Block> blocks() {
        std::vector<Block> result(1);
        std::vector<Index> row_number(rows_.size(), no_index);
        std::vector<bool> placed(columns_.size());
        for (Index first = 0; first < columns_.size(); ++first) {
            if (!columns_[first].alive || placed[first]) continue;
            if (columns_[first].entries.empty()) {
                result[0].unknowns.push_back(columns_[first].unknown);
                ++result[0].matrix.width;
                continue;
            }
            std::vector<Index> members{first};
            placed[first] = true;
            Block& block = result.emplace_back();
            Index height = 0;
            for (size_t next = 0; next < members.size(); ++next)
                for (const Entry& entry : columns_[members[next]].entries) {
                    if (row_number[entry.index] != no_index) continue;
                    row_number[entry.index] = height++;
                    for (Index column : holders(entry.index))
                        if (!placed[column]) {
                            placed[column] = true;
                            members.push_back(column);
                        }
                }
            std::ranges::sort(members);
            block.matrix.rows.resize(height);
            for (Index column : members) {
                for (const Entry& entry : columns_[column].entries)
                    block.matrix.rows[row_number[entry.index]].push_back({block.matrix.width, entry.value});
                block.unknowns.push_back(columns_[column].unknown);
                ++block.matrix.width;
            }
        }
        return result;
    }

    Expressions& expressions_;
    bool sharing_;
    Control& control_;
    std::vector<Row> rows_;
    std::vector<Column> columns_;
    std::vector<Index> changed_rows_, costly_rows_, changed_columns_, members_;
    std::unordered_map<uint64_t, Index> by_direction_;  // may be stale: a hit is compared in full
};

bool ties_or_forces(const Vector& row) {
    size_t positive =
        size_t(std::ranges::count_if(row, [](const Entry& entry) { return entry.value.sign() > 0; }));
    return positive == 0 || positive == row.size() || row.size() == 2;
}

}  // namespace

std::vector<Block> compress(const Block& system, Expressions& expressions, bool sharing, Control& control) {
    return Compressor(system, expressions, sharing, control).run();
}

std::optional<Block> simplified(const Block& block) {
    const Echelon& echelon = *block.echelon;
    std::vector<Vector> found;
    std::unordered_map<uint64_t, size_t> by_free_part;
    for (size_t index = 0; index < echelon.rows.size(); ++index) {
        const Vector& row = echelon.rows[index];
        if (ties_or_forces(row)) {
            found.push_back(row);
            continue;
        }
        // Two pivots with proportional rows are tied, or force each other to zero.
        Vector free_part;
        for (const Entry& entry : row)
            if (entry.index != echelon.pivots[index]) free_part.push_back(entry);
        if (free_part[0].value.sign() < 0)
            for (Entry& entry : free_part) entry.value = -entry.value;
        auto [twin, is_new] = by_free_part.try_emplace(direction_hash(free_part), index);
        if (is_new || !find(echelon.rows[twin->second], free_part[0].index)) continue;
        if (Vector tie = eliminate(row, echelon.rows[twin->second], free_part[0].index); ties_or_forces(tie))
            found.push_back(std::move(tie));
    }
    // The original equations stay: they are sparser than the eliminated ones.
    if (!found.empty()) {
        found.insert(found.end(), block.matrix.rows.begin(), block.matrix.rows.end());
    } else if (echelon.sources.size() * 2 < block.matrix.rows.size()) {  // some spare ones give a choice
        for (Index row : echelon.sources) found.push_back(block.matrix.rows[row]);
    } else {
        return {};
    }
    return Block{{std::move(found), block.matrix.width}, block.unknowns};
}

}  // namespace petri_tss
