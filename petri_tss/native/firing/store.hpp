// The set of visited markings, as bit strings.
//
// A binary digit of a place gets its bit when a marking first needs it. Older markings read as 0 there,
// so the store never repacks, and a safe net takes one bit for each place that was ever marked.
#pragma once

#include <bit>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "control.hpp"
#include "system.hpp"

namespace petri_tss::firing {

class Store {
public:
    explicit Store(const System& system) : bits_of_(system.marking.size()), table_(64), current_(1) {
        for (Index p = 0; p < system.marking.size(); ++p) flip(p, system.marking[p]);
        flipped_.clear();
        locate() = entry(append(none, none));
    }

    Store(const Store&) = delete;

    ~Store() {
#ifdef __GLIBC__
        // The budget reads the size of the process, which freeing small blocks does not lower by itself.
        if (bytes_ > size_t{32} << 20) chunks_.clear(), malloc_trim(0);
#endif
    }

    Index size() const { return size_; }
    size_t bytes() const { return bytes_ + table_.size() * sizeof(uint64_t); }
    Index parent(Index state) const { return link(state).first; }
    Index last_step(Index state) const { return link(state).second; }

    Tokens tokens(Index state, Index p) const {
        const Chunk& chunk = chunks_[state >> chunk_bits];
        Tokens count = 0;
        for (Index bit : bits_of_[p])
            if (bit / 64 < chunk.stride && chunk.words[(state & chunk_mask) * chunk.stride + bit / 64] >> bit % 64 & 1)
                count |= digits_[bit].second;
        return count;
    }

    Run path(Index state) const {
        Run run;
        for (; state != 0; state = parent(state)) run.push_back(last_step(state));
        std::reverse(run.begin(), run.end());
        return run;
    }

    // Moves to a stored state by calling set(place, tokens) where it differs from the cursor's.
    template <class Set>
    void visit(Index state, Cursor& cursor, Set&& set) {
        const Chunk& chunk = chunks_[state >> chunk_bits];
        const uint64_t* words = chunk.words.data() + (state & chunk_mask) * chunk.stride;
        cursor.work += 8 + current_.size();
        for (size_t w = 0; w < current_.size(); ++w) {
            const uint64_t word = w < chunk.stride ? words[w] : 0;
            for (uint64_t rest = std::exchange(current_[w], word) ^ word; rest; rest &= rest - 1) {
                const size_t bit = w * 64 + static_cast<size_t>(std::countr_zero(rest));
                const auto [p, digit] = digits_[bit];
                hash_ ^= scramble(bit);
                set(p, cursor.tokens[p] ^ digit);
            }
        }
        at_ = state;
    }

    // The state that t leads to from the visited one, and whether it is new.
    std::pair<Index, bool> step(Cursor& cursor, Index t, Control& control) {
        if (size_t{size_} * 10 > table_.size() * 7) grow(control);
        cursor.outcome(t, [&](Index p, Tokens now) { flip(p, now ^ cursor.tokens[p]); });
        cursor.work += 24 + 2 * flipped_.size() + current_.size();
        uint64_t& slot = locate();
        const bool fresh = slot == 0;
        if (fresh) slot = entry(append(at_, t));
        for (Index bit : flipped_) toggle(bit);
        flipped_.clear();
        return {static_cast<Index>(slot) - 1, fresh};
    }

private:
    struct Chunk {
        size_t stride = 0;
        std::vector<uint64_t> words;
        std::vector<std::pair<Index, Index>> links;
    };
    static constexpr Index chunk_bits = 12, chunk_mask = (1 << chunk_bits) - 1;

    std::vector<std::vector<Index>> bits_of_;
    Terms digits_;
    std::vector<Chunk> chunks_;
    std::vector<uint64_t> table_;  // the hash's upper half, then the state plus one
    std::vector<uint64_t> current_;
    std::vector<Index> flipped_;
    uint64_t hash_ = 0;
    Index size_ = 0, at_ = 0;
    size_t bytes_ = 0;

    std::pair<Index, Index> link(Index state) const { return chunks_[state >> chunk_bits].links[state & chunk_mask]; }
    uint64_t entry(Index state) const { return (hash_ >> 32 << 32) | (state + 1); }

    void toggle(Index bit) {
        current_[bit / 64] ^= uint64_t{1} << (bit % 64);
        hash_ ^= scramble(bit);
    }

    void flip(Index p, Tokens difference) {
        for (auto rest = static_cast<uint64_t>(difference); rest; rest &= rest - 1) {
            const auto digit = static_cast<size_t>(std::countr_zero(rest));
            while (bits_of_[p].size() <= digit) {
                digits_.emplace_back(p, Tokens{1} << bits_of_[p].size());
                bits_of_[p].push_back(static_cast<Index>(digits_.size() - 1));
                current_.resize((digits_.size() + 63) / 64);
            }
            flipped_.push_back(bits_of_[p][digit]);
            toggle(flipped_.back());
        }
    }

    bool is_current(Index state) const {
        const Chunk& chunk = chunks_[state >> chunk_bits];
        const uint64_t *words = chunk.words.data() + (state & chunk_mask) * chunk.stride, *own = current_.data();
        return std::equal(words, words + chunk.stride, own) &&
               std::all_of(own + chunk.stride, own + current_.size(), [](uint64_t word) { return word == 0; });
    }

    uint64_t& locate() {
        for (size_t i = pick(hash_, table_.size());; i = (i + 1) & (table_.size() - 1)) {
            uint64_t& slot = table_[i];
            if (slot == 0 || ((slot ^ hash_) >> 32 == 0 && is_current(static_cast<Index>(slot) - 1))) return slot;
        }
    }

    Index append(Index parent, Index t) {
        if ((size_ & chunk_mask) == 0) chunks_.emplace_back();
        Chunk& chunk = chunks_.back();
        if (const size_t stride = current_.size(); chunk.stride < stride) {
            std::vector<uint64_t> wider(chunk.links.size() * stride);
            if (size_ > chunk_mask) wider.reserve(stride << chunk_bits);
            for (size_t i = 0; i < chunk.links.size(); ++i)
                std::copy_n(chunk.words.data() + i * chunk.stride, chunk.stride, wider.data() + i * stride);
            chunk.words = std::move(wider), chunk.stride = stride;
        }
        chunk.words.insert(chunk.words.end(), current_.begin(), current_.end());
        chunk.links.emplace_back(parent, t);
        bytes_ += (chunk.stride + 1) * sizeof(uint64_t);
        return size_++;
    }

    void grow(Control& control) {
        if (table_.size() >> 31) throw std::bad_alloc();  // states are numbered in 32 bits
        control.reserve(2 * table_.size() * sizeof(uint64_t));
        std::vector<uint64_t> larger(2 * table_.size());
        for (size_t old = 0; old < table_.size(); ++old) {
            if (old % 65536 == 65535) control.check();
            if (table_[old] == 0) continue;
            size_t i = pick(table_[old], larger.size());
            while (larger[i]) i = (i + 1) & (larger.size() - 1);
            larger[i] = table_[old];
        }
        table_ = std::move(larger);
    }
};

// Ends a slice after so much work, and polls the budget on the way.
class Slice {
public:
    Slice(Control& control, uint64_t done, uint64_t allowed) : control_(control), polled_(done), end_(done + allowed) {
        control.check();
    }

    bool goes_on(uint64_t done) {
        if (done - polled_ >= 20000) control_.check(done - std::exchange(polled_, done));
        return done < end_;
    }

private:
    Control& control_;
    uint64_t polled_, end_;
};

}  // namespace petri_tss::firing
