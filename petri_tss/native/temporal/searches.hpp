// The two ways to explore a product. checker/temporal/searches.py holds their twins.
#pragma once

#include "cycles.hpp"
#include "firing/stubborn.hpp"

namespace petri_tss::temporal {

// Explores, and looks for a cycle each time that the edges have doubled, and at the end.
template <class Explorer>
class Exploration {
public:
    Product product;

    explicit Exploration(const Problem& problem) : product(problem) {}

    bool finished() const { return finished_; }

    std::optional<Lasso> run(uint64_t work, Control& control) {
        for (Slice slice(control, product.at.work(), work); !finished_ && slice.goes_on(product.at.work());) {
            const bool goes_on = static_cast<Explorer*>(this)->advance(control);
            if (product.edges.size() > (goes_on ? 2 * examined_ + 8 : examined_) ||
                (product.edges.size() > examined_ && product.nodes.size() > 2 * nodes_examined_ + 8)) {
                examined_ = product.edges.size(), nodes_examined_ = product.nodes.size();
                product.at.cursor.work += 20 * examined_;
                if (auto lasso = Cycles(product, control).find()) return lasso;
            }
            finished_ = !goes_on;
        }
        return std::nullopt;
    }

private:
    size_t examined_ = 0, nodes_examined_ = 0;
    bool finished_ = false;
};

// Breadth first through every node; given the `visible` transitions, along stubborn sets where it may.
class Search : public Exploration<Search> {
public:
    Search(const Problem& problem, const std::optional<Run>& visible) : Exploration(problem) {
        if (!visible) return;
        stubborn_.emplace(product.at.cursor);
        visible_.resize(problem.system.rules.size());
        for (Index t : *visible) visible_.at(t) = true;
    }

    bool advance(Control& control) {
        const Index node = expanded_++, state = product.nodes[node].state;
        product.visit(node);
        const uint64_t letter = product.letter();
        const bool reduces = stubborn_ && product.problem.moves[product.problem.first_move[state]].timeless;
        const Run& enabled = reduces ? ample(node, control) : product.at.cursor.enabled;
        for (Index step : enabled.empty() ? stutter_ : enabled) {
            Index marking = none;
            for (Index move = product.problem.first_move[state]; move < product.problem.first_move[state + 1]; ++move) {
                ++product.at.cursor.work;
                if (!product.allows(move, letter, step)) continue;
                if (marking == none) marking = product.after(node, step, control);
                product.link(node, step, move, marking);
            }
        }
        return expanded_ < product.nodes.size();
    }

private:
    static constexpr size_t most_seeds = 6;
    const Run stutter_{none};
    Index expanded_ = 0;
    std::optional<Stubborn> stubborn_;
    std::vector<bool> visible_;
    Run seeds_, best_, seed_{none};

    // It must depend on the marking alone, so the seeds go by number and not by their order in the cursor.
    const Run& ample(Index node, Control& control) {
        const Run& enabled = product.at.cursor.enabled;
        auto is_visible = [&](Index t) { return visible_[t]; };
        seeds_ = best_ = enabled;
        std::erase_if(seeds_, is_visible);
        std::sort(seeds_.begin(), seeds_.end());
        product.at.cursor.work += 4 * enabled.size();
        for (size_t i = 0; i < std::min(most_seeds, seeds_.size()) && best_.size() > 1; ++i) {
            seed_[0] = seeds_[i];
            const Run& found = stubborn_->around(seed_);
            if (found.size() < best_.size() && std::none_of(found.begin(), found.end(), is_visible)) best_ = found;
        }
        auto leads_on = [&](Index t) { return product.after(node, t, control) > product.nodes[node].marking; };
        return best_.size() < enabled.size() && std::all_of(best_.begin(), best_.end(), leads_on) ? best_ : enabled;
    }
};

// Depth first along a few steps of each node, for `length` edges after the run `opening`. The seed picks the
// policy. Those that always make the same choice soon come round to a marking again.
class Walk : public Exploration<Walk> {
public:
    Walk(const Problem& problem, uint64_t seed, size_t length, Run opening)
        : Exploration(problem), salt_(scramble(seed)), policy_(static_cast<Policy>(seed % policies)),
          opening_(std::move(opening)), left_(length + 2 * opening_.size()), fired_at_(problem.system.rules.size()) {
        for (Index t : opening_) fired_at_.at(t) = 0;
        roaming_ = opening_.size() + (random() % 3 ? pick(random(), length >> (1 + random() % 4)) : 0);
        product.at.cursor.work += 200 + 4 * (fired_at_.size() + problem.system.marking.size());
        enter(0, none);
    }

    bool advance(Control& control) {
        while (!frames_.empty() && frames_.back().first_choice == choices_.size()) frames_.pop_back();
        if (frames_.empty()) return false;
        const Index node = frames_.back().node;
        const auto [step, move] = choices_.back();
        choices_.pop_back();
        product.visit(node);
        if (step != none) fired_at_[step] = ++clock_;
        if (product.link(node, step, move, product.after(node, step, control)))
            enter(static_cast<Index>(product.nodes.size() - 1), move);
        return --left_ > 0;
    }

