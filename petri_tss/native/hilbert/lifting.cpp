#include "lifting.hpp"

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#else
#define FOR_EACH_PROCESSOR
#endif

namespace petri_tss::hilbert {
namespace {

constexpr size_t none = ~size_t{0};
constexpr size_t vectors_between_merges = 256;
constexpr size_t pairs_worth_threads = 1 << 19;

uint64_t scrambled(uint64_t value) {
    value = (value ^ value >> 31) * 0x9e3779b97f4a7c15;
    value = (value ^ value >> 29) * 0xbf58476d1ce4e5b9;
    return value ^ value >> 32;
}

// The members that are in all of a run of rows and not in `except`.
struct Filter {
    uint32_t begin, end;
    const Chunk* except;
};

FOR_EACH_PROCESSOR
void apply(std::span<const Filter> filters, const Chunk* const* rows, size_t chunk, Chunk& members) {
    Chunk alive = members;
    for (const Filter& filter : filters) {
        Chunk caught = alive;
        for (uint32_t row = filter.begin; row < filter.end; ++row) caught.keep(rows[row][chunk]);
        if (filter.except) caught.remove(filter.except[chunk]);
        alive.remove(caught);
        if (!alive.any()) break;
    }
    members = alive;
}

// Moves to the next chunk that has members in none of the rows, and gives those members.
FOR_EACH_PROCESSOR
bool next_outside(std::span<const Chunk* const> rows, size_t count, size_t& chunk, Chunk& members) {
    for (; chunk * Chunk::size < count; ++chunk) {
        Chunk alive = Chunk::first(Chunk::size);
        if (count - chunk * Chunk::size < Chunk::size) alive = Chunk::first(count - chunk * Chunk::size);
        for (const Chunk* row : rows) alive.remove(row[chunk]);
        if (alive.any()) {
            members = alive;
            return true;
        }
    }
    return false;
}

}  // namespace

// Pairs one vector x with all the vectors y of the other sign. When a vector u lies below x + y, it lies
// below x + z for every z that is at least u - x. That becomes a filter, which discards such z in bulk.
class Lifting::Sweep {
public:
    Sweep(const Lifting& lifting, const LevelIndex& others)
        : at_(lifting), others_(others), size_(lifting.settled_.size()), own_(size_ + 2), sum_(size_ + 2) {}

    void run(size_t vector, std::vector<Pair>& found) {
        start(vector);
        for (size_t chunk = 0; chunk * Chunk::size < others_.size(); ++chunk) {
            if (chunk % 16 == 0) at_.control_.check();
            Chunk alive = Chunk::first(others_.size() - chunk * Chunk::size);
            apply(filters_, rows_.data(), chunk, alive);
            while (alive.any()) {
                Pair pair{vector, others_[chunk * Chunk::size + alive.pop()]};
                if (!fill_sum(pair.right) || at_.is_known(pair)) continue;
                size_t below = find_below(at_.degrees_[pair.left] + at_.degrees_[pair.right]);
                if (below == none)
                    found.push_back(pair);
                else if (add_filter(at_.vectors_[below]))
                    apply({&filters_.back(), 1}, rows_.data(), chunk, alive);
            }
        }
    }

private:
    void start(size_t vector) {
        at_.fill_key(vector, own_.data());
        value_ = at_.vectors_[vector][at_.column_];
        filters_.clear();
        rows_.clear();
        for (size_t i = 0; i < size_; ++i)
            if (Entry bound = at_.bounds_[at_.settled_[i]];
                bound != unbounded && require_above(i, bound - own_[i]))
                close_filter(nullptr);
    }

    // False if the sum breaks a bound.
    bool fill_sum(size_t other) {
        const Entry* entries = at_.vectors_[other];
        for (size_t i = 0; i < size_; ++i) {
            sum_[i] = own_[i] + entries[at_.settled_[i]];
            if (Entry bound = at_.bounds_[at_.settled_[i]]; bound != unbounded && sum_[i] > bound)
                return false;
        }
        Entry value = value_ + entries[at_.column_];
        sum_[size_] = std::max<Entry>(value, 0);
        sum_[size_ + 1] = std::max<Entry>(-value, 0);
        return true;
    }

    size_t find_below(Entry degree) {
        const auto& degrees = at_.taken_degrees_;
        size_t count = std::upper_bound(degrees.begin(), degrees.end(), degree / 2) - degrees.begin();
        too_large_.clear();
        for (size_t i = 0; i < sum_.size(); ++i)
            if (const Chunk* row = at_.taken_.surely_above(i, sum_[i])) too_large_.push_back(row);
        Chunk members;
        for (size_t chunk = 0; next_outside(too_large_, count, chunk, members); ++chunk)
            while (members.any())
                if (size_t vector = at_.taken_[chunk * Chunk::size + members.pop()];
                    is_below(at_.vectors_[vector]))
                    return vector;
        return none;
    }

    bool is_below(const Entry* entries) const {
        bool below = entries[at_.column_] <= sum_[size_] && -entries[at_.column_] <= sum_[size_ + 1];
        for (size_t i = 0; i < size_; ++i) below &= entries[at_.settled_[i]] <= sum_[i];
        return below;
    }

    // False if the filter would be too coarse to catch anything.
    bool add_filter(const Entry* below) {
        size_t begin = rows_.size(), magnitude = value_ > 0 ? size_ + 1 : size_;
        Entry own = std::abs(value_), along = value_ > 0 ? below[at_.column_] : -below[at_.column_];
        bool useful = along >= 0 || require_above(magnitude, own - along - 1);
        for (size_t i = 0; useful && i < size_; ++i)
            if (Entry lack = below[at_.settled_[i]] - own_[i]; lack > 0) useful = require_above(i, lack - 1);
        if (useful)
            close_filter(along > 0 ? others_.possibly_above(magnitude, own - along) : nullptr);
        else
            rows_.resize(begin);
        return useful;
    }

