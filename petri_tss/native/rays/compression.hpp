// Shrinks A x = 0, x >= 0 by rules that keep its minimal solutions countable.
#pragma once

#include <memory>

#include "echelon.hpp"
#include "expressions.hpp"

namespace petri_tss {

// An unknown of a compressed system.
struct Unknown {
    Index node;          // what it stands for
    Index required = 0;  // how many of the unknowns that every wanted solution must use are tied into it
};

// A system over compressed unknowns. With no rows, each unknown alone is a solution.
struct Block {
    Matrix matrix;
    std::vector<Unknown> unknowns;
    std::shared_ptr<const Echelon> echelon = nullptr;  // diagonal; null until elimination has been afforded

    Index required() const {
        Index total = 0;
        for (const Unknown& unknown : unknowns) total += unknown.required;
        return total;
    }

    // For each unknown, how many vectors it stands for.
    std::vector<Integer> alternatives(const Expressions& expressions) const {
        std::vector<Integer> counts;
        for (const Unknown& unknown : unknowns) counts.push_back(expressions.count(unknown.node));
        return counts;
    }
};

// Applies these rules to a fixed point, and returns the finished unknowns, then the independent blocks left:
// - an equation of one sign forces its unknowns to zero;
// - an unknown alone on its side of an equation follows from the others (with two unknowns: a series).
//   With more than two they all share it, which needs `sharing`;
// - unknowns with proportional columns are alternatives (parallel);
// - an empty column is a finished solution.
std::vector<Block> compress(const Block& system, Expressions& expressions, bool sharing, Control& control);

// From the block's echelon form: an equivalent block with the ties and forced zeros that only elimination
// shows as equations of their own, or else without its redundant equations. Empty if it has neither.
std::optional<Block> simplified(const Block& block);

}  // namespace petri_tss
