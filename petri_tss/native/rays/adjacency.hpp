// Decides from supports alone which pairs of rays combine into a minimal one.
#pragma once

#include <array>

#include "search.hpp"
#include "support_tree.hpp"

namespace petri_tss {

// Two rays are adjacent when no third support lies inside the union of theirs.
class Adjacency {
public:
    struct Sides {
        std::vector<Index> positive, negative, zero;
    };
    struct Scratch {
        std::vector<Word> outside, forbidden;
        std::vector<Index> neighbours, candidates, witnesses;
    };

    // `largest_union` is the rank bound, rank + 2, or no_index to do without it.
    Adjacency(const Word* supports, size_t stride, size_t words, Sides sides, Index largest_union,
              Control& control);

    // The smaller of the positive and the negative side; empty if there is no pair.
    const std::vector<Index>& outer() const { return rays_[outer_side]; }

    // The rays of the opposite side that are adjacent to an outer one. Threads may call it at once.
    const std::vector<Index>& neighbours(Index ray, Scratch& scratch, Statistics& statistics, size_t& work,
                                         Control& control) const;

private:
    enum Side { inner_side, zero_side, outer_side };

    const Word* support(Index ray) const { return supports_ + ray * stride_; }
    size_t size(Index ray) const;
    bool has_third_ray(Index ray, Index other, Scratch& scratch, size_t& work) const;

    const Word* supports_;
    size_t stride_, words_;
    Index largest_union_;
    std::array<std::vector<Index>, 3> rays_;
    std::array<SupportTree, 3> trees_;
};

}  // namespace petri_tss
