#include "solutions.hpp"

#include <map>

#include "uses.hpp"

namespace petri_tss {
namespace {

class KnownSolutions final : public Search {
public:
    KnownSolutions(Block system, std::vector<Vector> rays) : Search(std::move(system)) {
        Index required = block.required();
        std::vector<bool> used(block.matrix.width);
        for (Vector& ray : rays) {
            Index met = 0;
            for (const Entry& entry : ray) {
                met += block.unknowns.at(entry.index).required;
                used[entry.index] = true;
            }
            if (met == required) wanted_.push_back(std::move(ray));
        }
        for (Index column = 0; column < used.size(); ++column)
            if (used[column]) covered_.push_back(column);
    }

    bool advance(Ticks, Control&) override { return true; }

    Integer count(const std::vector<Integer>& alternatives, Control& control) override {
        Integer total;
        for (const Vector& ray : wanted_) {
            control.spend(ray.size());
            Integer product = 1;
            for (const Entry& entry : ray) product = product * alternatives[entry.index];
            total = total + product;
        }
        return total;
    }

    Cursor cursor() override {
        return [this, next = size_t{0}](Vector& vector, Control&) mutable {
            if (next == wanted_.size()) return false;
            vector = wanted_[next++];
            return true;
        };
    }

    std::vector<Index> covered() override { return covered_; }

private:
    std::vector<Vector> wanted_;
    std::vector<Index> covered_;
};

}  // namespace

std::unique_ptr<Search> known_solutions(Block block, std::vector<Vector> rays) {
    return std::make_unique<KnownSolutions>(std::move(block), std::move(rays));
}

Walk::Walk(std::shared_ptr<const Expressions> expressions, std::vector<std::shared_ptr<Search>> searches,
           std::shared_ptr<const Matrix> meanings)
    : expressions_(std::move(expressions)),
      searches_(std::move(searches)),
      meanings_(std::move(meanings)),
      expander_(*expressions_),
      values_(meanings_ ? meanings_->width : 0),
      present_(words_for(values_.size())) {}

bool Walk::next_root(Meter& meter) {
    for (; current_ < searches_.size(); ++current_, cursor_ = nullptr) {
        const auto& unknowns = searches_[current_]->block.unknowns;
        if (!cursor_) {
            std::vector<Cost> costs;
            for (const Unknown& unknown : unknowns) costs.push_back(expander_.least(unknown.node));
            cursor_ = searches_[current_]->cheap_cursor(std::move(costs), ceiling_);
        }
        for (; cursor_(root_, meter.control); meter.spend(root_.size())) {
            if (roots_++ % shares_ != share_) continue;
            root_cost_ = 0;
            for (Entry& entry : root_) {
                entry.index = unknowns[entry.index].node;
                root_cost_ += expander_.least(entry.index);
            }
            if (root_cost_ <= ceiling_) return true;
        }
    }
    return false;
}

bool Walk::next_expansion(Meter& meter) {
    meter.spend(expansion_.size());
    if (!expander_.advance(ceiling_ - root_cost_) && !next_root(meter)) return false;
    expander_.expand(root_, expansion_);
    return true;
}

const Vector* Walk::next(Meter& meter) {
    while (next_expansion(meter)) {
        if (!meanings_) return &expansion_;
        for (const Entry& unknown : expansion_)
            for (const Entry& entry : meanings_->rows[unknown.index]) {
                values_[entry.index] = unknown.value * entry.value;
                present_[entry.index / 64] ^= Word{1} << entry.index % 64;  // opposites cancel
            }
        meant_.clear();
        for_each_bit(present_.data(), present_.size(),
                     [&](size_t index) { meant_.push_back({Index(index), std::move(values_[index])}); });
        std::ranges::fill(present_, 0);
        if (!meant_.empty()) return &meant_;
    }
    return nullptr;
}

bool Walk::take(Listing& solutions, size_t limit, size_t room, size_t overhead, Control& control) {
    Meter meter(control);
    while (solutions.size() < limit && solutions.entries() + overhead * solutions.size() < room) {
        const Vector* solution = next(meter);
        if (!solution) return false;
        solutions.add(*solution);
    }
    return true;
}

void Walk::cheapest(Listing& solutions, std::vector<Cost> costs, bool by_size, size_t most, Cost ceiling,
                    Meter& meter) {
    const Cost unit = by_size ? 256 : 1;  // so that dividing a shared node's size rounds little away
    for (Cost& cost : costs) cost *= unit;
    expander_.set_costs(expressions_->least_costs(std::move(costs), by_size));
    ceiling_ = ceiling * unit;
    std::multimap<Cost, Vector> best;
    while (const Vector* solution = most ? next(meter) : nullptr) {
        Cost cost = by_size ? Cost(solution->size()) * unit : root_cost_ + expander_.excess();
        if (cost > ceiling_) continue;
        best.emplace(cost, *solution);
        if (best.size() > most) best.erase(std::prev(best.end()));
        if (best.size() == most) ceiling_ = best.rbegin()->first - unit;
    }
    for (const auto& [_, solution] : best) solutions.add(solution);
}

std::vector<Integer> Walk::uses(bool visiting, Control& control) {
    if (!visiting) return count_uses(*expressions_, searches_, control);
    std::vector<int64_t> totals(expressions_->width());
    for (Meter meter(control); next_expansion(meter);)
        for (const Entry& entry : expansion_) ++totals[entry.index];
    return {totals.begin(), totals.end()};
}

std::optional<std::vector<Form>> Walk::forms(size_t room, Control& control) {
    std::vector<Form> result;
    for (Meter meter(control); next_root(meter);) {
        auto form = expander_.form(root_, room);
        if (!form) return {};
        result.push_back(std::move(*form));
    }
    return result;
}

}  // namespace petri_tss
