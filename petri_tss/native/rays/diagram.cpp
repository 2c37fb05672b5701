#include "diagram.hpp"

#include "echelon.hpp"

namespace petri_tss {

Integer Diagram::count(const std::vector<Integer>& alternatives, Control& control) {
    return counts(alternatives, control)[wanted_];
}

std::vector<Integer> Diagram::uses(const std::vector<Integer>& alternatives, Control& control) {
    std::vector<Integer> below = counts(alternatives, control), above(below.size());
    std::vector<Integer> totals(alternatives.size());
    above[wanted_] = 1;
    for (Family family = wanted_; family > Families::only_empty; --family) {
        control.spend(16);
        auto [level, without, with, _] = families_[family];
        Index column = column_at(level);
        Integer taking = above[family] * alternatives[column];
        totals[column] = totals[column] + taking * below[with];
        above[with] = above[with] + taking;
        above[without] = above[without] + above[family];
    }
    return totals;
}

Search::Cursor Diagram::cursor() {
    static constexpr Cost nothing = 0;
    return cheap_cursor(std::vector<Cost>(block.matrix.width), nothing);
}

// The least cost below each node is exact, so every branch that is followed ends in a solution.
Search::Cursor Diagram::cheap_cursor(std::vector<Cost> costs, const Cost& ceiling) {
    struct Branch {
        Family family;
        Cost spent;
        size_t depth;
        Index column;  // what it adds to the path, if anything
    };
    std::vector<Cost> least{INT64_MAX / 2, 0};
    for (Family family = 2; family <= wanted_; ++family) {
        auto [level, without, with, _] = families_[family];
        least.push_back(std::min(least[without], costs[column_at(level)] + least[with]));
    }
    return [this, &ceiling, costs = std::move(costs), least = std::move(least),
            branches = std::vector<Branch>{{wanted_, 0, 0, no_index}},
            path = std::vector<Index>()](Vector& ray, Control& control) mutable {
        auto total = [&](const Branch& branch) { return branch.spent + least[branch.family]; };
        while (!branches.empty()) {
            Branch branch = branches.back();
            branches.pop_back();
            if (branch.family == Families::none || total(branch) > ceiling) continue;
            path.resize(branch.depth);
            if (branch.column != no_index) path.push_back(branch.column);
            if (branch.family == Families::only_empty) {
                ray = ray_on(path, control);
                return true;
            }
            auto [level, without, with, _] = families_[branch.family];
            Branch first{with, branch.spent + costs[column_at(level)], path.size(), column_at(level)};
            Branch second{without, branch.spent, path.size(), no_index};
            if (total(second) < total(first)) std::swap(first, second);
            if (second.family != Families::none) branches.push_back(second);
            branches.push_back(first);
        }
        return false;
    };
}

// By family, up to the wanted one: how many solutions it stands for.
std::vector<Integer> Diagram::counts(const std::vector<Integer>& alternatives, Control& control) const {
    control.reserve(wanted_ * sizeof(Integer));
    std::vector<Integer> result{0, 1};
    result.reserve(size_t{wanted_} + 2);
    for (Family family = 2; family <= wanted_; ++family) {
        control.spend(8);
        auto [level, without, with, _] = families_[family];
        result.push_back(result[without] + result[with] * alternatives[column_at(level)]);
    }
    return result;
}

Vector Diagram::ray_on(std::vector<Index> support, Control& control) const {
    std::ranges::sort(support);
    // Most rays have weights of 1 alone, and that is far quicker to test than to solve for.
    std::vector<Integer> sums(columns_.width);
    Vector ones;
    for (Index column : support) {
        for (const Entry& entry : columns_.rows[column]) sums[entry.index] = sums[entry.index] + entry.value;
        ones.push_back({column, 1});
    }
    control.spend(sums.size() / 8);
    if (std::ranges::all_of(sums, &Integer::is_zero)) return ones;
    Vector ray = only_solution(columns_, support, control);
    auto is_positive = [](const Entry& entry) { return entry.value.sign() > 0; };
    if (size_t(std::ranges::count_if(ray, is_positive)) != support.size())
        throw std::logic_error("a counted support is not minimal");
    return ray;
}

}  // namespace petri_tss
