// TSS on sparse rays, where a step costs only as much as the rays that it touches:
// the search for wide blocks with few rays.
#pragma once

#include <memory>

#include "search.hpp"

namespace petri_tss {

// The block must have its echelon form.
std::unique_ptr<Search> sparse_enumeration(Block block);

}  // namespace petri_tss
