// Reads systems and conditions from Python, for the kernels that fire transitions.
#pragma once

#include <nanobind/nanobind.h>

#include "control.hpp"
#include "goals.hpp"
#include "system.hpp"

namespace petri_tss::firing {

namespace nb = nanobind;

inline Tokens number(nb::handle value) {
    const long long result = PyLong_AsLongLong(value.ptr());
    if (result == -1 && PyErr_Occurred()) throw nb::python_error();  // OverflowError calls for the Python engine
    return result;
}

inline Terms terms(nb::handle pairs) {
    Terms result;
    for (nb::handle pair : pairs) result.emplace_back(nb::cast<Index>(pair[0]), number(pair[1]));
    return result;
}

inline System make_system(nb::handle marking, nb::handle rules) {
    std::vector<Tokens> tokens;
    for (nb::handle count : marking) tokens.push_back(number(count));
    std::vector<Rule> all;
    for (nb::handle rule : rules) all.push_back({terms(rule[0]), terms(rule[1]), terms(rule[2]), terms(rule[3])});
    return System(std::move(tokens), std::move(all));
}

// A condition is (terms, bound) or (every, parts).
inline Index add_condition(Goals& goals, const System& system, nb::handle condition, bool rising) {
    const nb::object head = condition[0], tail = condition[1];
    if (!PyBool_Check(head.ptr())) return goals.add_leaf(terms(head), number(tail), !rising, system.places.size());
    std::vector<Index> parts;
    for (nb::handle part : tail) parts.push_back(add_condition(goals, system, part, false));
    return goals.add_junction(head.ptr() == Py_True, std::move(parts));
}

inline Goals make_goals(const System& system, nb::handle wanted) {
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

}  // namespace petri_tss::firing
