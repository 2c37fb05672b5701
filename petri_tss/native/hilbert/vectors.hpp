// Dense integer vectors of one width, whose entries are kept small enough to add without overflow.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <stdexcept>

#include "control.hpp"
#include "level_index.hpp"

namespace petri_tss::hilbert {

class Vectors {
public:
    // Below this limit, even the sum of all the entries of two vectors fits.
    explicit Vectors(size_t width)
        : width_(width), limit_(std::numeric_limits<Entry>::max() / 4 / static_cast<Entry>(width + 1)) {}

    size_t width() const { return width_; }
    size_t size() const { return size_; }
    Entry* operator[](size_t index) { return cells_.data() + index * width_; }
    const Entry* operator[](size_t index) const { return cells_.data() + index * width_; }

    Entry checked(Entry value) const {
        if (value > limit_ || value < -limit_) throw std::overflow_error("an entry outgrew the machine word");
        return value;
    }

    Entry checked_product(Entry left, Entry right) const {
        return right != 0 && std::abs(left) > limit_ / std::abs(right) ? checked(limit_ + 1) : left * right;
    }

    // Makes room for `more` vectors, within the memory limit.
    void reserve(size_t more, Control& control) {
        if ((size_ + more) * width_ <= cells_.capacity()) return;
        size_t cells = (size_ + std::max(more, size_ / 2)) * width_;
        control.reserve(cells * sizeof(Entry));
        cells_.reserve(cells);
    }

    // Appends a zero vector and returns its index.
    size_t append() {
        cells_.resize((size_ + 1) * width_);
        return size_++;
    }

    template <class Wanted>
    void keep_if(Wanted&& wanted) {
        size_t kept = 0;
        for (size_t index = 0; index < size_; ++index) {
            if (!wanted((*this)[index])) continue;
            if (kept != index) std::copy_n((*this)[index], width_, (*this)[kept]);
            ++kept;
        }
        size_ = kept;
        cells_.resize(size_ * width_);
    }

private:
    size_t width_, size_ = 0;
    Entry limit_;
    std::vector<Entry> cells_;
};

}  // namespace petri_tss::hilbert
