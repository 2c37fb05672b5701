#include "families.hpp"

namespace petri_tss {

Families::Families() : nodes_{{0, none, none, 0}, {0, none, none, 1}}, table_(256), memos_(256) {}

void Families::charge(Ticks ticks) {
    control_->spend(ticks / 4);
    if ((work_ += ticks) > allowance_) throw Paused{};
}

size_t Families::slot(const Node& node) const {
    return mix(mix(node.level, 0), uint64_t{node.without} << 32 | node.with) * 0x9e3779b97f4a7c15 >> 20 &
           (table_.size() - 1);
}

void Families::rebuild_table() {
    size_t slots = std::max(table_.size(), std::bit_ceil(nodes_.size() * 3));
    control_->reserve((slots - table_.size()) * (sizeof(Family) + sizeof(Memo) / 2 + sizeof(Node) / 2));
    table_.assign(slots, none);
    for (Family family = 2; family < nodes_.size(); ++family) {
        if (family % 65536 == 0) control_->check();
        size_t at = slot(nodes_[family]);
        while (table_[at] != none) at = (at + 1) & (slots - 1);
        table_[at] = family;
    }
    // An entry that is no longer where it is looked for is just a miss.
    if (memos_.size() < slots / 2) memos_.resize(slots / 2);
}

Family Families::node(Index level, Family without, Family with) {
    if (with == none) return without;
    size_t at = slot({level, without, with, 0});
    for (; table_[at] != none; at = (at + 1) & (table_.size() - 1)) {
        const Node& known = nodes_[table_[at]];
        if (known.level == level && known.without == without && known.with == with) return table_[at];
    }
    if (nodes_.size() >= no_index) throw std::bad_alloc();
    Family family = table_[at] = Family(nodes_.size());
    nodes_.push_back({level, without, with, nodes_[without].sets + nodes_[with].sets});
    if (nodes_.size() * 2 > table_.size()) rebuild_table();
    return family;
}

Family Families::unordered_node(Index level, Family without, Family with) {
    if (with == none) return without;
    if (nodes_.size() >= no_index) throw std::bad_alloc();
    if (nodes_.size() == nodes_.capacity()) control_->reserve(nodes_.size() * sizeof(Node));
    nodes_.push_back({level, without, with, 0});
    return Family(nodes_.size() - 1);
}

Families::Halves Families::halves(Family f, Family g) const {
    const Node &a = nodes_[f], &b = nodes_[g];
    if (a.level > b.level) return {a.level, a.without, a.with, g, none};
    if (a.level < b.level) return {b.level, f, none, b.without, b.with};
    return {a.level, a.without, a.with, b.without, b.with};
}

template <class Compute>
Family Families::cached(Operation operation, Family f, Family g, Compute&& compute) {
    uint64_t hash =
        mix(uint64_t(operation) * 0xd6e8feb86659fd93, uint64_t{f} << 32 | g) * 0x9e3779b97f4a7c15 >> 20;
    const Memo& memo = memos_[hash & (memos_.size() - 1)];
    if (memo.operation == operation && memo.f == f && memo.g == g) return memo.result;
    charge(8);
    Family result = compute();
    memos_[hash & (memos_.size() - 1)] = {operation, f, g, result};
    return result;
}

// Each operation names its halves before it makes the node: the order of evaluation decides node numbers.

Family Families::either(Family f, Family g) {
    if (f > g) std::swap(f, g);
    if (f == none || f == g) return g;
    return cached(Operation::either, f, g, [&] {
        auto [level, f0, f1, g0, g1] = halves(f, g);
        Family without = either(f0, g0);
        return node(level, without, either(f1, g1));
    });
}

Family Families::both(Family f, Family g) {
    if (f > g) std::swap(f, g);
    if (f == none || f == g) return f;
    return cached(Operation::both, f, g, [&] {
        auto [level, f0, f1, g0, g1] = halves(f, g);
        Family without = both(f0, g0);
        return node(level, without, both(f1, g1));
    });
}

Family Families::except(Family f, Family g) {
    if (f == none || f == g) return none;
    if (g == none) return f;
    return cached(Operation::except, f, g, [&] {
        auto [level, f0, f1, g0, g1] = halves(f, g);
        Family without = except(f0, g0);
        return node(level, without, except(f1, g1));
    });
}

Family Families::avoiding(Family f, Family g) {
    if (f == none) return none;
    while (nodes_[g].level > nodes_[f].level) g = nodes_[g].without;
    if (g == none) return f;
    if (g == only_empty || f == g) return none;
    return cached(Operation::avoiding, f, g, [&] {
        auto [level, f0, f1, g0, g1] = halves(f, g);
        Family without = avoiding(f0, g0);
        return node(level, without, avoiding(avoiding(f1, g1), g0));
    });
}

Family Families::minimal_either(Family f, Family g) {
    if (f > g) std::swap(f, g);
    if (f == none || f == g) return g;
    if (f == only_empty) return f;
    return cached(Operation::minimal_either, f, g, [&] {
        auto [level, f0, f1, g0, g1] = halves(f, g);
        Family without = minimal_either(f0, g0);
        Family from_f = avoiding(f1, g0);
        return node(level, without, minimal_either(from_f, avoiding(g1, f0)));
    });
}

Family Families::minimal_unions(Family f, Family g) {
    if (f > g) std::swap(f, g);
    if (f == none) return none;
    if (f == only_empty || f == g) return g;
    return cached(Operation::minimal_unions, f, g, [&] {
        auto [level, f0, f1, g0, g1] = halves(f, g);
        Family without = minimal_unions(f0, g0), with = minimal_unions(f1, g1);
        with = minimal_either(with, minimal_unions(f1, g0));
        with = minimal_either(with, minimal_unions(f0, g1));
        return node(level, without, avoiding(with, without));
    });
}

Family Families::having(Family f, Index level) {
    Node top = nodes_[f];
    if (top.level <= level) return top.level == level ? node(level, none, top.with) : none;
    return cached(Operation::having, f, level, [&] {
        Family without = having(top.without, level);
        return node(top.level, without, having(top.with, level));
    });
}

void Families::keep_only(const std::vector<Family*>& roots) {
    std::vector<Family> renumbered(nodes_.size(), none);
    for (const Family* root : roots) renumbered[*root] = only_empty;
    for (size_t family = nodes_.size(); family-- > 2;)
        if (renumbered[family])
            renumbered[nodes_[family].without] = renumbered[nodes_[family].with] = only_empty;
    renumbered[none] = none, renumbered[only_empty] = only_empty;
    Family kept = 2;
    for (size_t family = 2; family < nodes_.size(); ++family) {
        if (!renumbered[family]) continue;
        Node old = nodes_[family];
        nodes_[kept] = {old.level, renumbered[old.without], renumbered[old.with], old.sets};
        renumbered[family] = kept++;
    }
    nodes_.resize(kept);
    for (Family* root : roots) *root = renumbered[*root];
    std::ranges::fill(memos_, Memo{});
    rebuild_table();
}

}  // namespace petri_tss