    bool require_above(size_t column, Entry value) {
        const Chunk* row = others_.surely_above(column, value);
        if (row) rows_.push_back(row);
        return row != nullptr;
    }

    void close_filter(const Chunk* except) {
        filters_.push_back(
            {filters_.empty() ? 0 : filters_.back().end, static_cast<uint32_t>(rows_.size()), except});
    }

    const Lifting& at_;
    const LevelIndex& others_;
    size_t size_;
    Entry value_ = 0;
    std::vector<Entry> own_, sum_;
    std::vector<Filter> filters_;
    std::vector<const Chunk*> rows_, too_large_;
};

Lifting::Lifting(Vectors& vectors, std::span<const size_t> settled, size_t column,
                 std::span<const Entry> bounds, Control& control)
    : vectors_(vectors),
      settled_(settled),
      column_(column),
      bounds_(bounds),
      control_(control),
      table_(64),
      taken_(settled.size() + 2),
      positive_(settled.size() + 2),
      negative_(settled.size() + 2) {}

void Lifting::run() {
    std::vector<uint64_t> factors;
    for (size_t column : settled_) factors.push_back(scrambled(column + 1));
    for (size_t vector = 0; vector < vectors_.size(); ++vector) {
        if (vector % 64 == 0) control_.check();
        const Entry* entries = vectors_[vector];
        uint64_t hash = scrambled(column_ + 1) * static_cast<uint64_t>(entries[column_]);
        for (size_t i = 0; i < settled_.size(); ++i)
            hash += factors[i] * static_cast<uint64_t>(entries[settled_[i]]);
        enqueue(vector, hash);
    }
    while (!queue_.empty()) {
        auto batch = queue_.extract(queue_.begin());
        take(batch.mapped(), batch.key());
    }
}

void Lifting::enqueue(size_t vector, uint64_t hash) {
    Entry degree = 0;
    for (size_t column : settled_) degree += vectors_[vector][column];
    degrees_.push_back(degree);
    hashes_.push_back(hash);
    queue_[degree].push_back(vector);
    if (2 * hashes_.size() > table_.size()) {
        table_.assign(4 * table_.size(), 0);
        for (size_t earlier = 0; earlier < vector; ++earlier) insert(earlier);
    }
    insert(vector);
}

void Lifting::take(const std::vector<size_t>& batch, Entry degree) {
    std::vector<Entry> key(settled_.size() + 2);
    std::vector<size_t> positive, negative;
    auto enter = [&](LevelIndex& index, size_t vector) {
        if (index.size() % 64 == 0) control_.check();
        fill_key(vector, key.data());
        index.add(vector, key.data());
    };
    for (size_t vector : batch) {
        enter(taken_, vector);
        taken_degrees_.push_back(degree);
        if (Entry value = vectors_[vector][column_]) (value > 0 ? positive : negative).push_back(vector);
    }
    pair_off(positive, negative_);
    for (size_t vector : positive) enter(positive_, vector);
    pair_off(negative, positive_);
    for (size_t vector : negative) enter(negative_, vector);
}

void Lifting::pair_off(std::span<const size_t> batch, const LevelIndex& others) {
    for (size_t start = 0; start < batch.size() && others.size() != 0; start += vectors_between_merges) {
        auto slice = batch.subspan(start, std::min(vectors_between_merges, batch.size() - start));
        std::vector<std::vector<Pair>> found(slice.size());
        std::atomic<size_t> next{0};
        size_t worthwhile = std::min(slice.size(), slice.size() * others.size() / pairs_worth_threads);
        size_t workers = std::min<size_t>(control_.threads(), worthwhile);
        control_.parallel(static_cast<unsigned>(workers), [&](unsigned) {
            Sweep sweep(*this, others);
            for (size_t i = next++; i < slice.size(); i = next++) sweep.run(slice[i], found[i]);
        });
        for (const auto& pairs : found) {
            control_.check();
            for (Pair pair : pairs)
                if (!is_known(pair)) store(pair);
        }
    }
}

void Lifting::store(Pair pair) {
    vectors_.reserve(1, control_);
    size_t vector = vectors_.append();
    for (size_t column = 0; column < vectors_.width(); ++column)
        vectors_[vector][column] =
            vectors_.checked(vectors_[pair.left][column] + vectors_[pair.right][column]);
    enqueue(vector, hashes_[pair.left] + hashes_[pair.right]);
}

bool Lifting::is_known(Pair pair) const {
    uint64_t hash = hashes_[pair.left] + hashes_[pair.right];
    const Entry *left = vectors_[pair.left], *right = vectors_[pair.right];
    for (size_t slot = scrambled(hash);; ++slot) {
        size_t held = table_[slot & (table_.size() - 1)];
        if (held == 0) return false;
        if (hashes_[held - 1] != hash) continue;
        const Entry* entries = vectors_[held - 1];
        auto agrees = [&](size_t column) { return entries[column] == left[column] + right[column]; };
        if (agrees(column_) && std::all_of(settled_.begin(), settled_.end(), agrees)) return true;
    }
}

void Lifting::insert(size_t vector) {
    size_t slot = scrambled(hashes_[vector]);
    while (table_[slot & (table_.size() - 1)] != 0) ++slot;
    table_[slot & (table_.size() - 1)] = vector + 1;
}

void Lifting::fill_key(size_t vector, Entry* key) const {
    const Entry* entries = vectors_[vector];
    for (size_t column : settled_) *key++ = entries[column];
    key[0] = std::max<Entry>(entries[column_], 0);
    key[1] = std::max<Entry>(-entries[column_], 0);
}

}  // namespace petri_tss::hilbert
