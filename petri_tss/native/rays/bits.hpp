// Sets of indices as bits.
#pragma once

#include "sparse.hpp"

namespace petri_tss {

using Word = uint64_t;

inline size_t words_for(size_t bits) { return (bits + 63) / 64; }
inline bool has_bit(const Word* bits, size_t index) { return bits[index / 64] >> index % 64 & 1; }
inline void set_bit(Word* bits, size_t index) { bits[index / 64] |= Word{1} << index % 64; }

template <class Visit>
void for_each_bit(const Word* bits, size_t words, Visit&& visit) {
    for (size_t word = 0; word < words; ++word)
        for (Word rest = bits[word]; rest; rest &= rest - 1)
            visit(word * 64 + size_t(std::countr_zero(rest)));
}

// Gives up its members from the greatest down, and passes over 64 empty words at a time.
class BitQueue {
public:
    explicit BitQueue(size_t size) : words_(words_for(size)), used_(words_for(words_.size())) {}

    void push(Index index) {
        set_bit(words_.data(), index);
        set_bit(used_.data(), index / 64);
        end_ = std::max<size_t>(end_, index / 4096 + 1);
    }

    // no_index if it is empty.
    Index pop() {
        while (end_ > 0 && !used_[end_ - 1]) --end_;
        if (end_ == 0) return no_index;
        size_t word = 64 * (end_ - 1) + highest(used_[end_ - 1]), bit = highest(words_[word]);
        words_[word] ^= Word{1} << bit;
        used_[end_ - 1] ^= Word{words_[word] == 0} << word % 64;
        return Index(64 * word + bit);
    }

private:
    static size_t highest(Word word) { return size_t(std::bit_width(word) - 1); }

    std::vector<Word> words_, used_;  // `used_` has a bit for each word that is not zero
    size_t end_ = 0;                  // of the part of `used_` that may not be zero
};

}  // namespace petri_tss
