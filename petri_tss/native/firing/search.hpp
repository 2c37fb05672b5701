// The search for markings that meet goals.
#pragma once

#include <deque>

#include "store.hpp"
#include "stubborn.hpp"

namespace petri_tss::firing {

// Breadth first through every marking; or, `directed` at one goal, nearest first along stubborn sets.
class Search {
public:
    Store store;

    Search(const System& system, Goals goals, bool directed)
        : store(system), at_(system, std::move(goals)), stubborn_(at_.cursor), directed_(directed) {
        if (directed && at_.goals.roots.size() != 1) throw std::invalid_argument("a directed search has one goal");
        if (directed) frontier_[0].push_back(0);
    }

    bool finished() const { return expanded_ == store.size(); }
    void retire(Index goal) { at_.goals.retire(goal); }

    std::vector<Finding> run(uint64_t work, Control& control) {
        std::map<Index, Index> met;
        for (Slice slice(control, at_.work(), work); !finished() && slice.goes_on(at_.work());) {
            if (directed_ && !at_.goals.is_open(0)) break;
            if (tried_ == choices_.size()) {
                const Index state = directed_ ? nearest() : expanded_;
                store.visit(state, at_.cursor, [&](Index p, Tokens now) { at_.set(p, now); });
                at_.goals.tidy(at_.cursor.tokens);
                at_.goals.collect([&](Index goal) { met[goal] = state; });
                if (directed_ && !at_.goals.is_open(0)) break;
                choices_ = directed_ ? stubborn_.towards(at_.goals, 0) : at_.cursor.enabled, tried_ = 0;
            }
            // On a large net one marking takes many slices.
            while (tried_ < choices_.size() && slice.goes_on(at_.work())) {
                const Index t = choices_[tried_++];
                if (auto [next, fresh] = store.step(at_.cursor, t, control); fresh && directed_)
                    frontier_[rank(t)].push_back(next);
            }
            expanded_ += tried_ == choices_.size();
        }
        std::vector<Finding> findings;
        for (auto [goal, state] : met) {
            Run run = store.path(state);
            const size_t length = run.size();
            findings.push_back({std::move(run), {{goal, length}}});
        }
        return findings;
    }

private:
    Position at_;
    Stubborn stubborn_;
    bool directed_;
    Index expanded_ = 0;
    Run choices_;  // of the marking that is being expanded
    size_t tried_ = 0;
    std::map<Tokens, std::deque<Index>> frontier_;

    Tokens rank(Index t) {
        if (!at_.goals.is_rising(0)) return at_.distance_after(t, 0);
        const Goals::Node& leaf = at_.goals.nodes[at_.goals.roots[0]];
        return at_.distance_after(t, 0) - leaf.bound;  // comparable whatever the bound was at the time
    }

    // Mostly the newest of the nearest, and now and then the oldest, which leads out of endless plateaus.
    Index nearest() {
        auto& states = frontier_.begin()->second;
        const bool oldest = expanded_ % 64 == 63;
        const Index state = oldest ? states.front() : states.back();
        oldest ? states.pop_front() : states.pop_back();
        if (states.empty()) frontier_.erase(frontier_.begin());
        return state;
    }
};

}  // namespace petri_tss::firing
