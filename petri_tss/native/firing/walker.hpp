// Random and guided runs from the initial marking. Nothing is stored but the current run.
#pragma once

#include <array>
#include <bit>

#include "store.hpp"
#include "stubborn.hpp"

namespace petri_tss::firing {

class Walker {
public:
    Walker(const System& system, Goals goals)
        : at_(system, std::move(goals)), stubborn_(at_.cursor), fired_(system.rules.size()),
          met_at_(at_.goals.roots.size(), unmet), first_marked_(system.marking.size()) {}

    void retire(Index goal) { at_.goals.retire(goal); }

    std::vector<Finding> run(uint64_t work, Control& control) {
        for (Slice slice(control, at_.work(), work); slice.goes_on(at_.work());)
            if (!advance()) begin_episode();
        return findings();
    }

    // Tries to fire each transition as often as `counts` says, then heads for the goal.
    std::vector<Finding> follow(const Terms& counts, Index goal, uint64_t work, Control& control) {
        Slice slice(control, at_.work(), work);
        for (int attempt = 0; attempt < 24 && at_.goals.is_open(goal) && slice.goes_on(at_.work()); ++attempt) {
            restart();
            left_.assign(fired_.size(), 0);
            for (auto [t, count] : counts) left_.at(t) = count;
            policy_ = advised, target_ = goal, length_ = longest;
            while (slice.goes_on(at_.work()) && advance()) continue;
            policy_ = pursuing, length_ = std::min(longest, 2 * run_.size() + 32);
            while (at_.goals.is_open(goal) && slice.goes_on(at_.work()) && advance()) continue;
        }
        length_ = 0;
        return findings();
    }

    // A random run of at most so many steps.
    Run wander(size_t steps, Control& control) {
        restart();
        policy_ = std::array{uniform, rarest, newest, ranked}[episodes_++ % 4], length_ = steps;
        for (Slice slice(control, at_.work(), UINT64_MAX / 2); slice.goes_on(at_.work()) && advance();) continue;
        return run_;
    }

private:
    enum Policy { rarest, uniform, pursuing, newest, greedy, sweeping, ranked, repeating, resuming, resuming_freely, advised };
    using Landmark = std::pair<size_t, size_t>;  // a run of the archive, and a number of steps along it
    static constexpr size_t unmet = SIZE_MAX, longest = size_t{1} << 20, most_archived = size_t{1} << 24;

    Position at_;
    Stubborn stubborn_;
    std::vector<uint64_t> fired_;
    std::vector<Tokens> left_;
    std::vector<size_t> met_at_;
    std::vector<Finding> findings_;
    std::vector<Landmark> first_marked_;
    std::vector<Run> archive_;  // the runs that first marked a place; the current one would be next
    size_t worth_keeping_ = 0, archived_steps_ = 0;
    Run run_, met_, choices_, plan_;
    Policy policy_ = uniform;
    Index target_ = 0;
    size_t length_ = 0;
    uint64_t draws_ = 0, salt_ = 0, episodes_ = 0, began_at_ = 0;
    std::array<uint64_t, advised> spent_{}, turns_{};

    uint64_t random() { return scramble(scramble(++draws_)); }
    Index any_of(const Run& transitions) { return transitions[pick(random(), transitions.size())]; }

    void flush() {
        if (met_.empty()) return;
        auto& [run, stops] = findings_.emplace_back();
        size_t needed = 0;
        for (Index goal : met_) {
            needed = std::max(needed, met_at_[goal]);
            stops.emplace_back(goal, std::exchange(met_at_[goal], unmet));
        }
        run.assign(run_.data(), run_.data() + needed);
        met_.clear();
    }

    std::vector<Finding> findings() { return flush(), std::exchange(findings_, {}); }

    void restart() {
        flush();
        if (worth_keeping_) archive_.emplace_back(run_.data(), run_.data() + worth_keeping_);
        archived_steps_ += std::exchange(worth_keeping_, 0);
        run_.clear(), plan_.clear();
        const auto& initial = at_.cursor.system.marking;
        at_.cursor.work += 16 + initial.size() / 2;
        for (Index p = 0; p < initial.size(); ++p)
            if (at_.cursor.tokens[p] != initial[p]) at_.set(p, initial[p]);
        at_.goals.tidy(initial);
        salt_ = random();
    }

    // Policies share the work equally, and so do the lengths, each a power of two.
    void begin_episode() {
        if (policy_ != advised) spent_[policy_] += at_.work() - began_at_;
        began_at_ = at_.work();
        restart();
        policy_ = static_cast<Policy>(std::min_element(spent_.begin(), spent_.end()) - spent_.begin());
        const size_t unit = 32 + fired_.size() / 4;
        length_ = std::min(longest, unit << std::countr_zero(++turns_[policy_] | longest));
        choose_target();
        if (policy_ >= resuming && target_ != none) resume();
    }

    // Replays the way to the place, of those that the target needs, that took longest to find.
    void resume() {
        Landmark start = hardest(at_.goals.roots[target_]);
        if (start.second == 0 && !first_marked_.empty()) start = first_marked_[pick(random(), first_marked_.size())];
        if (start.second == 0) return;
        run_.assign(archive_[start.first].data(), archive_[start.first].data() + start.second);
        for (Index t : run_) at_.fire(t);
        length_ = std::min(longest, run_.size() + length_ / 4);
    }

