// A bit-sliced index of non-negative vectors: one machine operation compares an entry of many of them.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace petri_tss::hilbert {

using Entry = int64_t;

// A set among `size` consecutive members of an index.
struct Chunk {
    static constexpr size_t words = 8, size = 64 * words;
    uint64_t bits[words];

    static Chunk first(size_t count) {
        Chunk chunk;
        for (size_t w = 0; w < words; ++w) {
            size_t here = count > 64 * w ? count - 64 * w : 0;
            chunk.bits[w] = here >= 64 ? ~uint64_t{0} : (uint64_t{1} << here) - 1;
        }
        return chunk;
    }
    void keep(const Chunk& other) {
        for (size_t w = 0; w < words; ++w) bits[w] &= other.bits[w];
    }
    void remove(const Chunk& other) {
        for (size_t w = 0; w < words; ++w) bits[w] &= ~other.bits[w];
    }
    bool any() const {
        uint64_t all = 0;
        for (size_t w = 0; w < words; ++w) all |= bits[w];
        return all != 0;
    }
    // Removes the lowest member and returns it. The set must not be empty.
    size_t pop() {
        size_t w = 0;
        while (bits[w] == 0) ++w;
        size_t member = 64 * w + std::countr_zero(bits[w]);
        bits[w] &= bits[w] - 1;
        return member;
    }
};

// A rising scale that is exact below 32 and has 16 steps for each doubling above.
inline size_t level(Entry value) {
    if (value < 32) return static_cast<size_t>(value);
    size_t shift = std::bit_width(static_cast<uint64_t>(value)) - 5;
    return 16 * shift + static_cast<size_t>(value >> shift);
}

class LevelIndex {
public:
    explicit LevelIndex(size_t columns) : rows_(columns) {}

    size_t size() const { return members_.size(); }
    size_t operator[](size_t position) const { return members_[position]; }

    void add(size_t member, const Entry* key) {
        size_t position = members_.size();
        members_.push_back(member);
        if (position == capacity_ * Chunk::size) {
            capacity_ += capacity_ / 2 + 1;
            for (auto& column : rows_)
                for (auto& row : column) row.resize(capacity_);
        }
        for (size_t column = 0; column < rows_.size(); ++column) {
            size_t top = level(key[column]);
            while (rows_[column].size() < top) rows_[column].emplace_back(capacity_);
            for (size_t row = 0; row < top; ++row)
                rows_[column][row][position / Chunk::size].bits[position / 64 % Chunk::words] |=
                    uint64_t{1} << position % 64;
        }
    }

    // Members whose entry is certainly greater than `value`, a Chunk for each Chunk::size; null for none.
    const Chunk* surely_above(size_t column, Entry value) const { return row(column, level(value)); }

    // Members that include all those whose entry is greater than `value`; null for none.
    const Chunk* possibly_above(size_t column, Entry value) const {
        return row(column, level(value + 1) - 1);
    }

private:
    const Chunk* row(size_t column, size_t index) const {
        return index < rows_[column].size() ? rows_[column][index].data() : nullptr;
    }

    // rows_[column][k] holds the members whose entry has a level above k.
    std::vector<std::vector<std::vector<Chunk>>> rows_;
    std::vector<size_t> members_;
    size_t capacity_ = 0;
};

}  // namespace petri_tss::hilbert
