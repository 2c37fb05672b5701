#include "integer.hpp"

#include <algorithm>

namespace petri_tss {
namespace {

using Limbs = std::vector<uint32_t>;  // least significant first, with no leading zero

void trim(Limbs& a) {
    while (!a.empty() && a.back() == 0) a.pop_back();
}

bool less(const Limbs& a, const Limbs& b) {
    if (a.size() != b.size()) return a.size() < b.size();
    return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

uint64_t low_word(const Limbs& a) {
    return (a.size() > 1 ? uint64_t{a[1]} << 32 : 0) | (a.empty() ? 0 : a[0]);
}

// The limb at `index` of a << shift.
uint32_t shifted(const Limbs& a, size_t index, int shift) {
    uint64_t pair =
        (index < a.size() ? uint64_t{a[index]} << 32 : 0) | (index - 1 < a.size() ? a[index - 1] : 0);
    return uint32_t(pair >> (32 - shift));
}

// Schoolbook long division: `a` becomes the remainder.
void reduce(Limbs& a, const Limbs& b, Limbs& quotient) {
    quotient.clear();
    if (less(a, b)) return;
    size_t n = b.size();
    int shift = std::countl_zero(b.back());
    uint64_t top = shifted(b, n - 1, shift);
    quotient.resize(a.size() - n + 1);
    a.push_back(0);
    for (size_t j = quotient.size(); j-- > 0;) {
        // With the divisor's top bit set, this guess is at most two too large.
        uint64_t guess = (uint64_t{shifted(a, j + n, shift)} << 32 | shifted(a, j + n - 1, shift)) / top;
        guess = std::min<uint64_t>(guess, UINT32_MAX);
        uint64_t owed = 0;
        for (size_t i = 0; i < n; ++i) {
            owed += guess * b[i];
            uint32_t low = uint32_t(owed);
            owed = (owed >> 32) + (a[j + i] < low);
            a[j + i] -= low;
        }
        int64_t head = int64_t{a[j + n]} - int64_t(owed);
        for (; head < 0; --guess) {
            uint64_t carry = 0;
            for (size_t i = 0; i < n; ++i, carry >>= 32)
                a[j + i] = uint32_t(carry += uint64_t{a[j + i]} + b[i]);
            head += int64_t(carry);
        }
        a[j + n] = uint32_t(head);
        quotient[j] = uint32_t(guess);
    }
    trim(a);
}

}  // namespace

struct Integer::Large {
    bool negative;
    Limbs limbs;
};

Integer::Large* Integer::large() const {
    return reinterpret_cast<Large*>(uintptr_t(word_ - small_limit) << 2);
}

const Limbs& Integer::limbs(Limbs& scratch) const {
    if (!is_small()) return large()->limbs;
    scratch = {uint32_t(size()), uint32_t(size() >> 32)};
    trim(scratch);
    return scratch;
}

Integer Integer::from_limbs(bool negative, Limbs limbs) {
    trim(limbs);
    Integer result;
    if (limbs.size() <= 2 && low_word(limbs) < uint64_t{small_limit})
        result.word_ = negative ? -int64_t(low_word(limbs)) : int64_t(low_word(limbs));
    else
        result.word_ =
            small_limit + int64_t(reinterpret_cast<uintptr_t>(new Large{negative, std::move(limbs)}) >> 2);
    return result;
}

Integer Integer::from_words(bool negative, uint64_t high, uint64_t low) {
    if (high == 0 && low < uint64_t{small_limit}) return negative ? -int64_t(low) : int64_t(low);
    return from_limbs(negative, {uint32_t(low), uint32_t(low >> 32), uint32_t(high), uint32_t(high >> 32)});
}

Integer Integer::from_hex(std::string_view text) {
    bool negative = text.front() == '-';
    text.remove_prefix(negative ? 3 : 2);
    Limbs limbs(text.size() / 8 + 1);
    for (size_t i = 0; i < text.size(); ++i) {
        char digit = text[text.size() - 1 - i];
        limbs[i / 8] |= uint32_t(digit <= '9' ? digit - '0' : digit - 'a' + 10) << (i % 8 * 4);
    }
    return from_limbs(negative, std::move(limbs));
}

std::string Integer::to_hex() const {
    Limbs scratch;
    std::string text;
    for (uint32_t limb : limbs(scratch))
        for (int i = 0; i < 8; ++i, limb >>= 4) text += "0123456789abcdef"[limb & 15];
    text += sign() < 0 ? "0-" : "0";
    return {text.rbegin(), text.rend()};
}

std::string Integer::to_decimal() const {
    Limbs scratch, rest = limbs(scratch);
    std::string text;
    for (; !rest.empty(); trim(rest)) {
        uint64_t carry = 0;
        for (size_t i = rest.size(); i-- > 0; carry %= 1'000'000'000) {
            carry = carry << 32 | rest[i];
            rest[i] = uint32_t(carry / 1'000'000'000);
        }
        for (int i = 0; i < 9; ++i, carry /= 10) text += char('0' + carry % 10);
    }
    text.resize(is_zero() ? 1 : text.find_last_not_of('0') + 1, '0');
    if (sign() < 0) text += '-';
    return {text.rbegin(), text.rend()};
}

int64_t Integer::clone() const { return from_limbs(large()->negative, large()->limbs).release(); }

void Integer::destroy() { delete large(); }

int Integer::large_sign() const { return large()->negative ? -1 : 1; }

uint64_t Integer::large_hash() const {
    uint64_t hash = large()->negative;
    for (uint32_t limb : large()->limbs) hash = (hash + limb) * 0x9e3779b97f4a7c15;
    return hash;
}

Integer Integer::add(const Integer& a, const Integer& b, bool subtract) {
    thread_local Limbs scratch_a, scratch_b;
    const Limbs *x = &a.limbs(scratch_a), *y = &b.limbs(scratch_b);
    bool x_negative = a.sign() < 0, y_negative = (b.sign() < 0) != subtract;
    if (less(*x, *y)) {
        std::swap(x, y);
        std::swap(x_negative, y_negative);
    }
    Limbs sum(x->size() + 1);
    int64_t carry = 0;
    for (size_t i = 0; i < x->size(); ++i, carry >>= 32) {
        int64_t other = i < y->size() ? (*y)[i] : 0;
        sum[i] = uint32_t(carry += (*x)[i] + (x_negative == y_negative ? other : -other));
    }
    sum.back() = uint32_t(carry);
    return from_limbs(x_negative, std::move(sum));
}

Integer Integer::multiply(const Integer& a, const Integer& b) {
    if (a.is_zero() || b.is_zero()) return {};
    thread_local Limbs scratch_a, scratch_b;
    const Limbs &x = a.limbs(scratch_a), &y = b.limbs(scratch_b);
    Limbs product(x.size() + y.size());
    for (size_t i = 0; i < x.size(); ++i) {
        uint64_t carry = 0;
        for (size_t j = 0; j < y.size(); ++j, carry >>= 32)
            product[i + j] = uint32_t(carry += uint64_t{x[i]} * y[j] + product[i + j]);
        product[i + y.size()] = uint32_t(carry);
    }
    return from_limbs(a.sign() != b.sign(), std::move(product));
}

Integer Integer::divide(const Integer& a, const Integer& b) {
    if (a.is_zero()) return {};
    thread_local Limbs scratch, rest;
    Limbs quotient;
    rest = a.limbs(scratch);
    reduce(rest, b.limbs(scratch), quotient);
    return from_limbs(a.sign() != b.sign(), std::move(quotient));
}

Integer Integer::large_gcd(const Integer& a, const Integer& b) {
    if (a.is_zero() || b.is_zero()) return abs(a.is_zero() ? b : a);
    thread_local Limbs scratch, x, y;
    x = a.limbs(scratch);
    y = b.limbs(scratch);
    while (x.size() > 2 || y.size() > 2) {
        if (y.empty()) return from_limbs(false, x);
        reduce(x, y, scratch);
        x.swap(y);
    }
    return from_words(false, 0, word_gcd(low_word(x), low_word(y)));
}

}  // namespace petri_tss
