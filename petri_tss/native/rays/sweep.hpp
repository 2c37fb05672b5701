// An order of equations and unknowns that keeps few equations open at a time.
#pragma once

#include "control.hpp"
#include "sparse.hpp"

namespace petri_tss {

// An equation is open from the first of its unknowns until its own turn.
struct Sweep {
    std::vector<Index> rows, columns;
    uint64_t cost = 0;  // the sum of the squares of the number of open equations
};

Sweep narrow_sweep(const Matrix& rows, const Matrix& columns, Control& control);

}  // namespace petri_tss
