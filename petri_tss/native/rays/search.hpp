// What the searches for the minimal solutions of a block have in common.
#pragma once

#include <functional>

#include "compression.hpp"

namespace petri_tss {

struct Statistics {
    uint64_t candidates = 0, beyond_bound = 0, not_minimal = 0;
};

class Search {
public:
    // Fills in the next solution over the block's unknowns, or returns false after the last.
    using Cursor = std::function<bool(Vector&, Control&)>;

    explicit Search(Block block) : block(std::move(block)) {}
    virtual ~Search() = default;

    // Goes on until it is done or its total work passes `allowance`; true if it was done within that.
    virtual bool advance(Ticks allowance, Control& control) = 0;

    virtual bool is_dense() const { return false; }

    // Once it is done. These speak only of the solutions that use every required unknown.
    virtual Integer count(const std::vector<Integer>& alternatives, Control& control) = 0;
    virtual Cursor cursor() = 0;
    // May pass over the solutions whose unknowns cost more than `ceiling`, which may fall between calls.
    virtual Cursor cheap_cursor(std::vector<Cost> /*costs*/, const Cost& /*ceiling*/) { return cursor(); }
    // For each unknown, the part of the count that uses it.
    virtual std::vector<Integer> uses(const std::vector<Integer>& alternatives, Control& control) {
        std::vector<Integer> totals(alternatives.size());
        Vector ray;
        for (Cursor next = cursor(); next(ray, control); control.spend(ray.size())) {
            Integer product = 1;
            for (const Entry& entry : ray) product = product * alternatives[entry.index];
            for (const Entry& entry : ray) totals[entry.index] = totals[entry.index] + product;
        }
        return totals;
    }
    // Once it is done: the unknowns in some solution, wanted or not.
    virtual std::vector<Index> covered() = 0;

    const Block block;
    Statistics statistics;
};

}  // namespace petri_tss
