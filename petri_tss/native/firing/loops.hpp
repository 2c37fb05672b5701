// The search for endless runs.
#pragma once

#include <optional>
#include <stdexcept>

#include "store.hpp"

namespace petri_tss::firing {

// What a stretch of a run does to the marking, as steps are put in front of it. The stretch can repeat for ever
// if it lowers no place, and leaves as they were the pinned ones: those that it resets or tests from above.
class Stretch {
public:
    Stretch(size_t places, const Terms& growth) : weight_(places), change_(places), pinned_(places) {
        Tokens total = 0;
        for (auto [p, weight] : growth) {
            const Tokens size = std::abs(within(weight, most_weight));
            total = within(total + size, most_weight);  // so that the gain cannot overflow
            weight_.at(p) = weight;
        }
    }

    bool can_repeat() const { return obstacles_ == 0; }
    Tokens gain() const { return gain_; }
    size_t updates() const { return touched_.size(); }

    void add(Index p, Tokens change) { update(p, change, false); }
    void add_and_pin(Index p, Tokens change) { update(p, change, true); }

    void clear() {
        for (Index p : touched_) {
            change_[p] = 0;
            pinned_[p] = false;
        }
        touched_.clear();
        obstacles_ = 0;
        gain_ = 0;
    }

private:
    std::vector<Tokens> weight_, change_;
    std::vector<char> pinned_;
    std::vector<Index> touched_;
    size_t obstacles_ = 0;
    Tokens gain_ = 0;

    bool is_obstacle(Index p) const { return change_[p] < 0 || (change_[p] > 0 && pinned_[p]); }

    void update(Index p, Tokens change, bool pin) {
        if (is_obstacle(p)) --obstacles_;
        change_[p] += change;
        if (pin) pinned_[p] = true;
        if (is_obstacle(p)) ++obstacles_;
        gain_ += weight_[p] * change;
        touched_.push_back(p);
    }
};

// Looks for a loop that can repeat for ever: one that raises the sum `growth` or, with no sum, one that runs
// while the place `gate` is marked. The gate must never lose its token.
//
// It first stores every marking, breadth first, and looks back from each step for a stretch that can repeat.
// With a gate it then searches the stored markings, depth first, for a cycle that those paths do not show.
class Loops {
public:
    using Lasso = std::pair<Run, Run>;
    Store store;

    Loops(const System& system, const Terms& growth, std::optional<Index> gate)
        : store(system), at_(system), gate_(gate), stretch_(system.marking.size(), growth) {
        if (gate && *gate >= system.marking.size()) throw std::out_of_range("the gate is no place");
    }

    bool finished() const {
        if (expanded_ < store.size()) return false;
        return !gate_ || (next_root_ == expanded_ && path_.empty());
    }

    std::optional<Lasso> run(uint64_t work, Control& control) {
        Slice slice(control, at_.work, work);
        while (!finished() && slice.goes_on(at_.work)) {
            auto lasso = expanded_ < store.size() ? expand(control) : descend(control);
            if (lasso) return lasso;
        }
        return std::nullopt;
    }

private:
    enum Colour : char { unseen, on_path, done };
    struct Frame {
        Index state, step;     // the step that led to the state
        size_t first_pending;  // where its untried transitions start in `pending_`
    };
    static constexpr size_t longest_pump = 2000;

    Cursor at_;
    std::optional<Index> gate_;
    Stretch stretch_;
    Run backwards_, pending_;
    Index expanded_ = 0, next_root_ = 0;
    std::vector<Colour> colour_;
    std::vector<Frame> path_;

    void move_to(Index state) {
        store.visit(state, at_, [&](Index p, Tokens now) { at_.set(p, now); });
    }

    bool is_inside() const { return !gate_ || at_.tokens[*gate_] > 0; }

    // The run to `start`, and the loop from there that `backwards_` holds.
    Lasso lasso_from(Index start) { return {store.path(start), Run(backwards_.rbegin(), backwards_.rend())}; }

    std::optional<Lasso> expand(Control& control) {
        const Index state = expanded_++;
        move_to(state);
        const bool inside = is_inside();
        for (Index t : at_.enabled) {
            const bool fresh = store.step(at_, t, control).second;
            const bool may_end_a_loop = inside && (fresh || gate_);
            if (!may_end_a_loop) continue;
            if (auto lasso = pump(state, t)) return lasso;
        }
        return std::nullopt;
    }

    // Goes back along the path to `state` for a stretch that ends by firing `t` there, and can repeat.
    std::optional<Lasso> pump(Index state, Index t) {
        stretch_.clear();
        backwards_.clear();
        if (gate_) stretch_.add_and_pin(*gate_, 0);  // so that the loop starts with the gate marked
        std::optional<Lasso> found;
        while (backwards_.size() < longest_pump) {
            prepend(state, t);
            if (stretch_.can_repeat() && (gate_ || stretch_.gain() > 0)) found = lasso_from(state);
            if (found || state == 0) break;
            t = store.last_step(state);
            state = store.parent(state);
        }
        at_.work += 3 * stretch_.updates() + 4 * backwards_.size();
        return found;
    }

    // Lets the stretch start one step earlier, with the firing of `t` at `state`.
    void prepend(Index state, Index t) {
        const Rule& rule = at_.system.rules[t];
        for (auto [p, change] : rule.changes) stretch_.add(p, change);
        for (auto [p, most] : rule.limits) stretch_.add_and_pin(p, 0);
        for (auto [p, left] : rule.resets) stretch_.add_and_pin(p, left - store.tokens(state, p));
        backwards_.push_back(t);
    }

    // One move of the depth-first search: to a new root, back from a state that is done, or along a step.
    std::optional<Lasso> descend(Control& control) {
        colour_.resize(store.size(), unseen);
        if (path_.empty()) {
            enter(next_root_++, none);
            return std::nullopt;
        }
        const Frame frame = path_.back();
        if (pending_.size() == frame.first_pending) {
            colour_[frame.state] = done;
            path_.pop_back();
            return std::nullopt;
        }
        const Index t = pending_.back();
        pending_.pop_back();
        move_to(frame.state);
        const Index next = store.step(at_, t, control).first;
        if (colour_[next] == on_path) return cycle(t, next);
        enter(next, t);
        return std::nullopt;
    }

    // The cycle that `t` closes, from the end of the path back to `start`.
    Lasso cycle(Index t, Index start) {
        backwards_.assign(1, t);
        for (size_t i = path_.size() - 1; path_[i].state != start; --i) backwards_.push_back(path_[i].step);
        return lasso_from(start);
    }

    void enter(Index state, Index step) {
        ++at_.work;
        if (colour_[state] != unseen) return;
        move_to(state);
        if (!is_inside()) return;
        colour_[state] = on_path;
        path_.push_back({state, step, pending_.size()});
        pending_.insert(pending_.end(), at_.enabled.begin(), at_.enabled.end());
    }
};

}  // namespace petri_tss::firing
