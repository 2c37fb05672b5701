// The firing kernel. checker/engine/ holds its Python twin, and the protocol that both follow.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "components.hpp"
#include "loops.hpp"
#include "reading.hpp"
#include "search.hpp"
#include "walker.hpp"

namespace nb = nanobind;
using namespace petri_tss::firing;
using petri_tss::Control;

namespace {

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
    const auto keeps_system = nb::keep_alive<1, 2>();

    nb::class_<System>(module, "System").def("__init__", [](System* self, nb::handle marking, nb::handle rules) {
        new (self) System(make_system(marking, rules));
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
