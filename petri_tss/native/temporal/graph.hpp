// The explored part of a product, and its strongly connected components.
#pragma once

#include <deque>
#include <numeric>

#include "control.hpp"
#include "firing/system.hpp"

namespace petri_tss::temporal {

using namespace firing;

struct Node {
    Index marking, state;
    Index sibling;       // another node with this marking
    Index parent, step;  // how it was first reached
};

// `step` is a transition, or `none` at a deadlock.
struct Edge {
    Index source, target, step, move;
};

using Edges = std::vector<Edge>;

// Some edges, ordered by their sources. Nodes are numbered afresh, so that the cost follows the edges alone.
class Subgraph {
public:
    // `numbers` has `none` for each node of the product, and has it again once this is destroyed.
    template <class Range>
    Subgraph(const Range& edges, std::vector<Index>& numbers, Control& control)
        : numbers_(numbers), control_(control) {
        control.reserve(3 * edges.size() * sizeof(Edge));
        for (const Edge& edge : edges) control.spend(1), number(edge.target), ++first_[number(edge.source)];
        first_.push_back(0);
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
        edges_.resize(edges.size());
        for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge)
            control.spend(1), edges_[--first_[numbers_[edge->source]]] = *edge;
    }

    Subgraph(const Subgraph&) = delete;

    ~Subgraph() {
        for (Index node : nodes_) numbers_[node] = none;
    }

    // The edges inside each component in which their `marks` together have every bit.
    template <class Marks>
    std::vector<Edges> components(Marks&& marks) const {
        const std::vector<Index> root = roots();
        auto root_of = [&](Index node) { return root[numbers_[node]]; };
        auto inside = [&](const Edge& edge) { return control_.spend(1), root_of(edge.source) == root_of(edge.target); };
        std::vector<uint64_t> met(nodes_.size());
        for (const Edge& edge : edges_)
            if (inside(edge)) met[root_of(edge.source)] |= marks(edge);
        std::vector<Edges> found;
        std::vector<Index> slot(nodes_.size(), none);
        for (const Edge& edge : edges_) {
            const Index own = root_of(edge.source);
            if (met[own] != UINT64_MAX || !inside(edge)) continue;
            if (slot[own] == none) slot[own] = static_cast<Index>(found.size()), found.emplace_back();
            found[slot[own]].push_back(edge);
        }
        return found;
    }

    // A shortest path that ends in a wanted edge. There must be one.
    template <class Wanted>
    Edges path(Index start, Wanted&& wanted) const {
        std::vector<const Edge*> reached_by(nodes_.size());
        std::vector<Index> queue{numbers_[start]};
        for (size_t next = 0;; ++next)
            for (size_t i = first_[queue.at(next)]; i < first_[queue[next] + 1]; ++i) {
                const Edge& edge = edges_[i];
                control_.spend(4);
                if (wanted(edge)) {
                    Edges found{edge};
                    while (found.back().source != start) found.push_back(*reached_by[numbers_[found.back().source]]);
                    std::reverse(found.begin(), found.end());
                    return found;
                }
                const Index target = numbers_[edge.target];
                if (edge.target != start && !reached_by[target]) reached_by[target] = &edge, queue.push_back(target);
            }
    }

private:
    std::vector<Index>& numbers_;
    Control& control_;
    std::vector<Index> nodes_;
    std::vector<size_t> first_;
    Edges edges_;

    Index number(Index node) {
        if (numbers_[node] == none)
            numbers_[node] = static_cast<Index>(nodes_.size()), nodes_.push_back(node), first_.push_back(0);
        return numbers_[node];
    }

    // For each node, the one that stands for its component, by Tarjan's search.
    std::vector<Index> roots() const {
        struct Frame {
            Index node, low;
            size_t next;
        };
        std::vector<Index> root(nodes_.size(), none), order(nodes_.size(), none), unsettled;
        std::vector<Frame> frames;
        Index clock = 0;
        auto enter = [&](Index node) {
            frames.push_back({node, order[node] = clock++, first_[node]});
            unsettled.push_back(node);
        };
        for (Index start = 0; start < nodes_.size(); ++start) {
            if (order[start] == none) enter(start);
            while (!frames.empty()) {
                control_.spend(2);
                if (Frame& frame = frames.back(); frame.next < first_[frame.node + 1]) {
                    const Index target = numbers_[edges_[frame.next++].target];
                    if (order[target] == none)
                        enter(target);
                    else if (root[target] == none)
                        frame.low = std::min(frame.low, order[target]);
                    continue;
                }
                const Frame left = frames.back();
                frames.pop_back();
                if (left.low < order[left.node])
                    frames.back().low = std::min(frames.back().low, left.low);
                else
                    for (; root[left.node] == none; unsettled.pop_back()) root[unsettled.back()] = left.node;
            }
        }
        return root;
    }
};

}  // namespace petri_tss::temporal
