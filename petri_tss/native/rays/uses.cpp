#include "uses.hpp"

#include <set>

namespace petri_tss {
namespace {

// Counts again with one node left out, in only those nodes and searches that are above it.
class KnockOuts {
public:
    KnockOuts(const Expressions& expressions, const std::vector<std::shared_ptr<Search>>& searches)
        : expressions_(expressions),
          searches_(searches),
          parents_(expressions.size()),
          users_(expressions.size()),
          totals_(searches.size()) {
        for (Index node = 0; node < expressions.size(); ++node) {
            counts_.push_back(expressions.count(node));
            if (node >= expressions.width())
                for (const Entry& term : expressions.terms(node)) parents_[term.index].push_back(node);
        }
        for (Index search = 0; search < searches.size(); ++search)
            for (const Unknown& unknown : searches[search]->block.unknowns)
                users_[unknown.node].push_back(search);
    }

    // How many solutions are lost without the node.
    Integer loss(Index lost, Control& control) {
        std::vector<Index> changed;
        std::set<Index> affected;
        for (std::set<Index> waiting{lost}; !waiting.empty(); control.spend(16)) {
            Index node = changed.emplace_back(waiting.extract(waiting.begin()).value());
            counts_[node] = node == lost ? Integer() : from_terms(node);
            waiting.insert(parents_[node].begin(), parents_[node].end());
            affected.insert(users_[node].begin(), users_[node].end());
        }
        Integer total;
        for (Index number : affected) {
            Search& search = *searches_[number];
            if (!totals_[number])
                totals_[number] = search.count(search.block.alternatives(expressions_), control);
            std::vector<Integer> alternatives;
            for (const Unknown& unknown : search.block.unknowns)
                alternatives.push_back(counts_[unknown.node]);
            total = total + *totals_[number] - search.count(alternatives, control);
        }
        for (Index node : changed) counts_[node] = expressions_.count(node);
        return total;
    }

private:
    Integer from_terms(Index node) const {
        const Vector& terms = expressions_.terms(node);
        const Integer &first = counts_[terms[0].index], &second = counts_[terms[1].index];
        return expressions_.is_choice(node) ? first + second : first * second;
    }

    const Expressions& expressions_;
    const std::vector<std::shared_ptr<Search>>& searches_;
    std::vector<std::vector<Index>> parents_,
        users_;  // by node: the nodes, and the searches, that refer to it
    std::vector<Integer> counts_;
    std::vector<std::optional<Integer>> totals_;  // by search
};

}  // namespace

// A solution reaches a node that is not shared through one parent at most, so uses pass down from parents.
// For a shared node that would count some solutions twice, so it is knocked out instead.
std::vector<Integer> count_uses(const Expressions& expressions,
                                const std::vector<std::shared_ptr<Search>>& searches, Control& control) {
    std::vector<Integer> uses(expressions.size());
    for (const auto& search : searches) {
        std::vector<Integer> parts = search->uses(search->block.alternatives(expressions), control);
        for (Index column = 0; column < parts.size(); ++column) {
            Integer& total = uses[search->block.unknowns[column].node];
            total = total + parts[column];
        }
    }
    std::vector<bool> is_shared(expressions.size());
    for (auto [node, _] : expressions.shared()) is_shared[node] = true;
    KnockOuts knock_outs(expressions, searches);
    for (Index node = expressions.size(); node-- > 0; control.spend(8)) {
        if (uses[node].is_zero()) continue;
        if (is_shared[node]) uses[node] = knock_outs.loss(node, control);
        if (node < expressions.width()) continue;
        // The rest of a solution does not depend on which alternative is taken here.
        Integer each = uses[node] / expressions.count(node);
        for (const Entry& term : expressions.terms(node))
            uses[term.index] =
                uses[term.index] +
                (expressions.is_choice(node) ? each * expressions.count(term.index) : uses[node]);
    }
    uses.resize(expressions.width());
    return uses;
}

}  // namespace petri_tss
