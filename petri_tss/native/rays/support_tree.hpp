// A bit-pattern tree: finds the supports that stray little, or not at all, outside a given one.
#pragma once

#include <functional>
#include <vector>

#include "bits.hpp"

namespace petri_tss {

// A node has up to 16 slots. Each holds a support, or the bits common to all the supports in a child.
class SupportTree {
public:
    static constexpr Index slots = 16;

    SupportTree() = default;
    // The support of ray r is the `words` words at supports + r * stride. Reorders `rays` so that similar
    // ones are neighbours; without `cluster` the tree is quicker to build and slower to search.
    SupportTree(const Word* supports, size_t stride, size_t words, std::vector<Index>& rays, bool cluster,
                const std::function<void()>& check_budget);

    struct Query {
        const Word* forbidden;  // a match has none of these bits,
        const Word* counted;    // and at most `most` of these, unless this is null
        Index most;
    };

    // Both add the number of words scanned to `work`.
    void collect(const Query& query, std::vector<Index>& matches, size_t& work) const;
    // A ray other than `first` and `second` with no forbidden bit, or no_index.
    Index third_ray(const Word* forbidden, Index first, Index second, size_t& work) const;

private:
    friend struct TreeSearch;
    friend class TreeBuilder;

    struct Node {
        uint16_t used = 0, inner = 0;  // bit sets of slots
        Index target[slots] = {};      // a child node for an inner slot, else a ray
    };
    struct alignas(64) Lane {
        Word bits[slots] = {};
    };

    size_t words_ = 0;
    std::vector<Node> nodes_;
    std::vector<Lane> lanes_;  // `words_` for each node: one word of every slot side by side
};

}  // namespace petri_tss
