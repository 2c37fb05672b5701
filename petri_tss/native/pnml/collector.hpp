// Gathers one standard place/transition net from XML events, and gives up on any other element or attribute.
#pragma once

#include <cstdint>
#include <functional>

#include "xml.hpp"

namespace petri_tss::pnml {

enum class Sort : unsigned char { undeclared, place, transition };

// A stretch of a shared string, which costs far less memory than a string of its own.
struct Span {
    uint32_t start, size;

    static Span append(std::string& store, std::string_view text) {
        require(store.size() + text.size() < UINT32_MAX);
        store.append(text);
        return {static_cast<uint32_t>(store.size() - text.size()), static_cast<uint32_t>(text.size())};
    }
    std::string_view in(const std::string& store) const { return {store.data() + start, size}; }
};

// An id that the file has mentioned. An arc may come before its ends.
struct Node {
    Span id;
    Sort sort = Sort::undeclared;
    uint32_t index = 0;
};

// The places, or the transitions. Labels and positions are listed only for the indices that have them.
struct Declared {
    struct Label {
        uint32_t index;
        Span text;
    };
    struct Position {
        uint32_t index;
        Span x, y;
    };
    std::vector<Span> ids;
    std::vector<Label> labels;
    std::vector<Position> positions;
    std::string texts;

    uint32_t last() const { return static_cast<uint32_t>(ids.size() - 1); }
};

struct Arc {
    uint32_t source, target;
    uint64_t weight = 1;
};

// A point that the arc with this index is drawn through.
struct Bend {
    size_t arc;
    Span x, y;
};

// Ids in order of first mention, under an open-addressing table.
class NodeTable {
public:
    std::vector<Node> nodes;
    std::string ids;

    uint32_t find_or_add(std::string_view id) {
        if (2 * nodes.size() >= slots_.size()) grow();
        auto hash = static_cast<uint32_t>(std::hash<std::string_view>{}(id));
        size_t at = hash & (slots_.size() - 1);
        for (; slots_[at].node != empty; at = (at + 1) & (slots_.size() - 1))
            if (slots_[at].hash == hash && nodes[slots_[at].node].id.in(ids) == id) return slots_[at].node;
        slots_[at] = {hash, static_cast<uint32_t>(nodes.size())};
        nodes.push_back({Span::append(ids, id)});
        return slots_[at].node;
    }

private:
    static constexpr uint32_t empty = UINT32_MAX;
    struct Slot {
        uint32_t hash = 0, node = empty;
    };

    void grow() {
        require(nodes.size() < empty / 4);
        auto old = std::exchange(slots_, std::vector<Slot>(slots_.empty() ? 64 : 2 * slots_.size()));
        for (Slot slot : old) {
            if (slot.node == empty) continue;
            size_t at = slot.hash & (slots_.size() - 1);
            while (slots_[at].node != empty) at = (at + 1) & (slots_.size() - 1);
            slots_[at] = slot;
        }
    }

    std::vector<Slot> slots_;
};

class Collector {
public:
    std::string net_id, net_name, net_type;
    bool has_net = false, one_page = true;
    NodeTable table;
    Declared places, transitions;
    std::vector<uint64_t> marking;
    std::vector<Arc> arcs;
    std::vector<Bend> bends;
    std::string bend_texts;

    void open(std::string_view tag, const Attributes& attributes) {
        Frame& parent = stack_.back();
        Role role = role_of(tag, parent.role);
        if (role >= Role::name) {  // each of these may come only once
            unsigned bit = 1u << static_cast<unsigned>(role);
            require(!(parent.seen & bit) && (role == Role::position || attributes.empty()));
            parent.seen |= bit;
        }
        if (role == Role::net) {
            require(!std::exchange(has_net, true));
            auto [id, type] = values<2>(attributes, {"id", "type"}, 0);
            net_id = unescaped(id);
            net_type = unescaped(type);
        } else if (role == Role::place || role == Role::transition) {
            declare(role == Role::place ? Sort::place : Sort::transition, values<1>(attributes, {"id"})[0]);
            one_page = one_page && (page_with_nodes_ == 0 || page_with_nodes_ == parent.serial);
            page_with_nodes_ = parent.serial;
        } else if (role == Role::arc) {
            auto [source, target, id] = values<3>(attributes, {"source", "target", "id"}, 2);
            arcs.push_back({node(source), node(target)});
        } else if (role == Role::position) {
            auto [x, y] = values<2>(attributes, {"x", "y"});
            auto& texts = current_->texts;
            current_->positions.push_back({current_->last(), Span::append(texts, x), Span::append(texts, y)});
        } else if (role == Role::bend) {
            auto [x, y] = values<2>(attributes, {"x", "y"});
            bends.push_back({arcs.size() - 1, Span::append(bend_texts, x), Span::append(bend_texts, y)});
        } else if (role == Role::text) {
            text_.clear();
        }
        stack_.push_back({role, 0, ++serial_});
    }

