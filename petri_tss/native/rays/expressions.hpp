// What each unknown of a compressed system stands for: sums and choices over the original unknowns.
#pragma once

#include <optional>

#include "control.hpp"
#include "sparse.hpp"

namespace petri_tss {

// Nodes below `width` are the original unknowns, and a node refers only to earlier ones.
// A node with more than one alternative has one parent at most, so counts multiply over a sum.
class Expressions {
public:
    explicit Expressions(Index width) : width_(width) {}

    Index add_sum(Vector terms);
    Index add_choice(Vector terms);

    Index width() const { return width_; }
    Index size() const { return width_ + Index(nodes_.size()); }
    bool is_choice(Index node) const { return node >= width_ && nodes_[node - width_].is_choice; }
    const Vector& terms(Index node) const { return nodes_[node - width_].terms; }
    const Integer& count(Index node) const { return node < width_ ? one_ : nodes_[node - width_].count; }

    // The original unknowns beneath the marked nodes.
    std::vector<Index> unknowns_beneath(std::vector<bool> marked) const;

private:
    struct Node {
        Vector terms;
        Integer count;
        bool is_choice;
    };
    Index width_;
    std::vector<Node> nodes_;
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
        : expressions_(expressions), shares_(expressions.size()) {}

    // The primitive vector under the current choices, for a primitive root.
    Vector expand(const Vector& root);
    // Moves to the next choices for the same root; false, and back at the first, after the last.
    bool advance();
    // The root with its choices left open, if that takes no more than `room` terms, which it uses up.
    std::optional<Form> form(const Vector& root, size_t& room, int depth = 0);

private:
    template <class OnChoice>
    Vector flatten(const Vector& root, OnChoice&& on_choice);

    struct Pick {
        size_t taken, offered;
    };
    const Expressions& expressions_;
    std::vector<Integer> shares_;
    std::vector<Index> pending_, unknowns_, merged_;
    std::vector<Pick> picks_;
};

}  // namespace petri_tss
