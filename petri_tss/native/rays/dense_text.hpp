// Long lists of dense vectors as text. Through Python objects this takes longer than finding them.
#pragma once

#include <string>

#include "control.hpp"
#include "sparse.hpp"

namespace petri_tss {

// Pieces that join to the vectors, with `between_entries` inside each and `between_vectors` from one to the next.
std::vector<std::string> dense_text(const std::vector<Vector>& vectors, Index width, std::string_view between_entries,
                                    std::string_view between_vectors, Control& control);

}  // namespace petri_tss
