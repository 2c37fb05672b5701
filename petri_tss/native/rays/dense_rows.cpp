#include "dense_rows.hpp"

#include <algorithm>
#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace petri_tss {

// Faults on small pages would take a tenth of a search's time.
static void prefer_huge_pages([[maybe_unused]] std::span<Integer> slab) {
#ifdef MADV_HUGEPAGE
    constexpr uintptr_t page = 2 << 20;
    uintptr_t start = reinterpret_cast<uintptr_t>(slab.data()), first = (start + page - 1) / page * page;
    if (uintptr_t last = (start + slab.size_bytes()) / page * page; first < last)
        madvise(reinterpret_cast<void*>(first), last - first, MADV_HUGEPAGE);
#endif
}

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
            if (rows * length_ < size_t{1} << 19) slab_rows_ *= 2;
            lock.unlock();
            std::span slab(static_cast<Integer*>(::operator new(rows * length_ * sizeof(Integer))),
                           rows * length_);
            prefer_huge_pages(slab);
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

#if defined(__SIZEOF_INT128__) && !defined(_WIN32)
#define PETRI_TSS_WIDE 1
using Wide = __int128;

Wide wide_gcd(Wide a, Wide b) {
    if (a < 0) a = -a;
    while ((a | b) >> 64) {
        if (b == 0) return a;
        a = std::exchange(b, a % b);
    }
    return word_gcd(uint64_t(a), uint64_t(b));
}

// Hides the factors from the optimiser, which would widen them outside the loop and then multiply thrice.
Wide product(int64_t a, int64_t b) {
    asm("" : "+r"(a), "+r"(b));
    return Wide{a} * b;
}

// For rows of words. False if the result, or its common factor, needs more than a word.
// It guesses that factor from two entries, and starts again with a smaller one when an entry refutes it.
bool combine_words(int64_t a, const Integer* u, int64_t b, const Integer* v, std::span<const Index> columns,
                   Integer* result) {
    auto entry = [&](Index i) { return product(a, u[i].word()) + product(b, v[i].word()); };
    Wide common = 0;
    for (size_t i = 0, seen = 0;
         i < columns.size() && common != 1 && (seen < 2 || common >= Integer::small_limit); ++i)
        if (Wide value = entry(columns[i])) common = wide_gcd(value, common), ++seen;
    if (common >= Integer::small_limit) return false;
    for (int64_t divisor = int64_t(common);;) {
        // Multiplying by an inverse modulo 2^64 divides exactly, and beats the division instruction.
        int shift = std::countr_zero(uint64_t(divisor)) & 63;
        uint64_t odd = uint64_t(divisor) >> shift, inverse = 3 * odd ^ 2;
        for (int right_bits = 5; right_bits < 64; right_bits *= 2) inverse *= 2 - odd * inverse;
        auto column = columns.begin();
        for (; column != columns.end(); ++column) {
            Wide value = entry(*column);
            int64_t quotient = int64_t(uint64_t(value >> (shift & 63)) * inverse);
            if (product(quotient, divisor) != value) break;
            if (quotient >= Integer::small_limit || quotient <= -Integer::small_limit) return false;
            result[*column] = quotient;
        }
        if (column == columns.end()) return true;
        int64_t smaller = int64_t(wide_gcd(entry(*column), divisor));
        if (std::exchange(divisor, smaller) == smaller) return false;
    }
}
#endif

void combine_limbs(Integer a, const Integer* u, Integer b, const Integer* v, std::span<const Index> columns,
                   Integer* result) {
    Integer divisor = gcd(a, b);
    a = a / divisor, b = b / divisor, divisor = 0;
    for (Index i : columns) {
        result[i] = a * u[i] + b * v[i];
        if (!divisor.is_one()) divisor = gcd(result[i], divisor);
    }
    if (!divisor.is_one())
        for (Index i : columns) result[i] = result[i] / divisor;
}

}  // namespace

void RowPool::cancel(const Integer* positive, const Integer* negative, Index column,
                     std::span<const Index> columns, Integer* result) const {
    bool has_large = has_large_.load(std::memory_order_relaxed);
    if (has_large) std::destroy_n(result, length_);
    std::uninitialized_default_construct_n(result, length_);
#ifdef PETRI_TSS_WIDE
    auto is_small = [&](Index i) { return positive[i].is_small() && negative[i].is_small(); };
    if ((!has_large || std::ranges::all_of(columns, is_small)) &&
        combine_words(-negative[column].word(), positive, positive[column].word(), negative, columns, result))
        return;
#endif
    combine_limbs(-negative[column], positive, positive[column], negative, columns, result);
}

}  // namespace petri_tss
