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

}  // namespace petri_tss
