// Shrinks A x = 0, x >= 0 by rules that keep its minimal solutions countable.
#pragma once

#include "control.hpp"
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

    Index required() const {
        Index total = 0;
        for (const Unknown& unknown : unknowns) total += unknown.required;
        return total;
    }
};

// Applies these rules to a fixed point, and returns the finished unknowns, then the independent blocks left:
// - an equation of one sign forces its unknowns to zero;
// - an unknown alone on its side of an equation follows from the others (with two unknowns: a series);
// - unknowns with proportional columns are alternatives (parallel);
// - an empty column is a finished solution.
std::vector<Block> compress(const Block& system, Expressions& expressions, Control& control);

// An equivalent block in which the ties and forced zeros that only elimination shows are equations of their own.
// Empty if there are none.
std::optional<Block> reveal_ties(const Block& block, Control& control);

}  // namespace petri_tss
