// The firing kernel. checker/engine/ holds its Python twin, and the protocol that both follow.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "components.hpp"
#include "loops.hpp"
#include "search.hpp"
#include "walker.hpp"

namespace nb = nanobind;
using namespace petri_tss::firing;
using petri_tss::Control;

namespace {

Tokens number(nb::handle value) {
    const long long result = PyLong_AsLongLong(value.ptr());
    if (result == -1 && PyErr_Occurred()) throw nb::python_error();  // OverflowError calls for the Python engine
    return result;
}

Terms terms(nb::handle pairs) {
    Terms result;
    for (nb::handle pair : pairs) result.emplace_back(nb::cast<Index>(pair[0]), number(pair[1]));
    return result;
}

// A condition is (terms, bound) or (every, parts).
Index add_condition(Goals& goals, const System& system, nb::handle condition, bool rising) {
    const nb::object head = condition[0], tail = condition[1];
    if (!PyBool_Check(head.ptr())) return goals.add_leaf(terms(head), number(tail), !rising, system.places.size());
    std::vector<Index> parts;
    for (nb::handle part : tail) parts.push_back(add_condition(goals, system, part, false));
    return goals.add_junction(head.ptr() == Py_True, std::move(parts));
}

Goals make_goals(const System& system, nb::handle wanted) {
    Goals goals;
    for (nb::handle goal : wanted) {
        const bool rising = nb::cast<bool>(goal[1]);
        goals.add_goal(add_condition(goals, system, goal[0], rising), rising);
    }
    return goals;
}

template <class Work>
auto unlocked(nb::handle budget, Work&& work) {
    Control control(budget);
    nb::gil_scoped_release released;
    return work(control);
}

template <class Engine>
nb::class_<Engine> bind_runner(nb::module_& module, const char* name) {
    return nb::class_<Engine>(module, name).def("run", [](Engine& self, uint64_t work, nb::handle budget) {
        return unlocked(budget, [&](Control& control) { return self.run(work, control); });
    });
}

template <class Engine>
nb::class_<Engine> bind_search(nb::module_& module, const char* name) {
    return bind_runner<Engine>(module, name)
        .def_prop_ro("finished", &Engine::finished)
        .def_prop_ro("states", [](const Engine& self) { return self.store.size(); })
        .def_prop_ro("bytes", [](const Engine& self) { return self.store.bytes(); });
}

}  // namespace

NB_MODULE(_firing, module) {
    nb::set_leak_warnings(false);
    const auto keeps_system = nb::keep_alive<1, 2>();

    nb::class_<System>(module, "System").def("__init__", [](System* self, nb::handle marking, nb::handle rules) {
        std::vector<Tokens> tokens;
        for (nb::handle count : marking) tokens.push_back(number(count));
        std::vector<Rule> all;
        for (nb::handle rule : rules) all.push_back({terms(rule[0]), terms(rule[1]), terms(rule[2]), terms(rule[3])});
        new (self) System(std::move(tokens), std::move(all));
    });

    bind_runner<Walker>(module, "Walker")
        .def("__init__", [](Walker* self, const System& system, nb::handle goals) {
            new (self) Walker(system, make_goals(system, goals));
        }, keeps_system)
        .def("retire", &Walker::retire)
        .def("follow", [](Walker& self, nb::handle counts, Index goal, uint64_t work, nb::handle budget) {
            const Terms advice = terms(counts);
            return unlocked(budget, [&](Control& control) { return self.follow(advice, goal, work, control); });
        })
        .def("wander", [](Walker& self, size_t steps, nb::handle budget) {
            return unlocked(budget, [&](Control& control) { return self.wander(steps, control); });
        });

    bind_search<Search>(module, "Search")
        .def("__init__", [](Search* self, const System& system, nb::handle goals, bool directed) {
            new (self) Search(system, make_goals(system, goals), directed);
        }, keeps_system)
        .def("retire", &Search::retire);

    bind_search<Components>(module, "Components").def(nb::init<const System&, std::vector<Run>>(), keeps_system);

    bind_search<Loops>(module, "Loops")
        .def("__init__", [](Loops* self, const System& system, nb::handle growth, std::optional<Index> gate) {
            new (self) Loops(system, terms(growth), gate);
        }, keeps_system, nb::arg("system"), nb::arg("growth"), nb::arg("gate").none());
}
