// TSS with every ray held in full: the search for blocks with few rays or dense equations.
#pragma once

#include <memory>

#include "search.hpp"

namespace petri_tss {

struct Optimisations {
    bool order, diagonalise, bound;
};

// With `skip_required`, the signs of required unknowns are never imposed. That saves the last and dearest
// steps, but covered() then knows only the wanted solutions.
std::unique_ptr<Search> enumeration(Block block, Optimisations optimisations, bool skip_required);

// Only the solutions whose unknowns cost at most `ceiling`; no cost is below 1. Supports only grow, and a
// third ray inside a union costs no more than the union, so dropping the dearer rays at every step loses
// nothing.
std::unique_ptr<Search> cheap_enumeration(Block block, std::vector<Cost> costs, Cost ceiling);

}  // namespace petri_tss
