// TSS on whole families of rays at once: the search for sparse blocks with more rays than anyone can list.
#pragma once

#include <memory>

#include "search.hpp"

namespace petri_tss {

std::unique_ptr<Search> diagram_search(Block block, int variant);

}  // namespace petri_tss
