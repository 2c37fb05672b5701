// Many sparse vectors in a few bytes an entry, coded so that comparing the bytes sorts the vectors.
#pragma once

#include <deque>
#include <string>

#include "sparse.hpp"

namespace petri_tss {

enum class Order {
    by_size,    // the short ones first, and those of one size in the order of their unknowns
    as_dense,   // the lexicographic order of the dense vectors
    as_sparse,  // the lexicographic order of the (index, value) pairs
};

class Listing {
public:
    Listing(Index width, Order order) : width(width), order_(order) {}
    Listing(const Listing&) = delete;  // its rows point into its own pages

    void add(const Vector& vector);
    // Threads may read at once.
    void read(size_t row, Vector& vector) const;
    size_t size() const { return rows_.size(); }
    // How many entries it holds; an estimate once `sort` has dropped some vectors.
    size_t entries() const { return entries_; }

    // Sorts, and drops all but the first `kept`.
    void sort(size_t kept, unsigned threads);
    // Takes over the vectors of another listing of the same order. Both are sorted, and so is the result.
    void merge(Listing& other);

    const Index width;

private:
    struct Row {
        uint64_t start;  // the first eight bytes, which settle most comparisons
        std::string_view bytes;
        bool operator<(const Row& other) const {
            return start != other.start ? start < other.start : bytes < other.bytes;
        }
    };

    Order order_;
    std::deque<std::vector<char>> pages_;
    size_t used_ = 0;  // of the last page
    std::vector<Row> rows_;
    size_t entries_ = 0;
};

}  // namespace petri_tss
