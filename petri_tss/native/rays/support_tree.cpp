#include "support_tree.hpp"

#include <array>
#include <cstring>
#include <span>

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32)
#define PETRI_TSS_X86 1
#include <immintrin.h>
#endif

namespace petri_tss {

class TreeBuilder {
public:
    using Rays = std::span<Index>;

    TreeBuilder(SupportTree& tree, const Word* supports, size_t stride, bool cluster,
                const std::function<void()>& check_budget)
        : check_budget_(check_budget),
          tree_(tree),
          supports_(supports),
          stride_(stride),
          words_(tree.words_),
          cluster_(cluster) {}

    Index build(Rays rays, int depth) {
        constexpr Index slots = SupportTree::slots;
        Index node = Index(tree_.nodes_.size());
        if (node % 256 == 255) check_budget_();
        tree_.nodes_.emplace_back();
        tree_.lanes_.resize(tree_.lanes_.size() + words_);
        std::array<Rays, slots> parts{rays};
        size_t count = 1;
        if (rays.size() <= slots)
            for (count = 0; count < rays.size(); ++count) parts[count] = rays.subspan(count, 1);
        while (count < slots) {
            Rays& largest = *std::max_element(parts.begin(), parts.begin() + count,
                                              [](Rays a, Rays b) { return a.size() < b.size(); });
            if (largest.size() <= slots) break;
            size_t middle = cluster_ && depth < deepest_clustering ? split(largest) : largest.size() / 2;
            parts[count++] = largest.subspan(middle);
            largest = largest.first(middle);
        }
        for (size_t slot = 0; slot < count; ++slot) {
            bool inner = parts[slot].size() > 1;
            Index target = inner ? build(parts[slot], depth + 1) : parts[slot][0];
            for (size_t word = 0; word < words_; ++word)
                tree_.lanes_[node * words_ + word].bits[slot] =
                    inner ? common(target, word) : support(target)[word];
            tree_.nodes_[node].target[slot] = target;
            tree_.nodes_[node].used |= uint16_t(1u << slot);
            tree_.nodes_[node].inner |= uint16_t(unsigned(inner) << slot);
        }
        return node;
    }

    // Below this depth parts are halved, which bounds the depth of the whole tree.
    static constexpr int deepest_clustering = 24;

private:
    const Word* support(Index ray) const { return supports_ + ray * stride_; }

    Word common(Index node, size_t word) const {
        Word bits = ~Word{0};
        int used = std::popcount(tree_.nodes_[node].used);
        for (int slot = 0; slot < used; ++slot) bits &= tree_.lanes_[node * words_ + word].bits[slot];
        return bits;
    }

    // Partitions on the bit that splits a sample most evenly, and returns the size of the first part.
    size_t split(Rays rays) const {
        constexpr size_t sample = 15;
        constexpr int counts_from_even[] = {7, 8, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1};
        size_t best_rank = std::size(counts_from_even), best_word = 0;
        Word best_bit = 0;
        for (size_t word = 0; word < words_ && best_rank > 0; ++word) {
            Word planes[4] = {};  // 64 counters of four bits, one plane for each binary digit
            for (size_t i = 0; i < sample; ++i) {
                Word carry = support(rays[i * rays.size() / sample])[word];
                for (Word& plane : planes) carry &= ~(plane ^= carry);
            }
            for (size_t rank = 0; rank < best_rank; ++rank) {
                Word bits = ~Word{0};
                for (int digit = 0; digit < 4; ++digit)
                    bits &= counts_from_even[rank] >> digit & 1 ? planes[digit] : ~planes[digit];
                if (bits) best_rank = rank, best_word = word, best_bit = bits & (0 - bits);
            }
        }
        if (!best_bit) return rays.size() / 2;
        size_t middle = 0;
        for (Index& ray : rays) {  // free of branches, which would be mispredicted half of the time
            bool clear = !(support(ray)[best_word] & best_bit);
            std::swap(ray, rays[middle]);
            middle += clear;
        }
        return middle;
    }

    const std::function<void()>& check_budget_;
    SupportTree& tree_;
    const Word* supports_;
    size_t stride_, words_;
    bool cluster_;
};

SupportTree::SupportTree(const Word* supports, size_t stride, size_t words, std::vector<Index>& rays,
                         bool cluster, const std::function<void()>& check_budget)
    : words_(words) {
    nodes_.reserve(rays.size() / 8 + 1);
    lanes_.reserve(nodes_.capacity() * words);
    TreeBuilder(*this, supports, stride, cluster, check_budget).build(rays, 0);
}

struct TreeSearch {
    using Lane = SupportTree::Lane;
    using Query = SupportTree::Query;

