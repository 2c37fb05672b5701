#include "dense_rows.hpp"

#include <algorithm>
#include <memory>

namespace petri_tss {

RowPool::~RowPool() {
    for (std::span<Integer> slab : slabs_) {
        if (has_large_) std::destroy(slab.begin(), slab.end());
        ::operator delete(slab.data());
    }
}

Integer* RowPool::take(std::vector<Integer*>& spare) {
    if (spare.empty()) {
        std::unique_lock lock(mutex_);
        size_t reused = std::min<size_t>(free_.size(), 128);
        spare.assign(free_.end() - ptrdiff_t(reused), free_.end());
        free_.resize(free_.size() - reused);
        if (reused == 0) {
            size_t rows = slab_rows_;
            if (rows * length_ < size_t{1} << 17) slab_rows_ *= 2;
            lock.unlock();
            std::span slab(static_cast<Integer*>(::operator new(rows * length_ * sizeof(Integer))),
                           rows * length_);
            std::uninitialized_default_construct(slab.begin(), slab.end());
            while (rows-- > 0) spare.push_back(&slab[rows * length_]);
            lock.lock();
            slabs_.push_back(slab);
        }
    }
    Integer* row = spare.back();
    spare.pop_back();
    return row;
}

namespace {

uint64_t unsigned_gcd(uint64_t a, uint64_t b) { return word_gcd(a, b); }
int trailing_zeros(uint64_t value) { return std::countr_zero(value); }
Integer signed_integer(bool negative, uint64_t size) { return negative ? -int64_t(size) : int64_t(size); }

#if defined(__SIZEOF_INT128__) && !defined(_WIN32)
#define PETRI_TSS_WIDE 1
using Wide = unsigned __int128;

Wide unsigned_gcd(Wide a, Wide b) {
    while ((a | b) >> 64) {
        if (b == 0) return a;
        a %= b;
        std::swap(a, b);
    }
    return word_gcd(uint64_t(a), uint64_t(b));
}

int trailing_zeros(Wide value) {
    return uint64_t(value) ? std::countr_zero(uint64_t(value)) : 64 + std::countr_zero(uint64_t(value >> 64));
}

Integer signed_integer(bool negative, Wide size) {
    if (size < Integer::small_limit) return signed_integer(negative, uint64_t(size));
    return Integer::from_words(negative, uint64_t(size >> 64), uint64_t(size));
}
#endif

// Tests and divides by multiplying with an inverse modulo the word size, which beats the division
// instruction.
template <class Unsigned>
struct Divisor {
    explicit Divisor(Unsigned number) : value(number), shift(trailing_zeros(number)) {
        Unsigned odd = number >> shift;
        inverse = odd;
        while (odd * inverse != 1) inverse *= 2 - odd * inverse;
        largest_quotient = ~Unsigned{0} / odd;
    }
    Unsigned quotient(Unsigned multiple) const { return (multiple >> shift) * inverse; }
    bool divides(Unsigned number) const {
        return (number >> shift << shift) == number && quotient(number) <= largest_quotient;
    }

    Unsigned value, inverse, largest_quotient;
    int shift;
};

// The caller has shown that a u + b v fits the signed range of Unsigned.
template <class Unsigned>
void combine_words(int64_t a, const Integer* u, int64_t b, const Integer* v, size_t length, Integer* result) {
    auto entry = [&](size_t i) {
        return Unsigned(a) * Unsigned(u[i].word()) + Unsigned(b) * Unsigned(v[i].word());
    };
    auto is_negative = [](Unsigned value) { return value >> (sizeof(Unsigned) * 8 - 1) != 0; };
    auto size = [&](Unsigned value) { return is_negative(value) ? 0 - value : value; };
    size_t i = 0;
    Unsigned common = 0;
    for (int seen = 0; i < length && seen < 3 && common != 1; ++i)
        if (Unsigned value = entry(i)) common = unsigned_gcd(size(value), common), ++seen;
    Divisor<Unsigned> divisor(common);
    for (; i < length && divisor.value != 1; ++i)
        if (Unsigned value = size(entry(i)); !divisor.divides(value))
            divisor = Divisor<Unsigned>(unsigned_gcd(value, divisor.value));
    for (i = 0; i < length; ++i) {
        Unsigned value = entry(i);
        result[i] = signed_integer(is_negative(value), divisor.quotient(size(value)));
    }
}

void combine_limbs(Integer a, const Integer* u, Integer b, const Integer* v, size_t length, Integer* result) {
    Integer divisor = gcd(a, b);
    a = a / divisor, b = b / divisor, divisor = 0;
    for (size_t i = 0; i < length; ++i) {
        result[i] = a * u[i] + b * v[i];
        if (!divisor.is_one()) divisor = gcd(result[i], divisor);
    }
    if (!divisor.is_one())
        for (size_t i = 0; i < length; ++i) result[i] = result[i] / divisor;
}

}  // namespace

void cancel(const Integer* positive, const Integer* negative, size_t column, size_t length, Integer* result) {
    uint64_t sizes = 0;
    for (size_t i = 0; i < length; ++i)
        sizes |= uint64_t(std::abs(positive[i].word()) | std::abs(negative[i].word()));
    if (sizes < uint64_t{Integer::small_limit}) {
        int64_t a = -negative[column].word(), b = positive[column].word();
        if (std::bit_width(sizes) + std::bit_width(uint64_t(a | b)) <= 61)
            return combine_words<uint64_t>(a, positive, b, negative, length, result);
#ifdef PETRI_TSS_WIDE
        return combine_words<Wide>(a, positive, b, negative, length, result);
#endif
    }
    combine_limbs(-negative[column], positive, positive[column], negative, length, result);
}

}  // namespace petri_tss
