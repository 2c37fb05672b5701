// Stubborn sets: the transitions that a search must fire at a marking. checker/engine/stubborn.py states the rules.
#pragma once

#include "goals.hpp"

namespace petri_tss::firing {

class Stubborn {
public:
    explicit Stubborn(Cursor& at)
        : at_(at), system_(at.system), member_(system_.rules.size()), taken_(system_.places.size() * kinds),
          serves_(member_.size()) {}

    // Enough to keep a goal reachable. Of the unmet parts of a conjunction, several are tried.
    const Run& towards(const Goals& goals, Index goal) {
        if (system_.has_resets) return best_ = at_.enabled;
        const Goals::Node& root = goals.nodes[goals.roots[goal]];
        seeds_.clear();
        if (root.every) {
            for (Index part : root.parts)
                if (goals.nodes[part].distance && seeds_.size() < most_seeds) seeds_.push_back(part);
            at_.work += root.parts.size();
        } else {
            seeds_.push_back(goals.roots[goal]);
        }
        return smallest(false, [&](Index node) { add_helpers(goals, node); });
    }

    // A strong set that holds every transition of the event.
    const Run& around(const Run& event) {
        if (system_.has_resets) return best_ = at_.enabled;
        seeds_.assign(1, 0);
        return smallest(true, [&](Index) { add(event); });
    }

    // A strong set with an enabled transition. Carrying on from `last` keeps independent parts from interleaving.
    const Run& after(Index last) {
        if (system_.has_resets || at_.enabled.empty()) return best_ = at_.enabled;
        seeds_.clear();
        if (last != none)
            for (auto [p, change] : system_.rules[last].changes)
                if (change > 0)
                    for (auto [t, least] : system_.places[p].needed_by)
                        if (++at_.work; at_.is_enabled(t)) seeds_.push_back(t);
        if (seeds_.empty()) seeds_ = at_.enabled;
        auto by_rivals = [&](Index t) { return std::pair(rivals(t), t); };
        const auto kept = static_cast<std::ptrdiff_t>(std::min(seeds_.size(), most_seeds));
        at_.work += 8 * seeds_.size();
        std::partial_sort(seeds_.begin(), seeds_.begin() + kept, seeds_.end(),
                          [&](Index a, Index b) { return by_rivals(a) < by_rivals(b); });
        seeds_.resize(static_cast<size_t>(kept));
        return smallest(true, [&](Index t) { add(t); });
    }

    // Extends a plan, whose last transition is disabled, by a shortest chain of transitions that each serve the
    // one before, up to an enabled one. An empty plan starts at the goal. False if there is no such chain.
    bool extend(Run& plan, const Goals& goals, Index goal, uint64_t salt) {
        start(salt | 1);
        plan.empty() ? add_helpers(goals, goals.roots[goal]) : add(plan.back());
        if (!plan.empty()) plan.pop_back();
        for (size_t next = 0; found_.empty() && next < queue_.size(); ++next) add_enablers(serving_ = queue_[next]);
        if (found_.empty()) return false;
        const auto kept = static_cast<std::ptrdiff_t>(plan.size());
        for (Index t = found_[pick(scramble(salt + epoch_), found_.size())]; t != none; t = serves_[t])
            plan.push_back(t);
        std::reverse(plan.begin() + kept, plan.end());
        return true;
    }

private:
    enum Kind { raisers, lowerers, needers, limiters, kinds };
    static constexpr size_t most_seeds = 12;
    Cursor& at_;
    const System& system_;
    std::vector<uint64_t> member_, taken_;
    uint64_t epoch_ = 0, salt_ = 0;
    Run serves_, queue_, found_, best_, seeds_;
    Index serving_ = none;

    void start(uint64_t salt) { ++epoch_, salt_ = salt, serving_ = none, queue_.clear(), found_.clear(); }

    size_t rivals(Index t) const {
        size_t count = 0;
        for (auto [p, least] : system_.rules[t].needs) count += system_.places[p].needed_by.size();
        return count;
    }

    template <class Seed>
    const Run& smallest(bool strong, Seed&& seed) {
        best_ = at_.enabled;
        for (Index choice : seeds_) {
            start(0);
            seed(choice);
            // Enabled members go first, since they soonest show that this set is no better.
            for (size_t on = 0, off = 0; found_.size() < best_.size();) {
                if (on < found_.size())
                    add_conflicts(found_[on++], strong);
                else if (off < queue_.size())
                    add_enablers(queue_[off++]);
                else
                    best_ = found_;
            }
            if (best_.size() <= 1) break;
        }
        return best_;
    }

    void add(Index t) {
        ++at_.work;
        if (std::exchange(member_[t], epoch_) == epoch_) return;
        serves_[t] = serving_;
        (at_.is_enabled(t) ? found_ : queue_).push_back(t);
    }

    void add(const Run& transitions) {
        for (Index t : transitions) add(t);
    }

    void add(Index p, Kind kind) {
        if (std::exchange(taken_[size_t{p} * kinds + kind], epoch_) == epoch_) return;
        const Place& place = system_.places[p];
        if (kind == raisers || kind == lowerers) return add(kind == raisers ? place.raised_by : place.lowered_by);
        for (auto [t, weight] : kind == needers ? place.needed_by : place.limited_by) add(t);
    }

    void add_conflicts(Index t, bool strong) {
        const Rule& rule = system_.rules[t];
        for (auto [p, change] : rule.changes) add(p, change < 0 ? needers : limiters);
        if (!strong) return;
        for (auto [p, least] : rule.needs) add(p, lowerers);
        for (auto [p, most] : rule.limits) add(p, raisers);
    }

    void add_enablers(Index t) {
        const Rule& rule = system_.rules[t];
        uint64_t cheapest = UINT64_MAX;
        std::pair<Index, Kind> chosen{};
        auto consider = [&](Index p, Kind kind, const Run& cures) {
            const bool free = taken_[size_t{p} * kinds + kind] == epoch_;
            const uint64_t cost = salt_ ? scramble(salt_ + p) >> 1 : free ? 0 : cures.size();
            if (cost < cheapest) cheapest = cost, chosen = {p, kind};
        };
        at_.work += 4 + 2 * (rule.needs.size() + rule.limits.size());
        for (auto [p, least] : rule.needs)
            if (at_.tokens[p] < least) consider(p, raisers, system_.places[p].raised_by);
        for (auto [p, most] : rule.limits)
            if (at_.tokens[p] > most) consider(p, lowerers, system_.places[p].lowered_by);
        add(chosen.first, chosen.second);
    }

    // One of the transitions added must fire before the node, now false, can become true.
    void add_helpers(const Goals& goals, Index n) {
        const Goals::Node& node = goals.nodes[n];
        at_.work += 2 + node.terms.size();
        for (auto [p, weight] : node.terms)
            if (weight > 0 || at_.tokens[p] > 0) add(p, weight > 0 ? raisers : lowerers);
        const size_t count = node.parts.size(), first = salt_ ? pick(scramble(salt_ + n), count) : 0;
        for (size_t i = 0; i < count; ++i, ++at_.work) {
            const Index part = node.parts[first + i < count ? first + i : first + i - count];
            if (goals.nodes[part].distance == 0) continue;
            add_helpers(goals, part);
            if (node.every || (salt_ & 2 && !(found_.empty() && queue_.empty()))) break;
        }
    }
};

}  // namespace petri_tss::firing
