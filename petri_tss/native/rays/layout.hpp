// Vectors as text, by patterns. With millions of entries, formatting in Python takes longer than solving.
#pragma once

#include <string>

#include "sparse.hpp"

namespace petri_tss {

using Pieces = std::vector<std::pair<std::string, std::string>>;  // literal text, then a field's name or ""

// The twin of `Layout` in tss/listing.py, which explains the members.
struct Layout {
    enum class Field { none, number, name, value, total };
    using Pattern = std::vector<std::pair<std::string, Field>>;
    static Pattern pattern(const Pieces& pieces);

    Pattern head, entry;
    std::string between;
    Pattern tail;
    std::vector<std::string> names;
    Index dense_width;
    std::vector<Integer> factors;
    Integer modulus;
};

// Collects the text of vectors.
class Writer {
public:
    void write(const Layout& layout, const Vector& vector, size_t number);
    std::string_view text() const { return {bytes_.data(), used_}; }

private:
    void fill_in(const Layout::Pattern& pattern, const Integer& number, const Integer& total);
    void write_entry(const Layout& layout, Index index, const Integer& value);
    void append(const std::string& piece);
    void append(const Integer& number);
    char* room(size_t more);

    Layout::Pattern filled_;  // a pattern with no fields but an entry's own
    std::string bytes_;
    size_t used_ = 0;
};

}  // namespace petri_tss
