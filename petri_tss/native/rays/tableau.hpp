// A sparse basis of the solutions of A x = 0 over Z or Q. The twin of tss/tableau.py.
#pragma once

#include "control.hpp"
#include "listing.hpp"
#include "table.hpp"

namespace petri_tss {

// Starts from the unit vectors and takes in the cheapest equation next. With `lattice` every step is
// unimodular, so the vectors stay a basis of all the integer solutions of the equations taken in.
class Tableau {
public:
    Tableau(const Matrix& matrix, bool lattice);

    // Over Z it leaves waiting the equations that would make the numbers swell, for lattice reduction to
    // deal with. After a limit the state is sound, and a later call carries on.
    void run(Control& control);

    // The equations that some vector does not satisfy.
    std::vector<Index> waiting() const;
    // Adds to `solutions` the vectors that satisfy every equation and have no entry of over `most_bits`, if
    // that is not 0. Returns the others. Each starts with a positive entry.
    std::vector<Vector> collect(Listing& solutions, int most_bits) const;

private:
    struct Generator {
        Table weights, values;  // by unknown; by waiting equation
        size_t size() const { return weights.size() + values.size(); }
    };
    struct Equation {
        std::vector<Index> holders;  // the vectors that miss it; may repeat, and name some that no longer do
        size_t count = 0;
    };

    const std::vector<Index>& holders(Index equation);
    Index smallest(Index equation);
    size_t cost(Index equation);
    bool would_swell(Index equation);
    void take(Index equation, Control& control);
    void add_value(Index key, Index equation, const Integer& value);
    void remove_common_factor(Index key);

    bool lattice_;
    std::vector<Generator> generators_;  // empty once dropped
    std::vector<Equation> equations_;
};

}  // namespace petri_tss
