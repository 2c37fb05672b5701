#include "expressions.hpp"

namespace petri_tss {

Index Expressions::add_sum(Entry first, Entry second) {
    Integer product = count(first.index) * count(second.index);
    nodes_.push_back({{std::move(first), std::move(second)}, std::move(product), false});
    return size() - 1;
}

Index Expressions::add_choice(Entry first, Entry second) {
    Integer total = count(first.index) + count(second.index);
    nodes_.push_back({{std::move(first), std::move(second)}, std::move(total), true});
    return size() - 1;
}

std::vector<Index> Expressions::unknowns_beneath(std::vector<bool> marked) const {
    for (Index node = size(); node-- > width_;)
        if (marked[node])
            for (const Entry& term : terms(node)) marked[term.index] = true;
    std::vector<Index> unknowns;
    for (Index node = 0; node < width_; ++node)
        if (marked[node]) unknowns.push_back(node);
    return unknowns;
}

std::vector<Cost> Expressions::least_costs(std::vector<Cost> costs, bool dividing) const {
    // Paths to a shared node can multiply without end. Clamping keeps the sign, and every real cost.
    constexpr Cost most = Cost{1} << 40;
    std::vector<Index> payers(size(), 1);
    if (dividing)
        for (auto [node, parents] : shared_) payers[node] = std::max(payers[node], parents);
    costs.resize(size());
    for (Index node = 0; node < size(); ++node) {
        if (node >= width_) {
            Cost first = costs[terms(node)[0].index], second = costs[terms(node)[1].index];
            costs[node] = is_choice(node) ? std::min(first, second) : std::clamp(first + second, -most, most);
        }
        costs[node] /= payers[node];
    }
    return costs;
}

// Visits parents before children, so that a shared node is opened once, with its whole share.
// on_choice(node, share) gives the term to follow, or null to leave the choice out.
template <class OnChoice>
void Expander::flatten(const Vector& root, Vector& vector, OnChoice&& on_choice) {
    auto give = [&](Index node, const Integer& share) {
        pending_.push(node);
        shares_[node] = shares_[node] + share;
    };
    for (const Entry& term : root) give(term.index, term.value);
    vector.clear();
    for (Index node; (node = pending_.pop()) != no_index;) {
        Integer share = std::exchange(shares_[node], {});
        if (node < expressions_.width()) {
            vector.push_back({node, std::move(share)});
        } else if (!expressions_.is_choice(node)) {
            for (const Entry& term : expressions_.terms(node)) give(term.index, share * term.value);
        } else if (const Entry* term = on_choice(node, share)) {
            give(term->index, share * term->value);
        }
    }
    std::ranges::reverse(vector);
}

void Expander::expand(const Vector& root, Vector& vector) {
    if (std::ranges::all_of(root, [&](const Entry& term) { return term.index < expressions_.width(); })) {
        vector = root;
        if (!std::ranges::is_sorted(vector, {}, &Entry::index)) std::ranges::sort(vector, {}, &Entry::index);
        return;
    }
    size_t met = 0;
    flatten(root, vector, [&](Index node, const Integer&) {
        const Vector& terms = expressions_.terms(node);
        Cost difference = least(terms[1].index) - least(terms[0].index);
        if (met == picks_.size()) picks_.push_back({false, std::abs(difference)});
        return &terms[picks_[met++].is_dearer != (difference < 0)];
    });
    make_primitive(vector);
}

bool Expander::advance(Cost slack) {
    for (; !picks_.empty(); picks_.pop_back()) {
        auto& [is_dearer, difference] = picks_.back();
        if (is_dearer) {
            excess_ -= difference;
        } else if (excess_ + difference <= slack) {
            excess_ += difference;
            return is_dearer = true;
        }
    }
    return false;
}

std::optional<Form> Expander::form(const Vector& root, size_t& room, int depth) {
    constexpr int deepest = 40;  // nobody reads more brackets than this
    Vector open;
    Form result;
    flatten(root, result.fixed, [&](Index node, const Integer& share) -> const Entry* {
        open.push_back({node, share});
        return nullptr;
    });
    if (depth > deepest || result.fixed.size() > room) return {};
    room -= result.fixed.size();
    for (Entry& choice : open) {
        auto& alternatives = result.choices.emplace_back();
        for (Vector waiting{std::move(choice)}; !waiting.empty();) {
            Entry next = std::move(waiting.back());
            waiting.pop_back();
            if (expressions_.is_choice(next.index)) {
                for (const Entry& term : expressions_.terms(next.index))
                    waiting.push_back({term.index, next.value * term.value});
            } else if (auto alternative = form({next}, room, depth + 1)) {
                alternatives.push_back(std::move(*alternative));
            } else {
                return {};
            }
        }
    }
    return result;
}

}  // namespace petri_tss
