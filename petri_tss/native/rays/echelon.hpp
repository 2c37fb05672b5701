// Sparse Gaussian elimination without fractions.
#pragma once

#include "meter.hpp"
#include "sparse.hpp"

namespace petri_tss {

// Independent equations with the solutions of a matrix. No row holds the pivot of an earlier row.
class Echelon {
public:
    // Columns marked in `preferred` become pivots where they can.
    Echelon(Matrix matrix, Meter& meter, const std::vector<bool>& preferred = {});

    // Clears each pivot from the earlier rows too.
    void diagonalise(Meter& meter);

    // Once it is diagonal. By column: empty for a pivot, else the solution that has no other free unknown.
    std::vector<Vector> kernel_basis(Control& control) const;

    // The solution whose free unknowns are all equal and positive.
    Vector solution(Control& control) const;

    Index width;
    std::vector<Vector> rows;
    std::vector<Index> pivots;
    std::vector<Index> sources;  // the row of the matrix that each row began as
};

// The solution within the unknowns of `support`, if it is unique up to scale; else empty. It is primitive,
// and has a positive entry.
Vector only_solution(const Matrix& columns, const std::vector<Index>& support, Control& control);

}  // namespace petri_tss
