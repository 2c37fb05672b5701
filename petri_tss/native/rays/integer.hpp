// An exact integer: one machine word while it is small, and limbs on the heap once it is not.
#pragma once

#include <bit>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace petri_tss {

inline uint64_t word_gcd(uint64_t a, uint64_t b) {
    if (a == 0 || b == 0) return a | b;
    if (a == 1 || b == 1) return 1;
    int shift = std::countr_zero(a | b), zeros = std::countr_zero(a);
    b >>= std::countr_zero(b);
    do {
        a >>= zeros;
        zeros = std::countr_zero((a - b) | uint64_t{1} << 63);  // the same for b - a, so it need not wait
        uint64_t least = a < b ? a : b;
        a = a < b ? b - a : a - b;
        b = least;
    } while (a != 0);
    return b << shift;
}

class Integer {
public:
    static constexpr int64_t small_limit = int64_t{1} << 62;

    Integer() = default;
    Integer(int64_t value) : word_(value) {
        if (value >= small_limit || value <= -small_limit) [[unlikely]]
            word_ = from_words(value < 0, 0, value < 0 ? 0 - uint64_t(value) : uint64_t(value)).release();
    }
    Integer(const Integer& other) : word_(other.is_small() ? other.word_ : other.clone()) {}
    Integer(Integer&& other) noexcept : word_(other.release()) {}
    Integer& operator=(Integer other) noexcept {
        std::swap(word_, other.word_);
        return *this;
    }
    ~Integer() {
        if (!is_small()) [[unlikely]]
            destroy();
    }

    static Integer from_words(bool negative, uint64_t high, uint64_t low);
    static Integer from_hex(std::string_view text);  // as Python's hex() writes it
    std::string to_hex() const;
    std::string to_decimal() const;

    bool is_small() const { return word_ < small_limit; }
    // The value if it is small, and at least small_limit if it is not.
    int64_t word() const { return word_; }
    int sign() const { return is_small() ? (word_ > 0) - (word_ < 0) : large_sign(); }
    bool is_zero() const { return word_ == 0; }
    bool is_one() const { return word_ == 1; }
    uint64_t hash() const { return is_small() ? uint64_t(word_) : large_hash(); }

    friend bool operator==(const Integer& a, const Integer& b) {
        return a.is_small() || b.is_small() ? a.word_ == b.word_ : (a - b).is_zero();
    }
    friend bool operator<(const Integer& a, const Integer& b) {
        return a.is_small() && b.is_small() ? a.word_ < b.word_ : (a - b).sign() < 0;
    }
    friend Integer operator+(const Integer& a, const Integer& b) {
        return a.is_small() && b.is_small() ? Integer(a.word_ + b.word_) : add(a, b, false);
    }
    friend Integer operator-(const Integer& a, const Integer& b) {
        return a.is_small() && b.is_small() ? Integer(a.word_ - b.word_) : add(a, b, true);
    }
    friend Integer operator-(const Integer& a) { return Integer() - a; }
    friend Integer operator*(const Integer& a, const Integer& b) {
        bool fits =
            (a.size() | b.size()) >> 31 == 0 || std::bit_width(a.size()) + std::bit_width(b.size()) <= 62;
        return fits ? Integer(a.word_ * b.word_) : multiply(a, b);
    }
    // Rounds towards zero.
    friend Integer operator/(const Integer& a, const Integer& b) {
        if (b.is_one()) return a;
        return a.is_small() && b.is_small() ? Integer(a.word_ / b.word_) : divide(a, b);
    }
    friend Integer abs(const Integer& a) { return a.sign() < 0 ? -a : a; }
    friend Integer gcd(const Integer& a, const Integer& b) {
        return a.is_small() && b.is_small() ? Integer(int64_t(word_gcd(a.size(), b.size())))
                                            : large_gcd(a, b);
    }

private:
    using Limbs = std::vector<uint32_t>;
    struct Large;

    uint64_t size() const { return uint64_t(word_ < 0 ? -word_ : word_); }
    int64_t release() { return std::exchange(word_, 0); }
    Large* large() const;
    const Limbs& limbs(Limbs& scratch) const;
    static Integer from_limbs(bool negative, Limbs limbs);
    int64_t clone() const;
    void destroy();
    int large_sign() const;
    uint64_t large_hash() const;
    static Integer add(const Integer& a, const Integer& b, bool subtract);
    static Integer multiply(const Integer& a, const Integer& b);
    static Integer divide(const Integer& a, const Integer& b);
    static Integer large_gcd(const Integer& a, const Integer& b);

    int64_t word_ = 0;  // from small_limit upward, it encodes the address of a Large
};

}  // namespace petri_tss
