// How many solutions use each unknown, without visiting them.
#pragma once

#include <memory>

#include "search.hpp"

namespace petri_tss {

// By original unknown. The searches are done, and no solution is in two of them.
std::vector<Integer> count_uses(const Expressions& expressions,
                                const std::vector<std::shared_ptr<Search>>& searches, Control& control);

}  // namespace petri_tss
