#include "listing.hpp"

#include <thread>

namespace petri_tss {
namespace {

// A number's first byte is its value, or else says how many bytes follow: the further from the middle, the
// more. The outermost two announce a count and that many hexadecimal digits. A negative number is the
// complement of its size's code. So no code starts another, and codes compare as their numbers do.
constexpr int zero_byte = 128, largest_in_a_byte = 118, unbounded_byte = 255;

void put_word(std::string& code, int64_t value) {
    uint64_t size = uint64_t(std::abs(value));
    int flip = value < 0 ? 255 : 0;
    if (size <= largest_in_a_byte) return code.push_back(char((zero_byte + int(size)) ^ flip));
    int length = (int(std::bit_width(size)) + 7) / 8;
    code.push_back(char((zero_byte + largest_in_a_byte + length) ^ flip));
    while (length-- > 0) code.push_back(char(int(size >> 8 * length & 255) ^ flip));
}

void put_number(std::string& code, const Integer& value) {
    if (value.is_small()) return put_word(code, value.word());
    int flip = value.sign() < 0 ? 255 : 0;
    std::string digits = abs(value).to_hex();
    code.push_back(char(unbounded_byte ^ flip));
    put_word(code, value.sign() * int64_t(digits.size()));
    for (char digit : digits) code.push_back(char(digit ^ flip));
}

int64_t get_word(const char*& code) {
    int flip = uint8_t(*code) < zero_byte ? 255 : 0;
    int64_t size = (uint8_t(*code++) ^ flip) - zero_byte;
    if (size > largest_in_a_byte)
        for (int64_t length = std::exchange(size, 0) - largest_in_a_byte; length > 0; --length)
            size = size << 8 | (uint8_t(*code++) ^ flip);
    return flip ? -size : size;
}

Integer get_number(const char*& code) {
    int flip = uint8_t(*code) < zero_byte ? 255 : 0;
    if ((uint8_t(*code) ^ flip) != unbounded_byte) return get_word(code);
    std::string text = flip ? "-0x" : "0x";
    for (int64_t length = std::abs(get_word(++code)); length > 0; --length) text += char(*code++ ^ flip);
    return Integer::from_hex(text);
}

}  // namespace

void Listing::add(const Vector& vector) {
    code_.clear();
    if (order_ == Order::by_size) {
        put_word(code_, int64_t(vector.size()));
        Index previous = 0;
        for (const Entry& entry : vector) put_word(code_, entry.index - std::exchange(previous, entry.index));
        for (const Entry& entry : vector) put_number(code_, entry.value);
    } else {
        for (const Entry& entry : vector) {
            // An earlier unknown weighs more, upward or downward by its sign. Zero ends the vector.
            int64_t weight = entry.value.sign() * int64_t{width - entry.index};
            put_word(code_, order_ == Order::as_dense ? weight : int64_t{entry.index} + 1);
            put_number(code_, entry.value);
        }
        put_word(code_, 0);
    }
    if (pages_.empty() || pages_.back().size() + code_.size() > pages_.back().capacity())
        pages_.emplace_back().reserve(code_.size() + (size_t{4096} << std::min<size_t>(pages_.size(), 8)));
    std::string& page = pages_.back().append(code_);
    uint64_t start = 0;
    for (size_t i = 0; i < 8; ++i) start = start << 8 | (i < code_.size() ? uint8_t(code_[i]) : 0);
    rows_.push_back({start, std::string_view(page).substr(page.size() - code_.size())});
    entries_ += vector.size();
}

void Listing::read(size_t row, Vector& vector) const {
    const char* code = rows_[row].bytes.data();
    if (order_ == Order::by_size) {
        vector.resize(size_t(get_word(code)));
        Index index = 0;
        for (Entry& entry : vector) entry.index = index += Index(get_word(code));
        for (Entry& entry : vector) entry.value = get_number(code);
        return;
    }
    vector.clear();
    while (Index place = Index(std::abs(get_word(code))))
        vector.push_back({order_ == Order::as_dense ? width - place : place - 1, get_number(code)});
}

void Listing::sort(size_t kept, unsigned threads) {
    auto less = [](const Row& a, const Row& b) {
        return a.start != b.start ? a.start < b.start : a.bytes < b.bytes;
    };
    if (threads > 1 && rows_.size() > 20'000) {
        auto middle = rows_.begin() + ptrdiff_t(rows_.size() / 2);
        std::nth_element(rows_.begin(), middle, rows_.end(), less);
        std::thread helper([&] { std::sort(middle, rows_.end(), less); });
        std::sort(rows_.begin(), middle, less);
        helper.join();
    } else {
        std::ranges::sort(rows_, less);
    }
    rows_.resize(std::min(kept, rows_.size()));
}

}  // namespace petri_tss
