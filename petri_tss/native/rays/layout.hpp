// Vectors as text, by patterns. With millions of entries, formatting in Python takes longer than solving.
#pragma once

#include <charconv>
#include <cstring>
#include <stdexcept>
#include <string>

#include "sparse.hpp"

namespace petri_tss {

class Text {
public:
    void append(std::string_view piece) {
        char* end = room(piece.size());
        if (piece.size() == 1)
            *end = piece[0];
        else
            std::memcpy(end, piece.data(), piece.size());
        used_ += piece.size();
    }

    void append(const Integer& number) {
        constexpr size_t longest = 20;  // a sign and 19 digits
        if (!number.is_small()) return append(std::string_view(number.to_decimal()));
        char* end = room(longest);
        used_ += size_t(std::to_chars(end, end + longest, number.word()).ptr - end);
    }

    std::string_view view() const { return {bytes_.data(), used_}; }

private:
    char* room(size_t more) {
        if (used_ + more > bytes_.size()) bytes_.resize(2 * (used_ + more));
        return bytes_.data() + used_;
    }

    std::string bytes_;
    size_t used_ = 0;
};

enum class Field { none, number, name, value, total };
using Pieces = std::vector<std::pair<std::string, std::string>>;  // literal text, then a field's name or ""
using Pattern = std::vector<std::pair<std::string, Field>>;

inline Pattern pattern(const Pieces& pieces) {
    constexpr std::string_view names[] = {"", "number", "name", "value", "total"};
    Pattern result;
    for (const auto& [literal, field] : pieces) {
        auto known = std::ranges::find(names, field);
        if (known == std::end(names)) throw std::invalid_argument("no such field: " + field);
        result.emplace_back(literal, Field(known - names));
    }
    return result;
}

// The twin of `Layout` in tss/listing.py, which explains the members.
struct Layout {
    Pattern head, entry, between, tail;
    std::vector<std::string> names;
    Index dense_width;
    std::vector<Integer> factors;
    Integer modulus;

    void write(const Vector& vector, size_t number, Text& text) const {
        Integer total, zero;
        if (!factors.empty())
            for (const Entry& term : vector) total = total + factors.at(term.index) * term.value;
        if (!modulus.is_zero()) total = total - total / modulus * modulus;
        auto fill = [&](const Pattern& pieces, Index index, const Integer& value) {
            for (const auto& [literal, field] : pieces) {
                if (!literal.empty()) text.append(std::string_view(literal));
                if (field == Field::value) text.append(value);
                if (field == Field::name) text.append(std::string_view(names.at(index)));
                if (field == Field::number) text.append(Integer(int64_t(number)));
                if (field == Field::total) text.append(total);
            }
        };
        fill(head, 0, zero);
        auto next = vector.begin();
        for (Index place = 0; place < (dense_width ? dense_width : vector.size()); ++place) {
            if (place) fill(between, 0, zero);
            if (dense_width && (next == vector.end() || next->index != place)) {
                fill(entry, place, zero);
            } else {
                fill(entry, next->index, next->value);
                ++next;
            }
        }
        fill(tail, 0, zero);
    }
};

}  // namespace petri_tss
