// The values of rays as dense rows, and the arithmetic on them.
#pragma once

#include <atomic>
#include <mutex>
#include <span>

#include "sparse.hpp"

namespace petri_tss {

// Hands out rows of one length, and takes them back for reuse.
class RowPool {
public:
    explicit RowPool(size_t length) : length_(length) {}
    ~RowPool();

    // `spare` is the calling thread's own stock, refilled in batches.
    Integer* take(std::vector<Integer*>& spare);
    // Only while no thread takes.
    void give_back(Integer* row) { free_.push_back(row); }
    // Rows are used in no order, so the processor cannot foresee which comes next.
    void prefetch([[maybe_unused]] const Integer* row) const {
#ifdef __GNUC__
        for (size_t i = 0; i < std::min<size_t>(length_ + 7, 64); i += 8)
            __builtin_prefetch(row + std::min(i, length_ - 1));
#endif
    }
    // Until some row holds a large integer, nothing need look for one.
    void note_large_integer() { has_large_.store(true, std::memory_order_relaxed); }

    // Makes `result` the primitive positive combination of two rows that cancels their entries at `column`.
    // Both are zero outside `columns`. Works in machine words where that is enough, and else in limbs.
    void cancel(const Integer* positive, const Integer* negative, Index column,
                std::span<const Index> columns, Integer* result) const;

private:
    size_t length_;
    size_t slab_rows_ = 16;
    std::mutex mutex_;
    std::atomic<bool> has_large_ = false;
    std::vector<std::span<Integer>> slabs_;
    std::vector<Integer*> free_;
};

}  // namespace petri_tss
