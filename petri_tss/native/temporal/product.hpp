// The product of a net and an automaton, as far as it is explored.
#pragma once

#include "firing/goals.hpp"
#include "firing/store.hpp"
#include "graph.hpp"

namespace petri_tss::temporal {

// It needs the atoms `yes` to be true, and `no` to be false. Only a `recurring` move can be on an accepting cycle.
struct Move {
    uint64_t yes, no, postponed;
    Index target;
    bool recurring, timeless;

    bool allows(uint64_t letter) const { return (letter & (yes | no)) == yes; }
};

struct Problem {
    const System& system;
    Goals goals;
    std::vector<Index> atoms;     // nodes of `goals`
    std::vector<uint64_t> fires;  // for each transition, the atoms that it makes true by firing
    std::vector<Move> moves;
    std::vector<Index> first_move;  // of each state, and then their number
    std::vector<Run> events_of;     // for each transition, the fair events that it is in
    std::vector<bool> strong;       // for each fair event
};

class Product {
public:
    const Problem& problem;
    Store store;
    Position at;
    std::deque<Node> nodes{{0, 0, none, none, none}};
    std::deque<Edge> edges;  // the recurring ones

    explicit Product(const Problem& of) : problem(of), store(of.system), at(of.system, of.goals) {}

    size_t bytes() const { return store.bytes() + nodes.size() * (sizeof(Node) + 8) + edges.size() * sizeof(Edge); }

    void visit(Index node) {
        store.visit(nodes[node].marking, at.cursor, [&](Index p, Tokens now) { at.set(p, now); });
    }

    // The atoms that are true of the visited marking.
    uint64_t letter() {
        uint64_t truths = 0;
        for (size_t atom = 0; atom < problem.atoms.size(); ++atom, ++at.cursor.work)
            truths |= uint64_t{at.goals.nodes[problem.atoms[atom]].distance == 0} << atom;
        return truths;
    }

    bool allows(Index move, uint64_t letter, Index step) const {
        return problem.moves[move].allows(step == none ? letter : letter | problem.fires[step]);
    }

    // The marking that a step leads to from the visited node.
    Index after(Index node, Index step, Control& control) {
        if (step == none) return nodes[node].marking;
        const auto [marking, fresh] = store.step(at.cursor, step, control);
        if (fresh) first_node_.push_back(none);
        return marking;
    }

    // Adds an edge, and says whether its target is new. If so, that is the last node.
    bool link(Index source, Index step, Index move, Index marking) {
        const Index state = problem.moves[move].target;
        Index target = first_node_[marking];
        while (target != none && nodes[target].state != state) target = nodes[target].sibling;
        const bool fresh = target == none;
        if (fresh) {
            if (nodes.size() >> 31) throw std::bad_alloc();  // nodes are numbered in 32 bits
            target = static_cast<Index>(nodes.size());
            nodes.push_back({marking, state, std::exchange(first_node_[marking], target), source, step});
        }
        if (problem.moves[move].recurring) edges.push_back({source, target, step, move});
        at.cursor.work += 20;
        return fresh;
    }

    Run path(Index node) const {
        Run run;
        for (; node != 0; node = nodes[node].parent)
            if (nodes[node].step != none) run.push_back(nodes[node].step);
        std::reverse(run.begin(), run.end());
        return run;
    }

private:
    std::vector<Index> first_node_{0};  // of each marking
};

}  // namespace petri_tss::temporal