    Landmark hardest(Index n) {
        const Goals::Node& node = at_.goals.nodes[n];
        Landmark latest{};
        at_.cursor.work += 4 + node.parts.size();
        if (node.leaf && !node.terms.empty()) return nearest_to(node.terms[pick(random(), node.terms.size())].first);
        if (!node.every && !node.parts.empty()) return hardest(any_of(node.parts));
        for (Index part : node.parts) latest = std::max(latest, hardest(part));
        return latest;
    }

    // The way to a place; or, if it was never marked, to an input of a transition that would mark it.
    Landmark nearest_to(Index p) {
        const System& system = at_.cursor.system;
        Landmark latest = first_marked_[p];
        if (latest.second == 0 && system.marking[p] == 0 && !system.places[p].raised_by.empty())
            for (auto [input, least] : system.rules[any_of(system.places[p].raised_by)].needs)
                latest = std::max(latest, first_marked_[input]);
        return latest;
    }

    void note_landmarks(Index t) {
        if (archived_steps_ > most_archived || run_.size() > longest / 16) return;
        for (auto [p, change] : at_.cursor.system.rules[t].changes)
            if (change > 0 && first_marked_[p].second == 0)
                first_marked_[p] = {archive_.size(), worth_keeping_ = run_.size()};
    }

    void choose_target() {
        const size_t count = met_at_.size();
        plan_.clear();
        for (size_t i = 0, first = pick(random(), count); i < count; ++i, ++at_.cursor.work)
            if (target_ = static_cast<Index>((first + i) % count); at_.goals.is_open(target_)) return;
        target_ = none;
    }

    bool advance() {
        at_.goals.collect([&](Index goal) {
            if (std::exchange(met_at_[goal], run_.size()) == unmet) met_.push_back(goal);
            if (!at_.goals.is_rising(goal)) length_ = std::clamp(2 * run_.size(), length_, longest);
        });
        if (run_.size() >= length_ || at_.cursor.enabled.empty()) return false;
        const Index t = choose();
        if (t == none) return false;
        at_.cursor.work += 12;
        at_.fire(t);
        run_.push_back(t);
        if (++fired_[t] == 1) note_landmarks(t);
        return true;
    }

    // The cheapest of a few enabled transitions: all of them, or else the newest and a sample.
    template <class Cost>
    Index cheapest(size_t sample, Cost&& cost) {
        const Run& enabled = at_.cursor.enabled;
        const size_t count = enabled.size(), first = pick(random(), count);
        Index best = none;
        uint64_t least = UINT64_MAX;
        for (size_t i = 0; i < std::min(count, sample); ++i, at_.cursor.work += 3) {
            const Index t = count <= sample ? enabled[(first + i) % count]
                            : i % 2         ? enabled[count - 1 - i / 2]
                                            : any_of(enabled);
            if (const auto price = static_cast<uint64_t>(cost(t)); price <= least) least = price, best = t;
        }
        return best;
    }

    Index choose() {
        const Run& enabled = at_.cursor.enabled;
        if (policy_ == advised) return next_advised();
        if (policy_ == sweeping) return next_in_order();
        const uint64_t noise = uint64_t{7} << 3 * (salt_ >> 8 & 3) | 7;  // some runs stray often, others hardly
        if (policy_ == uniform || (random() & noise) == 0) return any_of(enabled);
        if (policy_ == rarest || policy_ == resuming_freely) return cheapest(16, [&](Index t) { return fired_[t]; });
        if (policy_ == ranked) return cheapest(32, [&](Index t) { return scramble(salt_ + t); });
        if (policy_ == newest)
            return enabled[enabled.size() - 1 - pick(random(), std::min<size_t>(2, enabled.size()))];
        if (policy_ == repeating)
            return !run_.empty() && at_.cursor.is_enabled(run_.back()) ? run_.back() : any_of(enabled);
        if (target_ != none && !at_.goals.is_open(target_)) choose_target();
        if (target_ == none) return any_of(enabled);
        if (policy_ == greedy) return cheapest(12, [&](Index t) { return at_.distance_after(t, target_); });
        return next_planned();
    }

    // A generated net lists like transitions together, so this has all its processes make the same move.
    Index next_in_order() {
        const size_t count = fired_.size(), stride = salt_ & 1 ? 1 : count - 1;
        size_t t = !run_.empty() ? run_.back() : salt_ & 2 ? pick(salt_, count) : salt_ & 1 ? count - 1 : 0;
        do t = (t + stride) % count, ++at_.cursor.work;
        while (!at_.cursor.is_enabled(static_cast<Index>(t)));
        return static_cast<Index>(t);
    }

    Index next_planned() {
        if (random() % (16 + 4 * plan_.size()) == 0) salt_ ^= random() << 16, plan_.clear();
        while (plan_.empty() || !at_.cursor.is_enabled(plan_.back())) {
            const bool from_goal = plan_.empty();
            if (stubborn_.extend(plan_, at_.goals, target_, salt_) && plan_.size() <= 2 * fired_.size()) continue;
            plan_.clear();
            if (from_goal) return none;
        }
        const Index t = plan_.back();
        plan_.pop_back();
        return t;
    }

    Index next_advised() {
        choices_.clear();
        at_.cursor.work += at_.cursor.enabled.size();
        for (Index t : at_.cursor.enabled)
            if (left_[t] > 0) choices_.push_back(t);
        if (choices_.empty()) return none;
        auto fewer_left = [&](Index a, Index b) { return left_[a] < left_[b]; };
        const Index t = salt_ % 3 == 0   ? any_of(choices_)
                        : salt_ % 3 == 1 ? std::max(any_of(choices_), choices_.back(), fewer_left)
                                         : choices_.back();
        --left_[t];
        return t;
    }
};

}  // namespace petri_tss::firing
