// The search for endless runs.
#pragma once

#include <optional>

#include "store.hpp"

namespace petri_tss::firing {

// Looks for a loop that can repeat for ever: one that raises the sum `growth` or, with no sum, one that runs
// while the place `gate` is marked. The gate must never lose its token.
class Loops {
public:
    using Lasso = std::pair<Run, Run>;
    Store store;

    Loops(const System& system, const Terms& growth, std::optional<Index> gate)
        : store(system), at_(system), gate_(gate), weight_(system.marking.size()), change_(weight_), pinned_(weight_) {
        Tokens total = 0;
        for (auto [p, weight] : growth) {
            total = within(total + std::abs(within(weight, most_weight)), most_weight);
            weight_.at(p) = weight;
        }
        if (gate) pinned_.at(*gate) = 1;
    }

    bool finished() const { return expanded_ == store.size() && (!gate_ || (root_ == expanded_ && path_.empty())); }

    std::optional<Lasso> run(uint64_t work, Control& control) {
        for (Slice slice(control, at_.work, work); !finished() && slice.goes_on(at_.work);)
            if (auto lasso = expanded_ < store.size() ? expand(control) : descend(control)) return lasso;
        return std::nullopt;
    }

private:
    enum Colour : char { unseen, on_path, done };
    struct Frame {
        Index state, step;
        size_t first_pending;
    };
    static constexpr size_t longest_pump = 2000;

    Cursor at_;
    std::optional<Index> gate_;
    std::vector<Tokens> weight_, change_, pinned_;
    Run touched_, loop_, pending_;
    Index expanded_ = 0, root_ = 0;
    std::vector<Colour> colour_;
    std::vector<Frame> path_;

    bool visit(Index state) {
        store.visit(state, at_, [&](Index p, Tokens now) { at_.set(p, now); });
        return !gate_ || at_.tokens[*gate_] > 0;
    }

    std::optional<Lasso> expand(Control& control) {
        const Index state = expanded_++;
        const bool inside = visit(state);
        for (Index t : at_.enabled) {
            const bool fresh = store.step(at_, t, control).second;
            if (inside && (fresh || gate_))
                if (auto lasso = pump(state, t)) return lasso;
        }
        return std::nullopt;
    }

    // Goes back along the path to `state` for a stretch that lowers no place, and leaves as they were those
    // that it resets or tests from above.
    std::optional<Lasso> pump(Index state, Index t) {
        Tokens faults = 0, gain = 0;
        auto alter = [&](Index p, Tokens change, Tokens pin) {
            auto faulty = [&] { return change_[p] < 0 || (change_[p] > 0 && pinned_[p]); };
            faults -= faulty();
            change_[p] += change, pinned_[p] |= pin;
            faults += faulty();
            gain += weight_[p] * change;
            touched_.push_back(p);
        };
        std::optional<Lasso> found;
        for (loop_.clear(); loop_.size() < longest_pump; t = store.last_step(state), state = store.parent(state)) {
            const Rule& rule = at_.system.rules[t];
            for (auto [p, change] : rule.changes) alter(p, change, 0);
            for (auto [p, most] : rule.limits) alter(p, 0, 1);
            for (auto [p, left] : rule.resets) alter(p, left - store.tokens(state, p), 1);
            loop_.push_back(t);
            if (faults == 0 && (gate_ || gain > 0)) found = Lasso(store.path(state), Run(loop_.rbegin(), loop_.rend()));
            if (found || state == 0) break;
        }
        at_.work += 3 * touched_.size() + 4 * loop_.size();
        for (Index p : touched_) change_[p] = 0, pinned_[p] = gate_ == p;
        touched_.clear();
        return found;
    }

    // Depth first through the stored states, for a cycle that the tree of shortest paths does not show.
    std::optional<Lasso> descend(Control& control) {
        colour_.resize(store.size(), unseen);
        if (path_.empty()) return enter(root_++, none), std::nullopt;
        const Frame frame = path_.back();
        if (pending_.size() == frame.first_pending) return colour_[frame.state] = done, path_.pop_back(), std::nullopt;
        const Index t = pending_.back();
        pending_.pop_back();
        visit(frame.state);
        const Index next = store.step(at_, t, control).first;
        if (colour_[next] != on_path) return enter(next, t), std::nullopt;
        Run loop{t};
        for (size_t i = path_.size() - 1; path_[i].state != next; --i) loop.push_back(path_[i].step);
        return Lasso(store.path(next), Run(loop.rbegin(), loop.rend()));
    }

    void enter(Index state, Index step) {
        ++at_.work;
        if (colour_[state] != unseen || !visit(state)) return;
        colour_[state] = on_path;
        path_.push_back({state, step, pending_.size()});
        pending_.insert(pending_.end(), at_.enabled.begin(), at_.enabled.end());
    }
};

}  // namespace petri_tss::firing
