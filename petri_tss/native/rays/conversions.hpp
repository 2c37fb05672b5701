// Integers, vectors and matrices to and from Python objects.
#pragma once

#include <nanobind/nanobind.h>

#include "expressions.hpp"

namespace petri_tss {

namespace nb = nanobind;

inline nb::object owned(PyObject* object) {
    if (!object) throw nb::python_error();
    return nb::steal(object);
}

inline Integer to_integer(nb::handle number) {
    int overflow = 0;
    long long value = PyLong_AsLongLongAndOverflow(number.ptr(), &overflow);
    if (value == -1 && PyErr_Occurred()) throw nb::python_error();
    if (!overflow) return int64_t{value};
    return Integer::from_hex(nb::str(owned(PyNumber_ToBase(number.ptr(), 16))).c_str());
}

inline Vector to_vector(nb::handle pairs, Index width) {
    nb::object sequence = owned(PySequence_Tuple(pairs.ptr()));
    Vector vector;
    vector.reserve(size_t(PyTuple_GET_SIZE(sequence.ptr())));
    for (Py_ssize_t at = 0; at < PyTuple_GET_SIZE(sequence.ptr()); ++at) {
        nb::handle pair = PyTuple_GET_ITEM(sequence.ptr(), at);
        if (!PyTuple_Check(pair.ptr()) || PyTuple_GET_SIZE(pair.ptr()) != 2)
            throw nb::type_error("a sparse vector holds (index, value) pairs");
        Entry entry{nb::cast<Index>(nb::handle(PyTuple_GET_ITEM(pair.ptr(), 0))),
                    to_integer(PyTuple_GET_ITEM(pair.ptr(), 1))};
        if (entry.index >= width || (!vector.empty() && entry.index <= vector.back().index) ||
            entry.value.is_zero())
            throw nb::value_error("a sparse vector needs increasing indices within the width, and no zeros");
        vector.push_back(std::move(entry));
    }
    return vector;
}

inline Matrix to_matrix(nb::handle rows, Index width) {
    Matrix matrix{{}, width};
    for (nb::handle row : rows) matrix.rows.push_back(to_vector(row, width));
    return matrix;
}

inline nb::object to_python(const Integer& number) {
    if (number.is_small()) return owned(PyLong_FromLongLong(number.word()));
    return owned(PyLong_FromString(number.to_hex().c_str(), nullptr, 16));
}

template <class Items, class Convert>
nb::object tuple_of(Items&& items, Convert&& convert) {
    nb::object tuple = owned(PyTuple_New(Py_ssize_t(items.size())));
    Py_ssize_t next = 0;
    for (auto& item : items) PyTuple_SET_ITEM(tuple.ptr(), next++, convert(item).release().ptr());
    return tuple;
}

// Tuples of numbers cannot form a cycle, and millions of them would keep the collector busy.
inline nb::object untracked(nb::object tuple) {
    if (PyObject_GC_IsTracked(tuple.ptr())) PyObject_GC_UnTrack(tuple.ptr());
    return tuple;
}

// Makes sparse vectors that share their (index, 1) and (index, -1) pairs, which most pairs are.
class SparseTuples {
public:
    nb::object operator()(const Vector& vector) {
        if (!vector.empty()) units_.resize(std::max(units_.size(), 2 * size_t{vector.back().index} + 2));
        return untracked(tuple_of(vector, [&](const Entry& entry) {
            if (std::abs(entry.value.word()) != 1) return pair(entry);
            nb::object& unit = units_[2 * size_t{entry.index} + entry.value.is_one()];
            return unit.is_valid() ? unit : unit = pair(entry);
        }));
    }

private:
    static nb::object pair(const Entry& entry) {
        return untracked(nb::make_tuple(entry.index, to_python(entry.value)));
    }

    std::vector<nb::object> units_;
};

// Makes dense vectors that share their smaller numbers.
class DenseTuples {
public:
    explicit DenseTuples(Index width) : width_(width) {}

    nb::object operator()(const Vector& vector) {
        nb::object tuple = owned(PyTuple_New(width_));
        auto entry = vector.begin();
        for (Index column = 0; column < width_; ++column) {
            bool present = entry != vector.end() && entry->index == column;
            PyTuple_SET_ITEM(tuple.ptr(), column,
                             (present ? number((entry++)->value) : nb::object(zero_)).release().ptr());
        }
        return untracked(tuple);
    }

private:
    nb::object number(const Integer& value) {
        if (uint64_t(value.word()) >= shared_.size()) return to_python(value);
        nb::object& known = shared_[size_t(value.word())];
        return known.is_valid() ? known : known = to_python(value);
    }

    Index width_;
    const nb::object zero_ = nb::int_(0);
    std::vector<nb::object> shared_ = std::vector<nb::object>(size_t{1} << 14);
};

// (fixed vector, ((alternative, ...), ...))
inline nb::object to_python(const Form& form, SparseTuples& sparse) {
    auto alternative = [&](const Form& inner) { return to_python(inner, sparse); };
    auto choice = [&](const std::vector<Form>& alternatives) { return tuple_of(alternatives, alternative); };
    return nb::make_tuple(sparse(form.fixed), tuple_of(form.choices, choice));
}

}  // namespace petri_tss
