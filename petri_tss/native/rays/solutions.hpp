// The minimal solutions of a whole system: those of each block, expanded over the original unknowns.
#pragma once

#include <memory>

#include "search.hpp"

namespace petri_tss {

// A search that is done from the start, for solutions that are known already.
std::unique_ptr<Search> known_solutions(Block block, std::vector<Vector> rays);

class Walk {
public:
    Walk(std::shared_ptr<const Expressions> expressions, std::vector<std::shared_ptr<Search>> searches);

    // Appends solutions until there are `limit`, or until their entries, with `overhead` more for each,
    // fill `room`. False at the end.
    bool take(std::vector<Vector>& solutions, size_t limit, size_t room, size_t overhead, Control& control);
    // Every solution in factored form, unless that needs more than `room` terms. Uses up the walk.
    std::optional<std::vector<Form>> forms(size_t room, Control& control);

private:
    bool next_root(Control& control);

    std::shared_ptr<const Expressions> expressions_;
    std::vector<std::shared_ptr<Search>> searches_;
    Expander expander_;
    size_t current_ = 0;
    Search::Cursor cursor_;
    Vector root_;
};

// The short ones first, and those of one size in the order of their unknowns.
void sort_by_size(std::vector<Vector>& solutions);
// In the lexicographic order of the dense vectors.
void sort_as_dense(std::vector<Vector>& solutions);

}  // namespace petri_tss
