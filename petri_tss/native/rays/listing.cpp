#include "listing.hpp"

#include <thread>

namespace petri_tss {
namespace {

// A number's first byte is its value, or else says how many bytes follow: the further from the middle, the
// more. The outermost two announce a count and that many hexadecimal digits. A negative number is the
// complement of its size's code. So no code starts another, and codes compare as their numbers do.
constexpr int zero_byte = 128, largest_in_a_byte = 118, unbounded_byte = 255;
constexpr size_t longest_word = 9;

uint64_t big_endian(const char* bytes) {
    uint64_t word = 0;
    for (int i = 0; i < 8; ++i) word |= uint64_t{uint8_t(bytes[i])} << (56 - 8 * i);
    return word;
}

// This and get_word may touch the eight bytes after the first.
inline void put_word(char*& code, int64_t value) {
    uint64_t size = uint64_t(std::abs(value)), flip = uint64_t(value >> 63);
    if (size <= largest_in_a_byte) {
        *code++ = char((zero_byte + size) ^ flip);
        return;
    }
    int length = (int(std::bit_width(size)) + 7) / 8;
    uint64_t bytes = size << (64 - 8 * length) ^ flip;
    char* end = code;
    *end++ = char(uint64_t(zero_byte + largest_in_a_byte + length) ^ flip);
    for (int i = 0; i < 8; ++i) end[i] = char(bytes >> (56 - 8 * i));
    code = end + length;
}

void put_unbounded(char*& code, const Integer& value) {
    int flip = value.sign() < 0 ? 255 : 0;
    std::string digits = abs(value).to_hex();
    *code++ = char(unbounded_byte ^ flip);
    put_word(code, value.sign() * int64_t(digits.size()));
    for (char digit : digits) *code++ = char(digit ^ flip);
}

inline void put_number(char*& code, const Integer& value) {
    value.is_small() ? put_word(code, value.word()) : put_unbounded(code, value);
}

inline int64_t get_word(const char*& code) {
    int64_t flip = uint8_t(*code) < zero_byte ? -1 : 0;
    int64_t size = uint8_t(*code++ ^ flip) - zero_byte;
    if (int64_t length = size - largest_in_a_byte; length > 0) {
        size = int64_t((big_endian(code) ^ uint64_t(flip)) >> (64 - 8 * length));
        code += length;
    }
    return (size ^ flip) - flip;
}

Integer get_unbounded(const char*& code) {
    int flip = *code++ ? 0 : 255;
    std::string text = flip ? "-0x" : "0x";
    for (int64_t length = std::abs(get_word(code)); length > 0; --length) text += char(*code++ ^ flip);
    return Integer::from_hex(text);
}

inline Integer get_number(const char*& code) {
    return *code == 0 || uint8_t(*code) == unbounded_byte ? get_unbounded(code) : get_word(code);
}

}  // namespace

void Listing::add(const Vector& vector) {
    size_t most = 2 * longest_word * (vector.size() + 1);
    for (const Entry& entry : vector)
        if (!entry.value.is_small()) most += 1 + entry.value.to_hex().size();
    if (pages_.empty() || used_ + most > pages_.back().size()) {
        pages_.emplace_back(4 * most + (size_t{4096} << std::min<size_t>(pages_.size(), 8)));
        used_ = 0;
    }
    char *begin = pages_.back().data() + used_, *code = begin;
    if (order_ == Order::by_size) {
        put_word(code, int64_t(vector.size()));
        Index previous = 0;
        for (const Entry& entry : vector) {
            put_word(code, entry.index - previous);
            previous = entry.index;
        }
        for (const Entry& entry : vector) put_number(code, entry.value);
    } else {
        for (const Entry& entry : vector) {
            // An earlier unknown weighs more, upward or downward by its sign. Zero ends the vector.
            int64_t weight = entry.value.sign() * int64_t{width - entry.index};
            put_word(code, order_ == Order::as_dense ? weight : int64_t{entry.index} + 1);
            put_number(code, entry.value);
        }
        put_word(code, 0);
    }
    std::fill_n(code, 8, 0);
    rows_.push_back({big_endian(begin), std::string_view(begin, code)});
    used_ += size_t(code - begin);
    entries_ += vector.size();
}

void Listing::read(size_t row, Vector& vector) const {
    const char* code = rows_[row].bytes.data();
#ifdef __GNUC__
    if (row + 4 < rows_.size()) {  // sorting has scattered the rows
        __builtin_prefetch(rows_[row + 4].bytes.data());
        __builtin_prefetch(&rows_[row + 4].bytes.back());
    }
#endif
    if (order_ == Order::by_size) {
        vector.resize(size_t(get_word(code)));
        Index index = 0;
        for (Entry& entry : vector) entry.index = index += Index(get_word(code));
        for (Entry& entry : vector) entry.value = get_number(code);
        return;
    }
    vector.clear();
    while (Index place = Index(std::abs(get_word(code)))) {
        Entry& entry = vector.emplace_back();
        entry.index = order_ == Order::as_dense ? width - place : place - 1;
        entry.value = get_number(code);
    }
}

void Listing::sort(size_t kept, unsigned threads) {
    if (threads > 1 && rows_.size() > 20'000) {
        auto middle = rows_.begin() + ptrdiff_t(rows_.size() / 2);
        std::nth_element(rows_.begin(), middle, rows_.end());
        std::thread helper([&] { std::sort(middle, rows_.end()); });
        std::sort(rows_.begin(), middle);
        helper.join();
    } else {
        std::sort(rows_.begin(), rows_.end());
    }
    if (kept >= rows_.size()) return;
    entries_ = entries_ / rows_.size() * kept;
    rows_.resize(kept);
}

void Listing::merge(Listing& other) {
    auto middle = rows_.insert(rows_.end(), other.rows_.begin(), other.rows_.end());
    std::inplace_merge(rows_.begin(), middle, rows_.end());
    if (pages_.empty()) used_ = other.used_;
    for (; !other.pages_.empty(); other.pages_.pop_back()) pages_.push_front(std::move(other.pages_.back()));
    entries_ += std::exchange(other.entries_, 0);
    other.rows_.clear();
}

}  // namespace petri_tss
