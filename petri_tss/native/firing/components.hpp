// The search that decides whether events stay possible for ever.
#pragma once

#include <deque>
#include <optional>

#include "store.hpp"
#include "stubborn.hpp"

namespace petri_tss::firing {

// Tarjan's search along strong stubborn sets, for a terminal component in which some event never fires.
class Components {
public:
    Store store;

    Components(const System& system, std::vector<Run> events)
        : store(system), at_(system), stubborn_(at_), events_(std::move(events)), fired_at_(system.rules.size()) {
        for (const Run& event : events_)
            for (Index t : event) fired_at_.at(t) = 0;
        enter(0, none);
    }

    bool finished() const { return frames_.empty(); }

    // An event, and a run after which it can never fire.
    std::optional<std::pair<Index, Run>> run(uint64_t work, Control& control) {
        for (Slice slice(control, at_.work, work); !finished() && slice.goes_on(at_.work);) {
            Frame& frame = frames_.back();
            if (pending_.size() > frame.first_pending) {
                take_step(frame, control);
            } else if (frame.low < frame.state || frame.escapes || !find_missing_event(frame)) {
                leave();
            } else if (std::exchange(frame.forced, frame.event) == frame.event) {
                return std::pair(frame.event, store.path(frame.state));
            } else {  // The event may only have been put off. Either it fires now, or it never can.
                visit(frame.state);
                for (Index t : stubborn_.around(events_[frame.event])) pending_.push_back(t);
            }
        }
        return std::nullopt;
    }

private:
    struct Frame {
        uint64_t entered_at;
        size_t first_pending;
        Index state, low, event = 0, forced = none;
        bool escapes = false;
    };

    Cursor at_;
    Stubborn stubborn_;
    std::vector<Run> events_;
    std::vector<uint64_t> fired_at_;
    std::deque<Frame> frames_;
    std::deque<Index> pending_, unsettled_;
    std::vector<bool> settled_;
    uint64_t clock_ = 0;

    void visit(Index state) {
        store.visit(state, at_, [&](Index p, Tokens now) { at_.set(p, now); });
    }

    void enter(Index state, Index last) {
        frames_.push_back({clock_, pending_.size(), state, state});
        unsettled_.push_back(state);
        settled_.push_back(false);
        visit(state);
        for (Index t : stubborn_.after(last)) pending_.push_back(t);
    }

    void take_step(Frame& frame, Control& control) {
        const Index t = pending_.back();
        pending_.pop_back();
        visit(frame.state);
        fired_at_[t] = ++clock_;
        const auto [next, fresh] = store.step(at_, t, control);
        if (fresh) return enter(next, t);
        if (settled_[next])
            frame.escapes = true;
        else
            frame.low = std::min(frame.low, next);
    }

    // While nothing escapes from a component, all that fired since its root was entered fired inside it.
    bool find_missing_event(Frame& root) {
        auto fired = [&](Index t) { return fired_at_[t] > root.entered_at; };
        for (; root.event < events_.size(); ++root.event, ++at_.work)
            if (std::none_of(events_[root.event].begin(), events_[root.event].end(), fired)) return true;
        return false;
    }

    void leave() {
        const Frame left = frames_.back();
        frames_.pop_back();
        const bool root = left.low == left.state;
        for (; root && !unsettled_.empty() && unsettled_.back() >= left.state; unsettled_.pop_back())
            settled_[unsettled_.back()] = true;
        at_.work += 4;
        if (frames_.empty()) return;
        frames_.back().low = std::min(frames_.back().low, left.low);
        frames_.back().escapes |= root || left.escapes;
    }
};

}  // namespace petri_tss::firing