    void text(std::string_view raw, bool blank) {
        Role role = stack_.back().role;
        if (role == Role::text) {
            text_.append(raw);
            require(text_.size() < longest_label);
        } else {
            require(blank || role == Role::skipped);
        }
    }

    void close() {
        Role role = stack_.back().role;
        stack_.pop_back();
        if (role != Role::text) return;
        auto content = trimmed(text_);
        Role label = stack_.back().role, owner = stack_[stack_.size() - 2].role;
        if (label == Role::marking) {
            marking.back() = number(content);
        } else if (label == Role::inscription) {
            require((arcs.back().weight = number(content)) > 0);
        } else {
            require(content.find('\r') == content.npos);  // it would have to become a line feed
            std::string name = unescaped(content);
            if (owner == Role::net) {
                net_name = name;
            } else if (!name.empty() && name != current_->ids.back().in(table.ids)) {
                current_->labels.push_back({current_->last(), Span::append(current_->texts, name)});
            }
        }
    }

private:
    static constexpr size_t longest_label = 1 << 16, most_digits = 18;
    enum class Role {
        document,
        pnml,
        net,
        page,
        place,
        transition,
        arc,
        skipped,
        bend,
        name,
        marking,
        inscription,
        text,
        graphics,
        route,
        position,
    };
    struct Frame {
        Role role;
        unsigned seen = 0;
        uint64_t serial = 0;
    };

    static Role role_of(std::string_view tag, Role parent) {
        switch (parent) {
            case Role::document:
                if (tag == "pnml") return Role::pnml;
                break;
            case Role::pnml:
                if (tag == "net") return Role::net;
                break;
            case Role::net:
            case Role::page:
                if (tag == "arc") return Role::arc;
                if (tag == "place") return Role::place;
                if (tag == "transition") return Role::transition;
                if (tag == "page") return Role::page;
                if (tag == "name") return parent == Role::net ? Role::name : Role::skipped;
                if (tag == "graphics" || tag == "toolspecific") return Role::skipped;
                break;
            case Role::place:
            case Role::transition:
                if (tag == "name") return Role::name;
                if (tag == "graphics") return Role::graphics;
                if (tag == "initialMarking" && parent == Role::place) return Role::marking;
                break;
            case Role::arc:
                if (tag == "inscription") return Role::inscription;
                if (tag == "graphics") return Role::route;
                if (tag == "name") return Role::skipped;
                break;
            case Role::route:
                if (tag == "position") return Role::bend;
                if (tag == "line") return Role::skipped;
                break;
            case Role::name:
            case Role::marking:
            case Role::inscription:
                if (tag == "text") return Role::text;
                if (tag == "graphics") return Role::skipped;
                break;
            case Role::graphics:
                if (tag == "position") return Role::position;
                if (tag == "dimension" || tag == "fill" || tag == "line") return Role::skipped;
                break;
            case Role::skipped:
                return Role::skipped;
            default:
                break;
        }
        throw GiveUp{};
    }

    // The values of these attributes. The first `needed` must be there, and no other may.
    template <size_t N>
    static std::array<std::string_view, N> values(const Attributes& given,
                                                  std::array<std::string_view, N> keys, size_t needed = N) {
        std::array<std::string_view, N> found;
        size_t missing = needed;
        for (const auto& [key, value] : given) {
            size_t at = 0;
            while (!same(keys[at], key)) require(++at < N);
            found[at] = value;
            missing -= at < needed;
        }
        require(missing == 0);
        return found;
    }

    static uint64_t number(std::string_view digits) {
        require(!digits.empty() && digits.size() <= most_digits);
        uint64_t value = 0;
        for (char digit : digits) {
            require(digit >= '0' && digit <= '9');
            value = 10 * value + static_cast<uint64_t>(digit - '0');
        }
        return value;
    }

    uint32_t node(std::string_view raw) {
        return raw.find('&') == raw.npos ? table.find_or_add(raw) : table.find_or_add(unescaped(raw));
    }

    void declare(Sort sort, std::string_view id) {
        uint32_t at = node(id);
        Node& declared = table.nodes[at];
        require(std::exchange(declared.sort, sort) == Sort::undeclared);
        current_ = sort == Sort::place ? &places : &transitions;
        current_->ids.push_back(declared.id);
        declared.index = current_->last();
        if (sort == Sort::place) marking.push_back(0);
    }

    std::vector<Frame> stack_{{Role::document}};
    std::string text_;
    Declared* current_ = nullptr;
    uint64_t serial_ = 0, page_with_nodes_ = 0;
};

}  // namespace petri_tss::pnml
