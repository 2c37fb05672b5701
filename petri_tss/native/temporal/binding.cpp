// The kernel for temporal logic. checker/temporal/ holds its Python twin, and the protocol that both follow.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "firing/reading.hpp"
#include "searches.hpp"

namespace nb = nanobind;
using namespace petri_tss::temporal;
using petri_tss::Control;

namespace {

// A type of its own, since the firing kernel has bound `System`.
struct OwnSystem : System {};

void read_atoms(Problem& problem, nb::handle conditions, nb::handle events) {
    for (nb::handle condition : conditions)
        problem.atoms.push_back(add_condition(problem.goals, problem.system, condition, false));
    if (problem.atoms.size() > 64) throw std::invalid_argument("a letter has 64 atoms at most");
    // One goal that is never met keeps all the atoms evaluated.
    std::vector<Index> parts = problem.atoms;
    parts.push_back(problem.goals.add_junction(false, {}));
    problem.goals.add_goal(problem.goals.add_junction(true, std::move(parts)), false);
    problem.fires = nb::cast<std::vector<uint64_t>>(events);
    if (problem.fires.size() != problem.system.rules.size()) throw std::invalid_argument("a transition is missing");
}

void read_automaton(Problem& problem, nb::handle states) {
    auto bits = [](nb::handle value) { return nb::cast<uint64_t>(value); };
    for (nb::handle moves : states) {
        problem.first_move.push_back(static_cast<Index>(problem.moves.size()));
        for (nb::handle move : moves)
            problem.moves.push_back({bits(move[0]), bits(move[1]), bits(move[2]), nb::cast<Index>(move[3]),
                                     nb::cast<bool>(move[4]), nb::cast<bool>(move[5])});
    }
    problem.first_move.push_back(static_cast<Index>(problem.moves.size()));
}

void read_fairness(Problem& problem, nb::handle fairness) {
    problem.events_of.resize(problem.system.rules.size());
    for (nb::handle each : fairness) {
        for (Index t : nb::cast<Run>(each[0])) problem.events_of.at(t).push_back(static_cast<Index>(problem.strong.size()));
        problem.strong.push_back(nb::cast<bool>(each[1]));
    }
}

template <class Explorer>
nb::class_<Explorer> bind_explorer(nb::module_& module, const char* name) {
    return nb::class_<Explorer>(module, name)
        .def("run", [](Explorer& self, uint64_t work, nb::handle budget) {
            return unlocked(budget, [&](Control& control) { return self.run(work, control); });
        })
        .def_prop_ro("finished", [](const Explorer& self) { return self.finished(); })
        .def_prop_ro("work", [](const Explorer& self) { return self.product.at.work(); })
        .def_prop_ro("states", [](const Explorer& self) { return self.product.store.size(); })
        .def_prop_ro("bytes", [](const Explorer& self) { return self.product.bytes(); });
}

}  // namespace

NB_MODULE(_temporal, module) {
    const auto keeps_first = nb::keep_alive<1, 2>();

    nb::class_<OwnSystem>(module, "System").def("__init__", [](OwnSystem* self, nb::handle marking, nb::handle rules) {
        new (self) OwnSystem{make_system(marking, rules)};
    });

    nb::class_<Problem>(module, "Problem").def("__init__", [](Problem* self, const OwnSystem& system, nb::handle conditions,
                                                              nb::handle fires, nb::handle automaton, nb::handle fairness) {
        Problem problem{system, {}, {}, {}, {}, {}, {}, {}};
        read_atoms(problem, conditions, fires);
        read_automaton(problem, automaton);
        read_fairness(problem, fairness);
        new (self) Problem(std::move(problem));
    }, keeps_first);

    bind_explorer<Search>(module, "Search")
        .def(nb::init<const Problem&, std::optional<Run>>(), keeps_first, nb::arg("problem"), nb::arg("visible").none());

    bind_explorer<Walk>(module, "Walk")
        .def(nb::init<const Problem&, uint64_t, size_t, Run>(), keeps_first)
        .def("covering", [](Walk& self, nb::handle budget) {
            return unlocked(budget, [&](Control& control) { return self.covering(control); });
        });
}
