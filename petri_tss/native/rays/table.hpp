// A sparse vector in a hash table, so that adding a short vector to a long one costs only the short one.
#pragma once

#include "sparse.hpp"

namespace petri_tss {

class Table {
public:
    Table() = default;
    explicit Table(size_t room) : slots_(room ? std::bit_ceil(room * 4 / 3 + 2) : 0) {}

    size_t size() const { return size_; }

    // Zero if it is absent.
    const Integer& operator[](Index index) const {
        static const Integer zero;
        return slots_.empty() ? zero : slots_[slot(index)].value;
    }

    // Adds a non-zero number to an entry, and returns the change in size.
    int add(Index index, const Integer& value) {
        if (4 * (size_ + 1) > 3 * slots_.size()) grow();
        size_t at = slot(index);
        bool was_absent = slots_[at].value.is_zero();
        slots_[at] = {index, slots_[at].value + value};
        if (!slots_[at].value.is_zero()) {
            size_ += was_absent;
            return was_absent;
        }
        close_gap(at);
        --size_;
        return -1;
    }

    // In no order. `visit` may change a value, but not to zero.
    template <class Visit>
    void for_each(Visit&& visit) {
        for (Entry& entry : slots_)
            if (!entry.value.is_zero()) visit(entry);
    }

    Vector sorted() const {
        Vector vector;
        vector.reserve(size_);
        for (const Entry& entry : slots_)
            if (!entry.value.is_zero()) vector.push_back(entry);
        std::ranges::sort(vector, {}, &Entry::index);
        return vector;
    }

private:
    size_t wrapped(size_t at) const { return at & (slots_.size() - 1); }
    size_t home(Index index) const { return wrapped(mix(0, index) >> 32); }

    size_t slot(Index index) const {
        size_t at = home(index);
        while (!slots_[at].value.is_zero() && slots_[at].index != index) at = wrapped(at + 1);
        return at;
    }

    void grow() {
        for (Entry& entry : std::exchange(slots_, Vector(std::max<size_t>(2, 2 * slots_.size()))))
            if (!entry.value.is_zero()) slots_[slot(entry.index)] = std::move(entry);
    }

    // Moves back the entries that had probed past a slot that is now empty.
    void close_gap(size_t gap) {
        for (size_t at = wrapped(gap + 1); !slots_[at].value.is_zero(); at = wrapped(at + 1))
            if (wrapped(at - home(slots_[at].index)) >= wrapped(at - gap))
                std::swap(slots_[at], slots_[std::exchange(gap, at)]);
    }

    Vector slots_;  // a zero value marks an empty one
    size_t size_ = 0;
};

}  // namespace petri_tss
