// The values of rays as dense rows, and the arithmetic on them.
#pragma once

#include <memory>
#include <mutex>

#include "integer.hpp"

namespace petri_tss {

// Hands out rows of one length, and takes them back for reuse.
class RowPool {
public:
    explicit RowPool(size_t length) : length_(length) {}

    // `spare` is the calling thread's own stock, refilled in batches.
    Integer* take(std::vector<Integer*>& spare);
    // Only while no thread takes.
    void give_back(Integer* row) { free_.push_back(row); }

private:
    size_t length_;
    size_t slab_rows_ = 16;
    std::mutex mutex_;
    std::vector<std::unique_ptr<Integer[]>> slabs_;
    std::vector<Integer*> free_;
};

// Makes `result` the primitive positive combination of two rows that cancels their entries at `column`.
// Works in 64 bits, in 128 bits or in limbs: whichever the sizes of the entries prove to be enough.
void cancel(const Integer* positive, const Integer* negative, size_t column, size_t length, Integer* result);

}  // namespace petri_tss
