// A search whose result is a decision diagram of supports. A minimal support determines its ray, which is
// solved for on demand.
#pragma once

#include "families.hpp"

namespace petri_tss {

// Its folds need no order among the levels, only that no path has one twice.
class Diagram : public Search {
public:
    explicit Diagram(Block system) : Search(std::move(system)), columns_(block.matrix.transposed()) {}

    Integer count(const std::vector<Integer>& alternatives, Control& control) override;
    std::vector<Integer> uses(const std::vector<Integer>& alternatives, Control& control) override;
    Cursor cursor() override;
    Cursor cheap_cursor(std::vector<Cost> costs, const Cost& ceiling) override;

protected:
    Index column_at(Index level) const { return levels_[level - 1]; }

    Matrix columns_;
    std::vector<Index> levels_;  // the column of each, from level 1 upward
    Families families_;
    Family wanted_ = Families::none;

private:
    std::vector<Integer> counts(const std::vector<Integer>& alternatives, Control& control) const;
    Vector ray_on(std::vector<Index> support, Control& control) const;
};

}  // namespace petri_tss
