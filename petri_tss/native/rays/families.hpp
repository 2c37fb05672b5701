// Families of sets as zero-suppressed decision diagrams.
#pragma once

#include "search.hpp"

namespace petri_tss {

using Family = uint32_t;

// Elements are levels from 1 upward, the highest at the top. A node is younger than its children.
class Families {
public:
    static constexpr Family none = 0, only_empty = 1;

    struct Node {
        Index level;
        Family without, with;
        float sets;  // roughly how many
    };

    Families();

    void work_under(Control& control, Ticks allowance) { control_ = &control, allowance_ = allowance; }
    // Throws Paused when the work passes the allowance. Finished sub-results stay cached.
    void charge(Ticks ticks);

    size_t size() const { return nodes_.size(); }
    Node operator[](Family family) const { return nodes_[family]; }

    Family node(Index level, Family without, Family with);
    // For a diagram that is only built and folded: no other operation may follow.
    Family unordered_node(Index level, Family without, Family with);
    Family either(Family f, Family g);
    Family both(Family f, Family g);
    Family except(Family f, Family g);
    // The sets of f that contain no set of g.
    Family avoiding(Family f, Family g);
    // The minimal sets of two families that each hold minimal sets only.
    Family minimal_either(Family f, Family g);
    // The minimal unions of a set of f and a set of g, for two such families.
    Family minimal_unions(Family f, Family g);
    // The sets of f that have this element.
    Family having(Family f, Index level);

    // Drops the nodes that no root reaches, and renumbers the roots.
    void keep_only(const std::vector<Family*>& roots);

private:
    enum class Operation : uint32_t {
        unused,
        either,
        both,
        except,
        avoiding,
        minimal_either,
        minimal_unions,
        having
    };
    struct Memo {
        Operation operation = Operation::unused;
        Family f = 0, g = 0, result = 0;
    };
    struct Halves {
        Index level;
        Family f0, f1, g0, g1;
    };

    Halves halves(Family f, Family g) const;
    template <class Compute>
    Family cached(Operation operation, Family f, Family g, Compute&& compute);
    size_t slot(const Node& node) const;
    void rebuild_table();

    std::vector<Node> nodes_;
    std::vector<Family> table_;
    std::vector<Memo> memos_;
    Control* control_ = nullptr;
    Ticks work_ = 0, allowance_ = 0;
};

}  // namespace petri_tss
