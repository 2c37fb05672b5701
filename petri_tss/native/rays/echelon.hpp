// Sparse Gaussian elimination without fractions.
#pragma once

#include "control.hpp"
#include "sparse.hpp"

namespace petri_tss {

// Independent equations with the solutions of a matrix. No row holds the pivot of an earlier row.
class Echelon {
public:
    // Columns marked in `preferred` become pivots where they can.
    Echelon(Matrix matrix, Control& control, const std::vector<bool>& preferred = {});

    // Clears each pivot from the earlier rows too.
    void diagonalise(Control& control);

    // A solution whose entries outside the pivots are those of `values`, all times one positive number.
    Vector complete(std::vector<Integer> values, Control& control) const;

    Index width;
    std::vector<Vector> rows;
    std::vector<Index> pivots;
};

// The solution that uses exactly the unknowns in `support`, if it is positive and unique up to scale; else empty.
Vector ray_with_support(const Matrix& columns, const std::vector<Index>& support, Control& control);

}  // namespace petri_tss
