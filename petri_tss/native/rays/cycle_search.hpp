// The search for small dense graphs, such as a state machine in which every state leads to every other.
#pragma once

#include <memory>

#include "search.hpp"

namespace petri_tss {

// Null unless the block is the incidence matrix of a small directed graph. Its minimal solutions are then the
// simple cycles, which dynamic programming over sets of vertices counts in about 2^n steps, not n!.
std::unique_ptr<Search> cycle_search(const Block& block);

}  // namespace petri_tss
