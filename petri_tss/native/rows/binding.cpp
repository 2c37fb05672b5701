// Rows of integers as text. With millions of entries, formatting them in Python takes longer than finding
// them.
#include <nanobind/nanobind.h>

#include <charconv>
#include <cstring>
#include <string>

namespace nb = nanobind;

namespace {

constexpr size_t room_for_a_word = 21;  // a sign, 19 digits and a comma

// Each row as [1,2,3], with the ASCII `separator` between rows.
nb::str json_rows(nb::tuple rows, nb::str separator) {
    std::string text;
    size_t used = 0;
    auto room = [&](size_t more) {
        if (used + more > text.size()) text.resize(2 * (used + more));
        return text.data() + used;
    };
    auto append = [&](const char* piece, size_t size) {
        std::memcpy(room(size), piece, size);
        used += size;
    };
    for (nb::handle item : rows) {
        if (used != 0) append(separator.c_str(), nb::len(separator));
        append("[", 1);
        nb::tuple row = nb::cast<nb::tuple>(item);
        for (nb::handle entry : row) {
            int overflow = 0;
            long long value = PyLong_AsLongLongAndOverflow(entry.ptr(), &overflow);
            if (overflow) {
                nb::str digits(entry);
                append(digits.c_str(), nb::len(digits));
                append(",", 1);
                continue;
            }
            if (value == -1 && PyErr_Occurred()) throw nb::python_error();
            char* start = room(room_for_a_word);
            char* end = std::to_chars(start, start + room_for_a_word, value).ptr;
            *end = ',';
            used += end + 1 - start;
        }
        used -= row.size() != 0;
        append("]", 1);
    }
    return nb::str(text.data(), used);
}

}  // namespace

NB_MODULE(_rows, m) { m.def("json_rows", &json_rows); }
