// Completion for one column: adds every minimal sum of a vector positive there and one negative there.
#pragma once

#include <atomic>
#include <map>
#include <span>

#include "vectors.hpp"

namespace petri_tss::hilbert {

constexpr Entry unbounded = -1;

// Vectors are taken by degree, their sum on the settled columns, and each is paired with all the earlier
// ones of the other sign. A sum that is not minimal lies above a vector of at most half its degree; those
// are all taken already, so a sum that passes the test is final.
class Lifting {
public:
    Lifting(Vectors& vectors, std::span<const size_t> settled, size_t column, std::span<const Entry> bounds,
            Control& control);
    void run();

private:
    struct Pair {
        size_t left, right;
    };
    class Sweep;

    void enqueue(size_t vector, uint64_t hash);
    void take(const std::vector<size_t>& batch, Entry degree);
    void pair_off(std::span<const size_t> batch, const LevelIndex& others);
    void store(Pair pair);
    bool is_known(Pair pair) const;
    void insert(size_t vector);
    // The settled entries, then the positive and the negative part of the column.
    void fill_key(size_t vector, Entry* key) const;

    Vectors& vectors_;
    std::span<const size_t> settled_;
    size_t column_;
    std::span<const Entry> bounds_;
    Control& control_;

    std::vector<Entry> degrees_;
    std::vector<uint64_t> hashes_;  // linear, so that a sum's hash is known before the sum is
    std::vector<size_t> table_;     // open addressing; holds an index plus one
    std::map<Entry, std::vector<size_t>> queue_;
    LevelIndex taken_, positive_, negative_;
    std::vector<Entry> taken_degrees_;
};

}  // namespace petri_tss::hilbert
