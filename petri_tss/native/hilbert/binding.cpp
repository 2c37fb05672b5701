// The Hilbert basis kernel, with the interface of tss/completion.py. It raises OverflowError rather than
// wrap.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>

#include "completion.hpp"

namespace nb = nanobind;
using namespace petri_tss::hilbert;

namespace {

size_t read_column(nb::handle number, const Vectors& vectors) {
    size_t column = nb::cast<size_t>(number);
    if (column >= vectors.width()) throw nb::index_error("no such column");
    return column;
}

Entry read_entry(nb::handle number, const Vectors& vectors) {
    Entry value = PyLong_AsLongLong(number.ptr());
    if (value == -1 && PyErr_Occurred()) throw nb::python_error();
    return vectors.checked(value);
}

Sparse read_vector(nb::handle pairs, const Vectors& vectors) {
    Sparse vector;
    for (nb::handle pair : pairs)
        vector.emplace_back(read_column(pair[0], vectors), read_entry(pair[1], vectors));
    return vector;
}

void create(Completion* self, size_t width, nb::handle known, nb::handle settled, nb::handle pivots,
            nb::handle bounds) {
    Vectors vectors(width);
    for (nb::handle vector : known) {
        size_t index = vectors.append();
        for (auto [column, value] : read_vector(vector, vectors)) vectors[index][column] = value;
    }
    std::vector<size_t> columns;
    for (nb::handle column : settled) columns.push_back(read_column(column, vectors));
    std::vector<Pivot> steps;
    for (nb::handle pivot : pivots)
        steps.push_back({read_column(pivot[0], vectors), read_vector(pivot[1], vectors)});
    std::vector<Entry> greatest(width, unbounded);
    for (auto [column, bound] : read_vector(bounds.attr("items")(), vectors)) greatest[column] = bound;
    new (self) Completion(std::move(vectors), std::move(columns), std::move(steps), std::move(greatest));
}

void run(Completion& self, nb::handle budget) {
    petri_tss::Control control(budget);
    nb::gil_scoped_release unlocked;
    self.run(control);
}

// A tuple of numbers can be in no cycle, and the collector would otherwise walk all of them again and again.
nb::object untracked(nb::object tuple) {
    PyObject_GC_UnTrack(tuple.ptr());
    return tuple;
}

nb::list solutions(const Completion& self, nb::list labels, std::optional<size_t> most) {
    constexpr Entry shared_values = 16;  // most entries are small, and their pairs are made once
    std::vector<nb::object> shared(labels.size() * shared_values);
    nb::list vectors;
    for (std::span<const Entry> entries : self.solutions(most.value_or(SIZE_MAX))) {
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        if (entries.size() > labels.size()) throw nb::index_error("too few labels");
        nb::list pairs;
        for (size_t column = 0; column < entries.size(); ++column) {
            Entry value = entries[column];
            if (value == 0) continue;
            nb::object own;
            nb::object& pair = value < shared_values ? shared[column * shared_values + value] : own;
            if (!pair.is_valid()) pair = untracked(nb::make_tuple(labels[column], value));
            pairs.append(pair);
        }
        vectors.append(untracked(nb::tuple(pairs)));
    }
    return vectors;
}

}  // namespace

NB_MODULE(_hilbert, m) {
    nb::class_<Completion>(m, "Completion")
        .def("__init__", &create)
        .def("run", &run)
        .def("solutions", &solutions, nb::arg("labels"), nb::arg("most").none());
}
