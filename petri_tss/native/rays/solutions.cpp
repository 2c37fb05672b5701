#include "solutions.hpp"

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

// `key` orders the vectors where it differs, and saves most comparisons a visit to their entries.
template <class Key, class Less>
void sort_by(std::vector<Vector>& vectors, Key key, Less less) {
    std::vector<std::pair<uint64_t, Vector*>> order;
    order.reserve(vectors.size());
    for (Vector& vector : vectors) order.emplace_back(key(vector), &vector);
    std::ranges::sort(order, [&](const auto& a, const auto& b) {
        return a.first != b.first ? a.first < b.first : less(*a.second, *b.second);
    });
    std::vector<Vector> sorted;
    sorted.reserve(vectors.size());
    for (auto [_, vector] : order) sorted.push_back(std::move(*vector));
    vectors = std::move(sorted);
}

}  // namespace

std::unique_ptr<Search> known_solutions(Block block, std::vector<Vector> rays) {
    return std::make_unique<KnownSolutions>(std::move(block), std::move(rays));
}

Walk::Walk(std::shared_ptr<const Expressions> expressions, std::vector<std::shared_ptr<Search>> searches)
    : expressions_(std::move(expressions)), searches_(std::move(searches)), expander_(*expressions_) {}

bool Walk::next_root(Control& control) {
    for (; current_ < searches_.size(); ++current_, cursor_ = nullptr) {
        if (!cursor_) cursor_ = searches_[current_]->cursor();
        if (!cursor_(root_, control)) continue;
        for (Entry& entry : root_) entry.index = searches_[current_]->block.unknowns[entry.index].node;
        return true;
    }
    return false;
}

bool Walk::take(std::vector<Vector>& solutions, size_t limit, size_t room, size_t overhead,
                Control& control) {
    for (size_t entries = 0; solutions.size() < limit && entries < room;) {
        if (!expander_.advance() && !next_root(control)) return false;
        solutions.push_back(expander_.expand(root_));
        entries += solutions.back().size() + overhead;
        control.spend(solutions.back().size());
    }
    return true;
}

std::optional<std::vector<Form>> Walk::forms(size_t room, Control& control) {
    std::vector<Form> result;
    while (next_root(control)) {
        auto form = expander_.form(root_, room);
        if (!form) return {};
        result.push_back(std::move(*form));
    }
    return result;
}

void sort_by_size(std::vector<Vector>& solutions) {
    auto key = [](const Vector& vector) { return uint64_t{vector.size()} << 32 | vector[0].index; };
    sort_by(solutions, key, [](const Vector& a, const Vector& b) {
        return std::ranges::lexicographical_compare(a, b, {}, &Entry::index, &Entry::index);
    });
}

void sort_as_dense(std::vector<Vector>& solutions) {
    auto key = [](const Vector& vector) {
        return uint64_t{~vector[0].index} << 32 |
               uint64_t(std::min<int64_t>(vector[0].value.word(), UINT32_MAX));
    };
    sort_by(solutions, key, [](const Vector& a, const Vector& b) {
        auto [i, j] = std::ranges::mismatch(a, b);
        if (i == a.end() || j == b.end()) return j != b.end();
        return i->index != j->index ? i->index > j->index : i->value < j->value;
    });
}

}  // namespace petri_tss
