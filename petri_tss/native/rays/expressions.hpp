// What each unknown of a compressed system stands for: sums and choices over the original unknowns.
#pragma once

#include <optional>

#include "bits.hpp"
#include "control.hpp"

namespace petri_tss {

using Cost = int64_t;

// Nodes below `width` are the original unknowns, and a node refers only to earlier ones.
// A node with more than one alternative has one parent at most, so counts multiply over a sum.
class Expressions {
public:
    struct Shared {
        Index node, parents;
    };

    explicit Expressions(Index width) : width_(width) {}

    Index add_sum(Entry first, Entry second);
    Index add_choice(Entry first, Entry second);
    // Notes that the node has several parents, so that one solution may reach it by several paths.
    void share(Index node, Index parents) { shared_.push_back({node, parents}); }
    const std::vector<Shared>& shared() const { return shared_; }

    Index width() const { return width_; }
    Index size() const { return width_ + Index(nodes_.size()); }
    bool is_choice(Index node) const { return node >= width_ && nodes_[node - width_].is_choice; }
    const Vector& terms(Index node) const { return nodes_[node - width_].terms; }
    const Integer& count(Index node) const { return node < width_ ? one_ : nodes_[node - width_].count; }

    // The original unknowns beneath the marked nodes.
    std::vector<Index> unknowns_beneath(std::vector<bool> marked) const;
    // For each node, the least cost of an alternative, from the costs of the original unknowns. Each parent
    // of a shared node pays for it in full, or with `dividing` only its part, so that no solution pays twice.
    std::vector<Cost> least_costs(std::vector<Cost> costs, bool dividing) const;

private:
    struct Node {
        Vector terms;
        Integer count;
        bool is_choice;
    };
    Index width_;
    std::vector<Node> nodes_;
    std::vector<Shared> shared_;
    Integer one_ = 1;
};

// A fixed vector plus one alternative from each choice.
struct Form {
    Vector fixed;
    std::vector<std::vector<Form>> choices;
};

// Turns a combination of nodes into the vectors that it stands for, one at a time.
class Expander {
public:
    explicit Expander(const Expressions& expressions)
        : expressions_(expressions), shares_(expressions.size()), pending_(expressions.size()) {}

    // From now on a choice starts at its cheaper side, by these least costs of the nodes.
    void set_costs(std::vector<Cost> least) { least_ = std::move(least); }
    Cost least(Index node) const { return least_.empty() ? 0 : least_[node]; }
    // What the current choices cost beyond the cheapest.
    Cost excess() const { return excess_; }

    // The primitive vector under the current choices, for a primitive root.
    void expand(const Vector& root, Vector& vector);
    // Moves to the next choices for the same root whose excess is at most `slack`; false, and back at the
    // first, after the last.
    bool advance(Cost slack);
    // The root with its choices left open, if that takes no more than `room` terms, which it uses up.
    std::optional<Form> form(const Vector& root, size_t& room, int depth = 0);

private:
    template <class OnChoice>
    void flatten(const Vector& root, Vector& vector, OnChoice&& on_choice);

    struct Pick {
        bool is_dearer;
        Cost difference;
    };
    const Expressions& expressions_;
    std::vector<Integer> shares_;
    BitQueue pending_;
    std::vector<Pick> picks_;
    std::vector<Cost> least_;
    Cost excess_ = 0;
};

}  // namespace petri_tss