    // A scanner's `scan` returns the slots of one node that match the query. Its `gather` copies the targets
    // of some slots to `out`, which has room for all, and returns their end.
    struct Scalar {
        static Index* gather(const Index* targets, unsigned slots, Index* out) {
            for (; slots; slots &= slots - 1) *out++ = targets[std::countr_zero(slots)];
            return out;
        }

        static unsigned scan(const Lane* lanes, size_t words, const Query& query) {
            unsigned matches = 0;
            for (Index slot = 0; slot < SupportTree::slots; ++slot) {
                Word clash = 0;
                Index count = 0;
                for (size_t word = 0; word < words; ++word) {
                    clash |= lanes[word].bits[slot] & query.forbidden[word];
                    if (query.counted)
                        count += Index(std::popcount(lanes[word].bits[slot] & query.counted[word]));
                }
                matches |= unsigned(!clash && count <= query.most) << slot;
            }
            return matches;
        }
    };

#ifdef PETRI_TSS_X86
    // Population counts come from a table look-up for each half byte.
    static constexpr long long low_counts = 0x0302020102010100, high_counts = 0x0403030203020201;

    struct Avx2 : Scalar {
        [[gnu::target("avx2")]] static unsigned scan(const Lane* lanes, size_t words, const Query& query) {
            const __m256i table = _mm256_set_epi64x(high_counts, low_counts, high_counts, low_counts);
            const __m256i nibble = _mm256_set1_epi8(15), zero = _mm256_setzero_si256();
            unsigned matches = 0;
            for (Index slot = 0; slot < SupportTree::slots; slot += 4) {
                __m256i clash = zero, count = zero;
                for (size_t word = 0; word < words; ++word) {
                    __m256i bits =
                        _mm256_load_si256(reinterpret_cast<const __m256i*>(lanes[word].bits + slot));
                    clash |= bits & _mm256_set1_epi64x(int64_t(query.forbidden[word]));
                    if (!query.counted) continue;
                    bits &= _mm256_set1_epi64x(int64_t(query.counted[word]));
                    __m256i low = _mm256_shuffle_epi8(table, bits & nibble);
                    __m256i high = _mm256_shuffle_epi8(table, _mm256_srli_epi16(bits, 4) & nibble);
                    count += _mm256_sad_epu8(_mm256_add_epi8(low, high), zero);
                }
                clash |= _mm256_cmpgt_epi64(count, _mm256_set1_epi64x(query.most));
                matches |= unsigned(_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(clash, zero))))
                           << slot;
            }
            return matches;
        }
    };

    struct Avx512 {
        [[gnu::target("avx512bw")]] static Index* gather(const Index* targets, unsigned slots, Index* out) {
            _mm512_storeu_si512(out,
                                _mm512_maskz_compress_epi32(__mmask16(slots), _mm512_loadu_si512(targets)));
            return out + std::popcount(slots);
        }

        [[gnu::target("avx512bw")]] static unsigned scan(const Lane* lanes, size_t words,
                                                         const Query& query) {
            const __m512i table = _mm512_set4_epi64(high_counts, low_counts, high_counts, low_counts);
            const __m512i nibble = _mm512_set1_epi8(15), zero = _mm512_setzero_si512();
            unsigned matches = 0;
            for (Index slot = 0; slot < SupportTree::slots; slot += 8) {
                __m512i clash = zero, count = zero;
                for (size_t word = 0; word < words; ++word) {
                    __m512i bits = _mm512_load_si512(lanes[word].bits + slot);
                    clash |= bits & _mm512_set1_epi64(int64_t(query.forbidden[word]));
                    if (!query.counted) continue;
                    bits &= _mm512_set1_epi64(int64_t(query.counted[word]));
                    __m512i low = _mm512_shuffle_epi8(table, bits & nibble);
                    __m512i high = _mm512_shuffle_epi8(table, _mm512_srli_epi16(bits, 4) & nibble);
                    count += _mm512_sad_epu8(_mm512_add_epi8(low, high), zero);
                }
                __mmask8 clear = _mm512_testn_epi64_mask(clash, clash);
                if (query.counted)
                    clear = _mm512_mask_cmple_epi64_mask(clear, count, _mm512_set1_epi64(query.most));
                matches |= unsigned(clear) << slot;
            }
            return matches;
        }
    };
