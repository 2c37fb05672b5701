// Conditions on the marking, kept evaluated as it changes. A node's distance is 0 where it is true.
#pragma once

#include <map>

#include "system.hpp"

namespace petri_tss::firing {

class Goals {
public:
    struct Node {
        Terms terms;  // a leaf says: the weighted sum is at least `bound`
        Tokens bound = 0, sum = 0, distance = 0;
        std::vector<Index> parts, parents, goals;
        Index nearest = none;  // of a disjunction: the part that gives it its distance
        size_t scan = 0;
        bool leaf = false, every = false;
    };

    std::vector<Node> nodes;  // parts come before their parents
    std::vector<Index> roots;
    uint64_t work = 0;

    Index add_leaf(Terms terms, Tokens bound, bool shared, size_t place_count) {
        Tokens total = 0;
        for (auto [p, weight] : terms) {
            if (p >= place_count) throw std::out_of_range("no such place");
            total = within(total + std::abs(within(weight, most_weight)), most_weight);
        }
        within(bound, most_tokens * most_weight);
        const auto fresh = static_cast<Index>(nodes.size());
        if (shared)
            if (auto [known, added] = leaves_.try_emplace({terms, bound}, fresh); !added) return known->second;
        Node& node = nodes.emplace_back();
        node.terms = std::move(terms), node.bound = bound, node.leaf = true;
        return fresh;
    }

    Index add_junction(bool every, std::vector<Index> parts) {
        Node& node = nodes.emplace_back();
        node.parts = std::move(parts), node.every = every;
        return static_cast<Index>(nodes.size() - 1);
    }

    // A rising goal is a leaf of its own whose bound moves past each value reached.
    void add_goal(Index root, bool rising) {
        roots.push_back(root);
        rising_.push_back(rising);
        open_.push_back(true);
    }

    bool is_open(Index goal) const { return open_[goal]; }
    bool is_rising(Index goal) const { return rising_[goal]; }
    Tokens distance(Index goal) const { return nodes[roots[goal]].distance; }

    void retire(Index goal) {
        stale_ |= open_.at(goal);
        open_[goal] = false;
    }

    // Evaluates the open goals afresh, and stops following the others.
    void link(const std::vector<Tokens>& tokens) {
        leaves_.clear();
        watchers_.assign(tokens.size(), {});
        std::vector<bool> used(nodes.size());
        for (Node& node : nodes) node.parents.clear(), node.goals.clear();
        for (Index goal = 0; goal < roots.size(); ++goal)
            if (open_[goal]) used[roots[goal]] = true, nodes[roots[goal]].goals.push_back(goal);
        for (size_t n = nodes.size(); n-- > 0;)
            if (used[n])
                for (Index part : nodes[n].parts) used[part] = true;
        for (Index n = 0; n < nodes.size(); ++n) {
            if (!used[n]) continue;
            Node& node = nodes[n];
            node.sum = 0;
            for (auto [p, weight] : node.terms) node.sum += weight * tokens[p], watchers_[p].emplace_back(n, weight);
            for (Index part : node.parts) nodes[part].parents.push_back(n), node.sum += nodes[part].distance;
            node.distance = node.leaf ? gap(node) : node.every ? node.sum : nearest(node, 0);
            if (node.distance == 0) touched_.push_back(n);
        }
        stale_ = false, linked_at_ = work;
    }

    void tidy(const std::vector<Tokens>& tokens) {
        if (stale_ && work - linked_at_ > 200 * (nodes.size() + tokens.size())) link(tokens);
    }

    void shift(Index p, Tokens change) {
        work += 2 * watchers_[p].size();
        for (auto [n, weight] : watchers_[p]) {
            nodes[n].sum += weight * change;
            update(n, gap(nodes[n]));
        }
    }

    // Calls reached(goal) for each open goal that is true now, then retires or raises it.
    template <class Reached>
    void collect(Reached&& reached) {
        for (Index n : touched_)
            for (Index goal : nodes[n].goals) {
                if (nodes[n].distance != 0 || !open_[goal]) continue;
                reached(goal);
                if (rising_[goal])
                    nodes[n].bound = nodes[n].sum + 1, nodes[n].distance = 1;
                else
                    retire(goal);
            }
        touched_.clear();
    }

private:
    static constexpr Tokens far = Tokens{1} << 30;
    std::map<std::pair<Terms, Tokens>, Index> leaves_;
    std::vector<Terms> watchers_;
    std::vector<Index> touched_;
    std::vector<bool> rising_, open_;
    bool stale_ = false;
    uint64_t linked_at_ = 0;

    static Tokens gap(const Node& leaf) { return std::clamp<Tokens>(leaf.bound - leaf.sum, 0, far); }

    // The least distance of a part. The scan goes on from the last nearest part, and stops at one as near as `floor`.
    Tokens nearest(Node& node, Tokens floor) {
        Tokens least = node.parts.empty() ? far : INT64_MAX;
        const size_t count = node.parts.size();
        for (size_t left = count, i = node.scan; left-- > 0 && least > floor; i = i + 1 == count ? 0 : i + 1, ++work)
            if (nodes[node.parts[i]].distance < least) least = nodes[node.parts[i]].distance, node.scan = i;
        node.nearest = count ? node.parts[node.scan] : none;
        return least;
    }

    void update(Index n, Tokens now) {
        const Tokens before = std::exchange(nodes[n].distance, now);
        if (before == now) return;
        if (now == 0 && !nodes[n].goals.empty()) touched_.push_back(n);
        work += 3 * nodes[n].parents.size();
        for (Index above : nodes[n].parents) {
            Node& parent = nodes[above];
            if (parent.every)
                update(above, parent.distance + now - before);
            else if (now < parent.distance)
                parent.nearest = n, update(above, now);
            else if (now > parent.distance && parent.nearest == n)
                update(above, nearest(parent, parent.distance));
        }
    }
};

// A marking with its enabled transitions and its goals.
struct Position {
    Cursor cursor;
    Goals goals;

    Position(const System& system, Goals wanted) : cursor(system), goals(std::move(wanted)) {
        goals.link(cursor.tokens);
    }

    uint64_t work() const { return cursor.work + goals.work; }

    void set(Index p, Tokens now) {
        goals.shift(p, now - cursor.tokens[p]);
        cursor.set(p, now);
    }

    void fire(Index t) {
        cursor.outcome(t, [&](Index p, Tokens now) { set(p, now); });
    }

    Tokens distance_after(Index t, Index goal) {
        cursor.outcome(t, [&](Index p, Tokens now) { goals.shift(p, now - cursor.tokens[p]); });
        const Tokens distance = goals.distance(goal);
        cursor.outcome(t, [&](Index p, Tokens now) { goals.shift(p, cursor.tokens[p] - now); });
        return distance;
    }
};

// A run, and for each goal met on it the number of steps to it.
using Finding = std::pair<Run, std::vector<std::pair<Index, size_t>>>;

}  // namespace petri_tss::firing
