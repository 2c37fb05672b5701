// TSS on whole families of rays at once: the search for sparse blocks with more rays than anyone can list.
#pragma once

#include <memory>

#include "search.hpp"

namespace petri_tss {

// Takes the equations in the order of a sweep, or the cheapest first. Each order finishes nets that the other
// cannot.
std::unique_ptr<Search> diagram_search(Block block, bool cheapest_first);

}  // namespace petri_tss
