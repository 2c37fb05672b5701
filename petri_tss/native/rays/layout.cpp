#include "layout.hpp"

#include <cstring>
#include <stdexcept>

namespace petri_tss {
namespace {

constexpr uint64_t eight_digits = 100'000'000;

// The eight digits of a number below 10^8, the first in the lowest byte. Halves all the groups at once.
uint64_t digit_bytes(uint64_t number) {
    uint64_t fours = number / 10'000 | (number % 10'000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
    uint64_t twos = hundreds + ((fours - 100 * hundreds) << 16);
    uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f;
    return tens + ((twos - 10 * tens) << 8);
}

// Writes eight bytes, of which the digits after the `skipped` ones count.
char* put_digits(char* end, uint64_t digits, int skipped) {
    digits = (digits + 0x3030303030303030) >> 8 * skipped;
    for (int i = 0; i < 8; ++i) end[i] = char(digits >> 8 * i);
    return end + 8 - skipped;
}

char* put_decimal(char* end, uint64_t size) {
    if (size >= eight_digits)
        return put_digits(put_decimal(end, size / eight_digits), digit_bytes(size % eight_digits), 0);
    uint64_t digits = digit_bytes(size);
    return put_digits(end, digits, std::countr_zero(digits | uint64_t{1} << 56) / 8);
}

// Copies `half` to twice `half` bytes as two pieces of a fixed size that may overlap, which needs no call.
template <size_t half>
void copy_ends(char* to, const char* from, size_t size) {
    std::memcpy(to, from, half);
    std::memcpy(to + size - half, from + size - half, half);
}

}  // namespace

Layout::Pattern Layout::pattern(const Pieces& pieces) {
    constexpr std::string_view fields[] = {"", "number", "name", "value", "total"};
    Pattern result;
    for (const auto& [literal, field] : pieces) {
        auto known = std::ranges::find(fields, field);
        if (known == std::end(fields)) throw std::invalid_argument("no such field: " + field);
        result.emplace_back(literal, Field(known - fields));
    }
    return result;
}

inline char* Writer::room(size_t more) {
    if (used_ + more > bytes_.size()) [[unlikely]]
        bytes_.resize(used_ + more + (64 << 10));  // the capacity doubles, and only this much is cleared
    return bytes_.data() + used_;
}

inline void Writer::append(const std::string& piece) {
    size_t size = piece.size();
    if (size == 0) return;
    char* end = room(size + 1);
    if (size < 4) {  // a string ends in a zero byte, which may be read
        std::memcpy(end, piece.data(), 2);
        end[size - 1] = piece.back();
    } else if (size <= 8) {
        copy_ends<4>(end, piece.data(), size);
    } else if (size <= 16) {
        copy_ends<8>(end, piece.data(), size);
    } else {
        std::memcpy(end, piece.data(), size);
    }
    used_ += size;
}

inline void Writer::append(const Integer& number) {
    if (!number.is_small()) [[unlikely]]
        return append(number.to_decimal());
    char* end = room(32);
    if (uint64_t(number.word()) < 10) {
        *end = char('0' + number.word());
        ++used_;
        return;
    }
    *end = '-';
    end = put_decimal(end + (number.word() < 0), uint64_t(std::abs(number.word())));
    used_ = size_t(end - bytes_.data());
}

void Writer::fill_in(const Layout::Pattern& pattern, const Integer& number, const Integer& total) {
    using Field = Layout::Field;
    filled_.resize(1);
    filled_[0].first.clear();
    for (const auto& [literal, field] : pattern) {
        filled_.back().first += literal;
        if (field == Field::name || field == Field::value) {
            filled_.back().second = field;
            filled_.emplace_back();
        } else if (field != Field::none) {
            size_t start = used_;
            append(field == Field::number ? number : total);
            filled_.back().first += text().substr(start);
            used_ = start;
        }
    }
    filled_.back().second = Field::none;
}

inline void Writer::write_entry(const Layout& layout, Index index, const Integer& value) {
    for (const auto& [literal, field] : filled_) {
        append(literal);
        if (field == Layout::Field::name) append(layout.names.at(index));
        if (field == Layout::Field::value) append(value);
    }
}

void Writer::write(const Layout& layout, const Vector& vector, size_t number) {
    const Integer zero, count = int64_t(number);
    Integer total;
    if (!layout.factors.empty())
        for (const Entry& entry : vector) total = total + layout.factors.at(entry.index) * entry.value;
    if (!layout.modulus.is_zero()) total = total - total / layout.modulus * layout.modulus;

    fill_in(layout.head, count, total);
    append(filled_[0].first);
    fill_in(layout.entry, count, total);
    filled_.back().first += layout.between;
    if (layout.dense_width) {
        auto next = vector.begin();
        for (Index index = 0; index < layout.dense_width; ++index)
            write_entry(layout, index, next != vector.end() && next->index == index ? (next++)->value : zero);
    } else {
        for (const Entry& entry : vector) write_entry(layout, entry.index, entry.value);
    }
    if (layout.dense_width || !vector.empty()) used_ -= layout.between.size();
    fill_in(layout.tail, count, total);
    append(filled_[0].first);
}

}  // namespace petri_tss
