#include "cycle_search.hpp"

#include <numeric>

#include "diagram.hpp"

namespace petri_tss {
namespace {

// A cycle is a path from its least vertex back to it. What can follow a part of such a path depends only on
// where that part ends, and on the unvisited vertices that still lie on some way back.
class CycleSearch final : public Diagram {
public:
    static constexpr size_t most_vertices = 58;  // a set of them and one more fit in a word

    explicit CycleSearch(Block system)
        : Diagram(std::move(system)),
          size_(columns_.width + 1),
          edges_(size_),
          after_(size_),
          before_(size_) {
        levels_.resize(block.matrix.width);
        std::iota(levels_.begin(), levels_.end(), 0);
        for (Index column : levels_) {
            auto [from, to] = ends(column);
            after_[from] |= bit(to);
            before_[to] |= bit(from);
            if (block.unknowns[column].required) {
                is_hopeless_ |= (required_ & bit(from)) != 0;  // a cycle leaves a vertex once
                required_ |= bit(from);
                edges_[from] = {{column, to}};
            } else if (!(required_ & bit(from))) {
                edges_[from].push_back({column, to});
            }
        }
    }

    bool advance(Ticks allowance, Control& control) override {
        if (allowance < 1'000'000) return false;  // a short list is quicker to make outright
        families_.work_under(control, allowance);
        try {
            for (; !is_hopeless_ && start_ < size_ && !(required_ & (bit(start_) - 1)); ++start_) {
                wanted_ = extended(start_, (bit(size_) - 1) & ~(2 * bit(start_) - 1), wanted_);
                memos_ = std::vector<Memo>(16);
                known_ = 0;
            }
        } catch (const Paused&) {
            return false;
        }
        return true;
    }

    std::vector<Index> covered() override {
        std::vector<Index> columns;
        for (Index column : levels_)
            if (auto [from, to] = ends(column); reached(after_, to, ~Vertices{0}) & bit(from))
                columns.push_back(column);
        return columns;
    }

private:
    // Up to so many vertices it is the likely winner of a long race, and gets most of the time.
    static constexpr Index surely_feasible = 26;

    using Vertices = uint64_t;
    struct Edge {
        Index column, to;
    };
    struct Memo {
        uint64_t key = UINT64_MAX;
        Family paths = Families::none;
    };

    static Vertices bit(Index vertex) { return Vertices{1} << vertex; }

    // A column with one entry joins its row to a last vertex, whose own equation the others imply.
    std::pair<Index, Index> ends(Index column) const {
        Index from = size_ - 1, to = size_ - 1;
        for (const Entry& entry : columns_.rows[column]) (entry.value.sign() < 0 ? from : to) = entry.index;
        return {from, to};
    }

    // The vertices of `within` that one step or more leads to, without leaving it.
    static Vertices reached(const std::vector<Vertices>& steps, Index origin, Vertices within) {
        Vertices found = steps[origin] & within;
        for (Vertices fresh = found; fresh && found != within;) {
            Vertices next = 0;
            for (; fresh; fresh &= fresh - 1) next |= steps[size_t(std::countr_zero(fresh))];
            fresh = next & within & ~found;
            found |= fresh;
        }
        return found;
    }

    // Adds to `others` the paths from `end` back to the start through `open` vertices.
    Family extended(Index end, Vertices open, Family others) {
        Family rests[most_vertices] = {};  // all first, so that a pause leaves no stray nodes
        for (auto [_, to] : edges_[end])
            if (open & bit(to)) rests[to] = paths(to, open & ~bit(to));
        if (!(open & required_)) rests[start_] = Families::only_empty;
        for (auto [column, to] : edges_[end])
            others = families_.unordered_node(column + 1, others, rests[to]);
        return others;
    }

    Family paths(Index end, Vertices open) {
        families_.charge(size_ <= surely_feasible ? 2 : 20);
        Vertices useful = reached(before_, start_, reached(after_, end, open));
        if (required_ & open & ~useful) return Families::none;
        uint64_t key = useful << 6 | end;
        if (const Memo& memo = slot(key); memo.key == key) return memo.paths;
        Family result = extended(end, useful, Families::none);
        if (2 * ++known_ > memos_.size())
            for (const Memo& memo : std::exchange(memos_, std::vector<Memo>(2 * memos_.size())))
                if (memo.key != UINT64_MAX) slot(memo.key) = memo;
        slot(key) = {key, result};
        return result;
    }

    Memo& slot(uint64_t key) {
        size_t at = mix(mix(0, key), 0) >> 20;
        for (;; ++at)
            if (Memo& memo = memos_[at & (memos_.size() - 1)]; memo.key == key || memo.key == UINT64_MAX)
                return memo;
    }

    Index size_, start_ = 0;
    std::vector<std::vector<Edge>> edges_;  // by the vertex that they leave; a required one is alone
    std::vector<Vertices> after_, before_;
    Vertices required_ = 0;  // those that a required edge leaves
    bool is_hopeless_ = false;
    std::vector<Memo> memos_ = std::vector<Memo>(16);  // for this start
    size_t known_ = 0;
};

bool is_edge(const Vector& column) {
    return column.size() == 1 || (column.size() == 2 && column[0].value == -column[1].value);
}

}  // namespace

std::unique_ptr<Search> cycle_search(const Block& block) {
    if (block.matrix.rows.size() >= CycleSearch::most_vertices) return nullptr;
    if (!std::ranges::all_of(block.matrix.transposed().rows, is_edge)) return nullptr;
    return std::make_unique<CycleSearch>(block);
}

}  // namespace petri_tss
