#include "sparse_enumeration.hpp"

#include "solutions.hpp"

namespace petri_tss {
namespace {

// Starts from a kernel basis and makes one pivot after another non-negative.
class SparseEnumeration final : public Search {
public:
    explicit SparseEnumeration(Block system) : Search(std::move(system)), columns_(block.matrix.width) {}

    bool advance(Ticks allowance, Control& control) override {
        if (rays_.empty()) start(control);
        while (next_up_ < up_.size() || begin_step(control)) {
            uint64_t pairs = uint64_t{up_.size()} * down_.size();
            if (pairs > most_pairs) return false;
            for (; next_up_ < up_.size(); ++next_up_) {
                if (work_ / (pairs <= few_pairs ? head_start : 1) > allowance) return false;
                combine_with_negatives(up_[next_up_], control);
            }
            end_step();
        }
        std::erase(rays_, Vector{});
        result_ = known_solutions(block, std::move(rays_));
        return true;
    }

    Integer count(const std::vector<Integer>& alternatives, Control& control) override {
        return result_->count(alternatives, control);
    }
    Cursor cursor() override { return result_->cursor(); }
    std::vector<Index> covered() override { return result_->covered(); }

private:
    // While steps have few pairs this search is the likely winner. With many, the dense search's trees do
    // better.
    static constexpr uint64_t few_pairs = 16, head_start = 8, most_pairs = 250'000;

    struct Column {
        std::vector<Index> holders;   // while the column is open; may name rays that are gone
        std::vector<Index> watchers;  // each ray is listed under one column of its support
        int64_t positive = 0, negative = 0;
        bool imposed = true;
        uint8_t marks = 0;  // how many of the two rays under test have it
    };

    void start(Control& control) {
        open_ = block.echelon->pivots;
        for (Index pivot : open_) columns_[pivot].imposed = false;
        for (Vector& vector : block.echelon->kernel_basis(control))
            if (!vector.empty()) add(std::move(vector));
    }

    void add(Vector entries) {
        Index ray = Index(rays_.size()), rarest = no_index;
        for (const Entry& entry : entries) {
            Column& column = columns_[entry.index];
            ++(entry.value.sign() > 0 ? column.positive : column.negative);
            if (!column.imposed)
                column.holders.push_back(ray);
            else if (rarest == no_index || column.positive < columns_[rarest].positive)
                rarest = entry.index;
        }
        columns_[rarest].watchers.push_back(ray);
        work_ += entries.size() / 2;
        rays_.push_back(std::move(entries));
    }

    bool begin_step(Control& control) {
        auto growth = [&](Index column) {
            return (columns_[column].positive - 1) * columns_[column].negative;
        };
        if (open_.empty()) return false;
        auto next = open_.begin();
        for (auto other = next; other != open_.end() && growth(*next) > 0; ++other, ++work_)
            if (growth(*other) < growth(*next)) next = other;
        column_ = std::exchange(*next, open_.back());
        open_.pop_back();
        if (open_.size() % 64 == 0)
            control.report("combining", block.echelon->pivots.size() - open_.size(),
                           block.echelon->pivots.size());
        up_.clear();
        down_.clear();
        next_up_ = 0;
        for (Index ray : std::exchange(columns_[column_].holders, {}))
            if (const Integer* value = find(rays_[ray], column_))
                (value->sign() > 0 ? up_ : down_).push_back(ray);
        if (down_.empty()) up_.clear();
        statistics.candidates += uint64_t{up_.size()} * down_.size();
        control.spend(open_.size());
        return true;
    }

    void mark(Index ray, int change) {
        for (const Entry& entry : rays_[ray]) columns_[entry.index].marks += uint8_t(change);
        work_ += rays_[ray].size() / 8 + 1;
    }

    void combine_with_negatives(Index up, Control& control) {
        mark(up, 1);
        for (Index down : down_) {
            Ticks before = work_;
            mark(down, 1);
            if (watches_inside(up, up, down) || watches_inside(down, up, down))
                ++statistics.not_minimal;
            else
                work_ += 10 + made_.emplace_back(eliminate(rays_[up], rays_[down], column_)).size();
            mark(down, -1);
            control.spend(work_ - before);
        }
        mark(up, -1);
    }

    // Whether a third ray that watches a column of `ray` has its whole support marked.
    bool watches_inside(Index ray, Index up, Index down) {
        auto is_outside = [&](const Entry& entry) {
            return columns_[entry.index].imposed && !columns_[entry.index].marks;
        };
        for (const Entry& entry : rays_[ray]) {
            auto& watchers = columns_[entry.index].watchers;
            for (size_t i = 0; i < watchers.size(); ++i) {
                const Vector& third = rays_[watchers[i]];
                if (third.empty()) {
                    watchers[i--] = watchers.back();
                    watchers.pop_back();
                } else if (watchers[i] != up && watchers[i] != down) {
                    auto stray = std::ranges::find_if(third, is_outside);
                    work_ += 1 + size_t(stray - third.begin()) / 4;
                    if (stray == third.end()) return true;
                }
            }
        }
        return false;
    }

    void end_step() {
        for (Index ray : std::exchange(down_, {}))
            for (const Entry& entry : std::exchange(rays_[ray], {}))
                --(entry.value.sign() > 0 ? columns_[entry.index].positive : columns_[entry.index].negative);
        columns_[column_].imposed = true;
        for (Vector& entries : std::exchange(made_, {})) add(std::move(entries));
    }

    std::vector<Column> columns_;
    std::vector<Vector> rays_;  // empty once a ray is gone
    std::vector<Vector> made_;
    std::vector<Index> open_, up_, down_;
    Index column_ = 0;
    size_t next_up_ = 0;
    Ticks work_ = 0;
    std::unique_ptr<Search> result_;
};

}  // namespace

std::unique_ptr<Search> sparse_enumeration(Block block) {
    return std::make_unique<SparseEnumeration>(std::move(block));
}

}  // namespace petri_tss
