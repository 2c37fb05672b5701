#include "adjacency.hpp"

namespace petri_tss {

Adjacency::Adjacency(const Word* supports, size_t stride, size_t words, Sides sides, Index largest_union,
                     Control& control)
    : supports_(supports), stride_(stride), words_(words), largest_union_(largest_union) {
    if (sides.positive.size() < sides.negative.size()) std::swap(sides.positive, sides.negative);
    rays_ = {std::move(sides.positive), std::move(sides.zero), std::move(sides.negative)};
    if (outer().empty()) return;
    bool cluster = outer().size() * rays_[inner_side].size() > 200;
    bool worth_threads = rays_[inner_side].size() + rays_[zero_side].size() > 4000;
    std::atomic<size_t> next = 0;
    control.parallel(worth_threads ? std::min(control.threads(), 3u) : 1, [&](unsigned) {
        for (size_t side; (side = next++) < 3;)
            trees_[side] =
                SupportTree(supports, stride, words, rays_[side], cluster, [&] { control.check(); });
    });
}

size_t Adjacency::size(Index ray) const {
    size_t bits = 0;
    for (size_t word = 0; word < words_; ++word) bits += size_t(std::popcount(support(ray)[word]));
    return bits;
}

const std::vector<Index>& Adjacency::neighbours(Index ray, Scratch& scratch, Statistics& statistics,
                                                size_t& work, Control& control) const {
    auto& [outside, forbidden, neighbours, candidates, witnesses] = scratch;
    outside.resize(words_);
    for (size_t word = 0; word < words_; ++word) outside[word] = ~support(ray)[word];
    forbidden.assign(words_, 0);
    neighbours.clear();
    candidates.clear();
    witnesses.clear();
    Index slack = largest_union_ - Index(size(ray));

    // A ray with one unknown outside this support is adjacent to it: the union has a kernel of dimension two.
    SupportTree::Query one_outside{forbidden.data(), outside.data(), 1};
    trees_[inner_side].collect(one_outside, neighbours, work);
    size_t close = neighbours.size();
    if (slack > 1) {
        // Such a ray, of any side, also lies inside every wider union that has its unknown.
        candidates = neighbours;
        trees_[zero_side].collect(one_outside, candidates, work);
        trees_[outer_side].collect(one_outside, candidates, work);
        for (Index near : candidates)
            for (size_t word = 0; word < words_; ++word)
                forbidden[word] |= support(near)[word] & outside[word];
        candidates.clear();
        trees_[inner_side].collect({forbidden.data(), outside.data(), slack}, candidates, work);
        for (size_t i = 0; i < candidates.size(); ++i) {
            if (i % 256 == 255) control.check();
            // A support as large as the rank allows makes every union within the bound adjacent.
            if (size(candidates[i]) + 1 == largest_union_ ||
                !has_third_ray(ray, candidates[i], scratch, work))
                neighbours.push_back(candidates[i]);
        }
    }
    statistics.beyond_bound += rays_[inner_side].size() - close - candidates.size();
    statistics.not_minimal += close + candidates.size() - neighbours.size();
    return neighbours;
}

bool Adjacency::has_third_ray(Index ray, Index other, Scratch& scratch, size_t& work) const {
    constexpr size_t remembered = 16;
    Word* beyond = scratch.forbidden.data();
    for (size_t word = 0; word < words_; ++word) beyond[word] = scratch.outside[word] & ~support(other)[word];
    // Candidates come in tree order, so the ray that ruled out one often rules out the next.
    auto& witnesses = scratch.witnesses;
    work += words_ + witnesses.size() / 4;
    for (auto witness = witnesses.begin(); witness != witnesses.end(); ++witness) {
        size_t word = 0;
        while (word < words_ && !(support(*witness)[word] & beyond[word])) ++word;
        if (word < words_ || *witness == other) continue;
        std::rotate(witnesses.begin(), witness, witness + 1);
        return true;
    }
    for (Side side : {zero_side, outer_side, inner_side}) {
        Index third = trees_[side].third_ray(beyond, ray, other, work);
        if (third == no_index) continue;
        if (witnesses.size() == remembered) witnesses.pop_back();
        witnesses.insert(witnesses.begin(), third);
        return true;
    }
    return false;
}

}  // namespace petri_tss