    // A stretch near the end of the current run that loses no token, and looks fair and accepting. Only a guess.
    std::optional<Lasso> covering(Control& control) {
        for (size_t end = frames_.size(), tries = 0; end-- > 1 && tries < most_ends; ++tries)
            if (auto lasso = covering_up_to(end, control)) return lasso;
        return std::nullopt;
    }

private:
    enum Policy { ranked, uniform, oldest, newest, latest, ranked_with_noise, policies };
    static constexpr size_t most_steps = 4, most_compared = 48, most_ends = 3;

    struct Frame {
        Index node, move;  // the move that led here
        size_t first_choice;
    };

    uint64_t salt_, draws_ = 0, clock_ = 0;
    Policy policy_;
    Run opening_;
    size_t left_, roaming_ = 0;
    std::vector<uint64_t> fired_at_;
    std::vector<Frame> frames_;
    std::vector<std::pair<Index, Index>> choices_;  // steps with moves; the best stands last
    std::vector<std::pair<uint64_t, Index>> steps_;

    uint64_t random() { return scramble(salt_ + scramble(++draws_)); }

    uint64_t cost(Index t, size_t position, bool roams) {
        if (roams || policy_ == uniform || (policy_ == ranked_with_noise && random() % 64 == 0)) return random();
        const uint64_t rank = scramble(salt_ + t);
        if (policy_ == oldest) return fired_at_[t] << 24 | rank >> 40;
        if (policy_ == latest) return ~(fired_at_[t] << 24 | rank >> 40);
        return policy_ == newest ? ~uint64_t{position} : rank;
    }

    // The few best steps that a move allows, the best one first.
    void choose_steps(Index move, uint64_t letter, size_t depth) {
        const Run& enabled = product.at.cursor.enabled;
        steps_.clear();
        auto offer = [&](Index t, uint64_t price) {
            if (product.allows(move, letter, t)) steps_.emplace_back(price, t);
        };
        if (enabled.empty()) return offer(none, 0);
        if (depth < opening_.size() && product.at.cursor.is_enabled(opening_[depth])) return offer(opening_[depth], 0);
        const bool roams = depth < roaming_, samples = (roams || policy_ == uniform) && enabled.size() > most_compared;
        for (size_t i = 0; i < (samples ? most_steps : enabled.size()); ++i, product.at.cursor.work += 3) {
            const Index t = enabled[samples ? pick(random(), enabled.size()) : i];
            offer(t, cost(t, i, roams));
        }
        const auto kept = steps_.begin() + static_cast<std::ptrdiff_t>(std::min(most_steps, steps_.size()));
        std::partial_sort(steps_.begin(), kept, steps_.end());
        steps_.erase(kept, steps_.end());
    }

    // The most promising moves are listed first. While it roams, half of the walks take the least promising.
    void enter(Index node, Index by) {
        const size_t depth = frames_.size();
        frames_.push_back({node, by, choices_.size()});
        product.visit(node);
        const uint64_t letter = product.letter();
        const Index state = product.nodes[node].state, first = product.problem.first_move[state];
        const Index count = product.problem.first_move[state + 1] - first;
        const bool idles = depth < roaming_ && salt_ >> 20 & 1;
        const size_t turn = salt_ >> 21 & 3 ? 0 : pick(scramble(salt_ + state), count);
        for (Index i = 0; i < count; ++i) {
            const auto move = static_cast<Index>(first + (turn + (idles ? i : count - 1 - i)) % count);
            choose_steps(move, letter, depth);
            for (size_t rank = steps_.size(); rank-- > 0;) choices_.emplace_back(steps_[rank].second, move);
        }
    }

    std::optional<Lasso> covering_up_to(size_t end, Control& control) {
        const Problem& problem = product.problem;
        std::vector<Tokens> gain(problem.system.marking.size());
        Duties duties(product);
        Run loop;
        uint64_t owed = UINT64_MAX;
        size_t losing = 0;
        for (size_t start = end; start-- > 0;) {
            control.spend(16);
            const Index step = product.nodes[frames_[start + 1].node].step, node = frames_[start].node;
            if (step == none) break;
            for (auto [p, change] : problem.system.rules[step].changes) {
                losing -= gain[p] < 0;
                losing += (gain[p] += change) < 0;
            }
            owed &= problem.moves[frames_[start + 1].move].postponed;
            loop.push_back(step), duties.take(step), duties.pass(node);
            const bool closes = product.nodes[node].state == product.nodes[frames_[end].node].state;
            if (closes && !losing && !owed && duties.neglected().empty())
                return Lasso{product.path(node), Run(loop.rbegin(), loop.rend())};
        }
        return std::nullopt;
    }
};

}  // namespace petri_tss::temporal
