// The minimal solutions of a whole system: those of each block, expanded over the original unknowns.
#pragma once

#include <memory>

#include "listing.hpp"
#include "search.hpp"

namespace petri_tss {

// A search that is done from the start, for solutions that are known already.
std::unique_ptr<Search> known_solutions(Block block, std::vector<Vector> rays);

// Goes through the solutions once: each of its questions uses it up, and `take` goes on where it stopped.
class Walk {
public:
    // `meanings`, unless null, has a row for each unknown: the primitive vector that it stands for in the
    // result. Two rows are opposite or have no index in common, and a solution that they cancel is left out.
    Walk(std::shared_ptr<const Expressions> expressions, std::vector<std::shared_ptr<Search>> searches,
         std::shared_ptr<const Matrix> meanings);

    // Keeps to one of so many shares of the searches' solutions, each with all its choices. Threads may
    // walk different shares at once.
    void keep_share(size_t share, size_t shares) { share_ = share, shares_ = std::max<size_t>(shares, 1); }

    // Appends solutions until there are `limit`, or until their entries, with `overhead` more for each,
    // fill `room`. False at the end.
    bool take(Listing& solutions, size_t limit, size_t room, size_t overhead, Control& control);
    // Appends the `most` cheapest solutions that cost no more than `ceiling`, cheapest first. With `by_size`,
    // `costs` are the sizes of the unknowns' meanings, and a solution costs its size. Otherwise it costs the
    // sum over its unknowns, in which a shared one may count several times.
    void cheapest(Listing& solutions, std::vector<Cost> costs, bool by_size, size_t most, Cost ceiling,
                  Meter& meter);
    // For each unknown, how many solutions use it, those that cancel too. `visiting` them suits a short list.
    std::vector<Integer> uses(bool visiting, Control& control);
    // Every solution in factored form and without meanings, unless that needs more than `room` terms.
    std::optional<std::vector<Form>> forms(size_t room, Control& control);

private:
    bool next_root(Meter& meter);
    bool next_expansion(Meter& meter);
    const Vector* next(Meter& meter);

    std::shared_ptr<const Expressions> expressions_;
    std::vector<std::shared_ptr<Search>> searches_;
    std::shared_ptr<const Matrix> meanings_;
    Expander expander_;
    size_t current_ = 0, roots_ = 0, share_ = 0, shares_ = 1;
    Search::Cursor cursor_;
    Vector root_, expansion_, meant_;
    Cost root_cost_ = 0, ceiling_ = 0;
    std::vector<Integer> values_;  // by index of the result, where `present_` has its bit
    std::vector<Word> present_;
};

}  // namespace petri_tss