#endif

    struct Job {
        const SupportTree& tree;
        Query query;
        std::vector<Index>* matches;  // null to stop at the first ray other than the two below
        Index first, second;
        size_t& work;
    };

    // Nodes are opened several at a time, since the processor can overlap scans that do not wait for each
    // other. The stack stays sorted by depth, with the children of one batch at most for each depth.
    template <class Scanner, size_t fixed_words, bool collecting>
    static Index walk(const Job& job) {
        constexpr size_t batch = collecting ? 16 : 1, most_hits = batch * SupportTree::slots;
        const size_t words = fixed_words ? fixed_words : job.tree.words_;
        const Query query{job.query.forbidden, collecting ? job.query.counted : nullptr, job.query.most};
        Index stack[(TreeBuilder::deepest_clustering + 10) * most_hits], numbers[batch], rays[most_hits];
        Index* top = stack;
        for (*top++ = 0; top != stack;) {
            size_t count = std::min(batch, size_t(top - stack));
            top -= count;
            std::memcpy(numbers, top, sizeof numbers);
            Index* last_ray = rays;
            for (Index number : std::span(numbers, count)) {
                const auto& node = job.tree.nodes_[number];
                unsigned hits = Scanner::scan(&job.tree.lanes_[number * words], words, query) & node.used;
                top = Scanner::gather(node.target, hits & node.inner, top);
                last_ray = Scanner::gather(node.target, hits & ~unsigned{node.inner}, last_ray);
            }
            job.work += count * words;
            if constexpr (collecting) {
                job.matches->insert(job.matches->end(), rays, last_ray);
            } else {
                for (Index ray : std::span(rays, last_ray))
                    if (ray != job.first && ray != job.second) return ray;
            }
        }
        return no_index;
    }

    template <class Scanner>
    static Index search(const Job& job) {
        switch (job.tree.words_) {
            case 1:
                return job.matches ? walk<Scanner, 1, true>(job) : walk<Scanner, 1, false>(job);
            case 2:
                return job.matches ? walk<Scanner, 2, true>(job) : walk<Scanner, 2, false>(job);
            default:
                return job.matches ? walk<Scanner, 0, true>(job) : walk<Scanner, 0, false>(job);
        }
    }

    using Implementation = Index (*)(const Job&);

#ifdef PETRI_TSS_X86
    [[gnu::target("avx512bw,bmi,popcnt"), gnu::flatten]] static Index avx512(const Job& job) {
        return search<Avx512>(job);
    }
    [[gnu::target("avx2,bmi"), gnu::flatten]] static Index avx2(const Job& job) { return search<Avx2>(job); }
    [[gnu::target("popcnt"), gnu::flatten]] static Index popcnt(const Job& job) {
        return search<Scalar>(job);
    }
#endif

    // The best that this processor has, unless PETRI_TSS_VECTOR names a lower one.
    static Implementation choose() {
#ifdef PETRI_TSS_X86
        const char* setting = std::getenv("PETRI_TSS_VECTOR");
        std::string_view cap = setting ? setting : "";
        int level = cap == "portable" ? 0 : cap == "popcnt" ? 1 : cap == "avx2" ? 2 : 3;
        __builtin_cpu_init();
        bool bmi = __builtin_cpu_supports("bmi");
        if (level >= 3 && bmi && __builtin_cpu_supports("avx512bw")) return avx512;
        if (level >= 2 && bmi && __builtin_cpu_supports("avx2")) return avx2;
        if (level >= 1 && __builtin_cpu_supports("popcnt")) return popcnt;
#endif
        return search<Scalar>;
    }
};

static const TreeSearch::Implementation search_tree = TreeSearch::choose();

void SupportTree::collect(const Query& query, std::vector<Index>& matches, size_t& work) const {
    search_tree({*this, query, &matches, no_index, no_index, work});
}

Index SupportTree::third_ray(const Word* forbidden, Index first, Index second, size_t& work) const {
    return search_tree({*this, {forbidden, nullptr, 0}, nullptr, first, second, work});
}

}  // namespace petri_tss
