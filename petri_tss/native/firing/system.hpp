// A net in the checker's normal form, and a marking that knows which transitions it enables.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

namespace petri_tss::firing {

using Index = uint32_t;
using Tokens = int64_t;
using Run = std::vector<Index>;
using Terms = std::vector<std::pair<Index, Tokens>>;

constexpr Index none = UINT32_MAX;
// Within these, no weighted sum of tokens passes 62 bits. Beyond them the Python engine takes over.
constexpr Tokens most_tokens = Tokens{1} << 40;
constexpr Tokens most_weight = Tokens{1} << 21;

inline Tokens within(Tokens value, Tokens limit) {
    if (value > limit || value < -limit) throw std::overflow_error("too large for a machine word");
    return value;
}

struct Rule {
    Terms needs, limits;  // the least and the most tokens that a place may hold
    Terms changes;
    Terms resets;  // places, and what they hold afterwards
};

struct Place {
    Terms needed_by, limited_by;
    std::vector<Index> raised_by, lowered_by;
    Tokens greatest_need = 0;
};

struct System {
    std::vector<Tokens> marking;
    std::vector<Rule> rules;
    std::vector<Place> places;
    bool has_resets = false;

    System(std::vector<Tokens> initial, std::vector<Rule> all)
        : marking(std::move(initial)), rules(std::move(all)), places(marking.size()) {
        for (Tokens tokens : marking) within(tokens, most_tokens);
        for (Index t = 0; t < rules.size(); ++t) {
            for (auto [p, least] : rules[t].needs) {
                places.at(p).needed_by.emplace_back(t, least);
                places[p].greatest_need = std::max(places[p].greatest_need, least);
            }
            for (auto [p, most] : rules[t].limits) places.at(p).limited_by.emplace_back(t, most);
            for (auto [p, change] : rules[t].changes)
                (within(change, most_tokens) > 0 ? places.at(p).raised_by : places.at(p).lowered_by).push_back(t);
            for (auto [p, left] : rules[t].resets) {
                has_resets = true;
                places.at(p).lowered_by.push_back(t);
                if (within(left, most_tokens) > 0) places[p].raised_by.push_back(t);
            }
        }
    }
};

class Cursor {
public:
    const System& system;
    std::vector<Tokens> tokens;
    std::vector<Index> enabled;  // the newly enabled tend to stand last
    uint64_t work = 0;           // a rough count of steps, which makes slices of work repeatable

    explicit Cursor(const System& of)
        : system(of), tokens(of.marking), unmet_(of.rules.size()), position_(of.rules.size()) {
        for (Index t = 0; t < system.rules.size(); ++t) {
            unmet_[t] = 1;
            for (auto [p, least] : system.rules[t].needs) unmet_[t] += tokens[p] < least;
            for (auto [p, most] : system.rules[t].limits) unmet_[t] += tokens[p] > most;
            meet(t);
        }
    }

    bool is_enabled(Index t) const { return unmet_[t] == 0; }

    void set(Index p, Tokens now) {
        const Tokens before = std::exchange(tokens[p], now);
        const Place& place = system.places[p];
        work += 4;
        if (std::min(before, now) < place.greatest_need) {
            work += place.needed_by.size();
            for (auto [t, least] : place.needed_by)
                if ((before >= least) != (now >= least)) now >= least ? meet(t) : miss(t);
        }
        work += place.limited_by.size();
        for (auto [t, most] : place.limited_by)
            if ((before <= most) != (now <= most)) now <= most ? meet(t) : miss(t);
    }

    // Calls assign(place, tokens) for each place that firing t writes.
    template <class Assign>
    void outcome(Index t, Assign&& assign) const {
        for (auto [p, change] : system.rules[t].changes) assign(p, within(tokens[p] + change, most_tokens));
        for (auto [p, left] : system.rules[t].resets) assign(p, left);
    }

private:
    std::vector<Index> unmet_, position_;

    void meet(Index t) {
        if (--unmet_[t]) return;
        position_[t] = static_cast<Index>(enabled.size());
        enabled.push_back(t);
    }

    void miss(Index t) {
        if (unmet_[t]++) return;
        position_[enabled.back()] = position_[t];
        enabled[position_[t]] = enabled.back();
        enabled.pop_back();
    }
};

inline uint64_t scramble(uint64_t x) {  // the finaliser of SplitMix64
    x = (x + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

inline size_t pick(uint64_t random, size_t count) { return static_cast<size_t>((random >> 32) * count >> 32); }

}  // namespace petri_tss::firing
