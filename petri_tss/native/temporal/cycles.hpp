// Finds a fair accepting cycle in a product. checker/temporal/cycles.py states the rules.
#pragma once

#include <optional>

#include "product.hpp"

namespace petri_tss::temporal {

using Lasso = std::pair<Run, Run>;

// The fair events that a loop neglects, given the nodes that it passes and the steps that it takes.
class Duties {
public:
    explicit Duties(Product& product)
        : product_(product), problem_(product.problem), tallies_(problem_.strong.size()) {}

    void clear() {
        for (Index event : seen_) tallies_[event] = {};
        seen_.clear(), passed_ = 0;
    }

    void pass(Index node) {
        ++passed_;
        each_enabled(node, [&](Index event) {
            if (Tally& tally = touch(event); std::exchange(tally.last, passed_) != passed_) ++tally.enabled;
        });
    }

    void take(Index step) {
        if (step != none)
            for (Index event : problem_.events_of[step]) touch(event).fired = true;
    }

    bool is_neglected(Index event) const {
        const Tally& tally = tallies_[event];
        return !tally.fired && tally.enabled > 0 && (problem_.strong[event] || tally.enabled == passed_);
    }

    Run neglected() const {
        Run events;
        for (Index event : seen_)
            if (is_neglected(event)) events.push_back(event);
        return events;
    }

    template <class Each>
    void each_enabled(Index node, Each&& each) {
        if (tallies_.empty()) return;
        product_.visit(node);
        product_.at.cursor.work += 2 * product_.at.cursor.enabled.size();
        for (Index t : product_.at.cursor.enabled)
            for (Index event : problem_.events_of[t]) each(event);
    }

private:
    struct Tally {
        size_t enabled = 0, last = 0;
        bool fired = false;
    };

    Product& product_;
    const Problem& problem_;
    std::vector<Tally> tallies_;
    Run seen_;
    size_t passed_ = 0;

    Tally& touch(Index event) {
        if (!tallies_[event].enabled && !tallies_[event].fired) seen_.push_back(event);
        return tallies_[event];
    }
};

class Cycles {
public:
    Cycles(Product& product, Control& control)
        : product_(product), problem_(product.problem), control_(control), duties_(product),
          numbers_(product.nodes.size(), none) {}

    // Of the components that have such a cycle, the one that was reached first gives it.
    std::optional<Lasso> find() {
        split(product_.edges);
        while (!waiting_.empty()) {
            const auto part = waiting_.extract(waiting_.begin());
            const Edges kept = fair_edges(part.mapped());
            if (kept.size() == part.mapped().size()) return Lasso{product_.path(part.key()), loop(part.key(), kept)};
            split(kept);
        }
        return std::nullopt;
    }

private:
    Product& product_;
    const Problem& problem_;
    Control& control_;
    Duties duties_;
    std::vector<Index> numbers_;
    std::map<Index, Edges> waiting_;  // accepting components, by their first nodes

    uint64_t postponed(const Edge& edge) const { return problem_.moves[edge.move].postponed; }

    template <class Range>
    void split(const Range& edges) {
        for (Edges& part : Subgraph(edges, numbers_, control_).components([&](auto& e) { return ~postponed(e); })) {
            Index first = none;
            for (const Edge& edge : part) first = std::min(first, edge.source);
            waiting_[first] = std::move(part);
        }
    }

    // Leaves out the edges from nodes that enable a neglected event. Those of one source stand together.
    Edges fair_edges(const Edges& part) {
        duties_.clear();
        Index source = none;
        for (const Edge& edge : part) {
            control_.spend(16);
            if (std::exchange(source, edge.source) != edge.source) duties_.pass(source);
            duties_.take(edge.step);
        }
        Edges kept;
        bool unfair = false;
        source = none;
        for (const Edge& edge : part) {
            control_.spend(16);
            if (std::exchange(source, edge.source) != edge.source) {
                unfair = false;
                duties_.each_enabled(source, [&](Index event) { unfair |= duties_.is_neglected(event); });
            }
            if (!unfair) kept.push_back(edge);
        }
        return kept;
    }

    // Goes to the nearest edge that meets a duty until none is left, and then home. It is empty at a deadlock.
    Run loop(Index home, const Edges& part) {
        const Subgraph graph(part, numbers_, control_);
        uint64_t owed = 0;
        for (const Edge& edge : part) owed |= postponed(edge);
        duties_.clear(), duties_.pass(home);
        Run steps;
        for (Index node = home;;) {
            const Run neglected = duties_.neglected();
            const bool done = owed == 0 && neglected.empty();
            if (done && node == home && !steps.empty()) break;
            auto wanted = [&](const Edge& edge) {
                return done ? edge.target == home : (owed & ~postponed(edge)) || relieves(edge, neglected);
            };
            for (const Edge& edge : graph.path(node, wanted)) {
                owed &= postponed(edge), node = edge.target;
                duties_.take(edge.step), duties_.pass(node), steps.push_back(edge.step);
            }
        }
        std::erase(steps, none);
        return steps;
    }

    // Whether the edge fires a neglected event, or disables one that is only weakly fair.
    bool relieves(const Edge& edge, const Run& neglected) {
        if (neglected.empty()) return false;
        for (Index event : problem_.events_of[edge.step])
            if (duties_.is_neglected(event)) return true;
        Run enabled;
        duties_.each_enabled(edge.target, [&](Index event) { enabled.push_back(event); });
        std::sort(enabled.begin(), enabled.end());
        return std::any_of(neglected.begin(), neglected.end(), [&](Index event) {
            return !problem_.strong[event] && !std::binary_search(enabled.begin(), enabled.end(), event);
        });
    }
};

}  // namespace petri_tss::temporal
