// Dense rows of integers, from text. Reading millions of zeros in Python takes longer than solving the
// system.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>

namespace nb = nanobind;

namespace {

constexpr int most_digits = 18;

bool is_blank(char letter) { return letter == ' ' || letter == '\t' || letter == '\r'; }

// Appends the line's non-zero entries as (column, value). Returns how many it has in all, or -1 for a word
// that is no plain integer.
int64_t read_line(std::string_view line, nb::list& row) {
    int64_t column = 0;
    for (auto at = line.begin(); at != line.end();) {
        if (is_blank(*at)) {
            ++at;
            continue;
        }
        bool negative = *at == '-';
        int64_t size = 0;
        int digits = 0;
        for (at += negative; at != line.end() && !is_blank(*at); ++at) {
            if (*at < '0' || *at > '9' || ++digits > most_digits) return -1;
            size = 10 * size + (*at - '0');
        }
        if (digits == 0) return -1;
        if (size != 0) row.append(nb::make_tuple(column, negative ? -size : size));
        ++column;
    }
    return column;
}

nb::object sparse_rows(std::string_view text, int64_t width) {
    nb::list rows;
    while (!text.empty()) {
        std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(text.size(), line.size() + 1));
        nb::list row;
        int64_t entries = read_line(line, row);
        if (entries == 0) continue;
        if (entries != width) return nb::none();
        rows.append(nb::tuple(row));
    }
    return nb::tuple(rows);
}

}  // namespace

NB_MODULE(_rows, m) {
    m.def("sparse_rows", &sparse_rows,
          "A sparse row for each line that is not blank; None unless each has `width` short integers.");
}
