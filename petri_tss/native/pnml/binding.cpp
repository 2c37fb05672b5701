// Reads standard PNML, piece by piece, into the fields of a Net.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "collector.hpp"

namespace nb = nanobind;

namespace petri_tss::pnml {
namespace {

nb::object owned(PyObject* object) {
    if (!object) throw nb::python_error();
    return nb::steal(object);
}

nb::str to_str(const std::string& text) { return nb::str(text.data(), text.size()); }

template <class Item>
nb::object tuple_of(size_t size, Item&& item) {
    nb::object tuple = owned(PyTuple_New(static_cast<Py_ssize_t>(size)));
    // It holds only numbers, strings and such tuples, so the cycle collector need never visit it.
    if (size) PyObject_GC_UnTrack(tuple.ptr());
    for (size_t at = 0; at < size; ++at)
        PyTuple_SET_ITEM(tuple.ptr(), static_cast<Py_ssize_t>(at), nb::object(item(at)).release().ptr());
    return tuple;
}

nb::object pair_of(uint64_t first, uint64_t second) {
    return tuple_of(2, [&](size_t at) { return nb::int_(at ? second : first); });
}

nb::float_ coordinate(const char* text) {
    char* stop = nullptr;
    double value = PyOS_string_to_double(text, &stop, nullptr);
    PyErr_Clear();
    require(stop != text && !*stop && std::fabs(value) < 1e300);
    return nb::float_(value);
}

class Scanner {
public:
    explicit Scanner(size_t max_depth) : tokenizer_(net_, max_depth) {}

    bool feed(std::string_view text) {
        try {
            if (going_) tokenizer_.feed(text);
        } catch (const GiveUp&) {
            going_ = false;
        }
        return going_;
    }

    nb::object finish(nb::handle budget) {
        try {
            require(std::exchange(going_, false));
            tokenizer_.finish();
            require(net_.has_net);
            return fields(budget);
        } catch (const GiveUp&) {
            return nb::none();
        }
    }

private:
    struct Weight {
        uint32_t place;
        uint64_t tokens;
    };

    nb::dict fields(nb::handle budget) {
        nb::dict result;
        result["name"] = to_str(net_.net_name.empty() ? net_.net_id : net_.net_name);
        result["type"] = to_str(net_.net_type);
        result["marking"] = tuple_of(net_.places.size(), [&](size_t p) { return nb::int_(net_.places[p].tokens); });
        unit_pairs_.resize(net_.places.size());
        budget.attr("check")();
        result["inputs"] = arcs_by_transition(Sort::place);
        budget.attr("check")();
        result["outputs"] = arcs_by_transition(Sort::transition);
        budget.attr("check")();
        add_nodes(result, net_.places, "places", "place_labels", "place_positions");
        add_nodes(result, net_.transitions, "transitions", "transition_labels", "transition_positions");
        return result;
    }

    void add_nodes(nb::dict& result, std::deque<Details>& nodes, const char* ids_key, const char* labels_key,
                   const char* positions_key) {
        nb::dict labels, positions;
        result[ids_key] = tuple_of(nodes.size(), [&](size_t index) {
            Details details = std::move(nodes.front());
            nodes.pop_front();
            std::string id = std::move(net_.table.nodes[details.node].id);
            if (!details.label.empty() && details.label != id) labels[nb::int_(index)] = to_str(details.label);
            if (!details.position.empty() && net_.one_page) {
                const char* x = details.position.c_str();
                const char* texts[] = {x, x + std::strlen(x) + 1};
                positions[nb::int_(index)] = tuple_of(2, [&](size_t axis) { return coordinate(texts[axis]); });
            }
            return to_str(id);
        });
        result[labels_key] = labels;
        result[positions_key] = positions;
    }

    // For each transition, the merged (place, weight) pairs of the arcs that start at a node of sort `from`.
    nb::object arcs_by_transition(Sort from) {
        auto each_arc = [&](auto&& visit) {
            for (const Arc& arc : net_.arcs) {
                const Node &source = net_.table.nodes[arc.source], &target = net_.table.nodes[arc.target];
                require(source.sort != target.sort && source.sort != Sort::undeclared && target.sort != Sort::undeclared);
                if (source.sort != from) continue;
                bool inward = from == Sort::place;
                visit((inward ? target : source).index, Weight{(inward ? source : target).index, arc.weight});
            }
        };
        std::vector<size_t> starts(net_.transitions.size() + 1);
        each_arc([&](uint32_t transition, Weight) { ++starts[transition]; });
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        std::vector<Weight> weights(starts.back());
        each_arc([&](uint32_t transition, Weight weight) { weights[--starts[transition]] = weight; });
        return tuple_of(net_.transitions.size(), [&](size_t t) {
            return merged(weights.data() + starts[t], weights.data() + starts[t + 1]);
        });
    }

    nb::object merged(Weight* first, Weight* last) {
        std::sort(first, last, [](const Weight& a, const Weight& b) { return a.place < b.place; });
        size_t size = 0;
        for (Weight* next = first; next != last; ++next) {
            if (size && first[size - 1].place == next->place) {
                require(first[size - 1].tokens <= UINT64_MAX - next->tokens);
                first[size - 1].tokens += next->tokens;
            } else {
                first[size++] = *next;
            }
        }
        return tuple_of(size, [&](size_t at) {
            auto [place, tokens] = first[at];
            if (tokens != 1) return pair_of(place, tokens);
            if (!unit_pairs_[place]) unit_pairs_[place] = pair_of(place, 1);
            return unit_pairs_[place];
        });
    }

    Collector net_;
    Tokenizer<Collector> tokenizer_;
    std::vector<nb::object> unit_pairs_;  // most arcs have weight 1, and share one pair for each place
    bool going_ = true;
};

}  // namespace
}  // namespace petri_tss::pnml

NB_MODULE(_pnml, m) {
    using petri_tss::pnml::Scanner;
    nb::class_<Scanner>(m, "Scanner")
        .def(nb::init<size_t>())
        .def("feed", &Scanner::feed, "Takes the next piece. False once the file is not plain and valid.")
        .def("finish", &Scanner::finish, "The fields of the net, and its `type`; or None.");
}
