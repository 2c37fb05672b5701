// Reads standard PNML, piece by piece, into the fields of a Net.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "collector.hpp"

namespace nb = nanobind;

namespace petri_tss::pnml {
namespace {

nb::object owned(PyObject* object) {
    if (!object) throw nb::python_error();
    return nb::steal(object);
}

nb::str to_str(std::string_view text) { return nb::str(text.data(), text.size()); }

template <class Item>
nb::object tuple_of(size_t size, Item&& item) {
    nb::object tuple = owned(PyTuple_New(static_cast<Py_ssize_t>(size)));
    // It holds only numbers, strings and such tuples, so the cycle collector need never visit it.
    if (size) PyObject_GC_UnTrack(tuple.ptr());
    for (size_t at = 0; at < size; ++at)
        PyTuple_SET_ITEM(tuple.ptr(), static_cast<Py_ssize_t>(at), nb::object(item(at)).release().ptr());
    return tuple;
}

nb::object pair_of(nb::handle first, nb::handle second) {
    return tuple_of(2, [&](size_t at) { return nb::borrow(at ? second : first); });
}

// Makes an object on first use and shares it afterwards.
template <class Make>
const nb::object& cached(nb::object& slot, Make&& make) {
    if (!slot) slot = make();
    return slot;
}

nb::float_ coordinate(std::string_view written) {
    std::string text(written);
    char* stop = nullptr;
    double value = PyOS_string_to_double(text.c_str(), &stop, nullptr);
    PyErr_Clear();
    require(stop != text.c_str() && !*stop && std::fabs(value) < 1e300);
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
    static constexpr size_t most_shared_coordinates = 10000;
    struct Weight {
        uint32_t place;
        uint64_t tokens;
    };

    nb::dict fields(nb::handle budget) {
        nb::dict result;
        result["name"] = to_str(net_.net_name.empty() ? net_.net_id : net_.net_name);
        result["type"] = to_str(net_.net_type);
        result["marking"] =
            tuple_of(net_.marking.size(), [&](size_t p) { return nb::int_(net_.marking[p]); });
        indices_.resize(std::max(net_.places.ids.size(), net_.transitions.ids.size()));
        unit_pairs_.resize(net_.places.ids.size());
        budget.attr("check")();
        result["inputs"] = arcs_by_transition(Sort::place);
        budget.attr("check")();
        result["outputs"] = arcs_by_transition(Sort::transition);
        budget.attr("check")();
        if (net_.one_page) result["bends"] = bends();
        // Each part is freed as soon as it is spent, which lowers the peak.
        std::string ids = std::exchange(net_.table, {}).ids;
        net_.arcs = std::vector<Arc>();
        unit_pairs_ = std::vector<nb::object>();
        add_nodes(result, std::exchange(net_.places, {}), ids, "place");
        add_nodes(result, std::exchange(net_.transitions, {}), ids, "transition");
        return result;
    }

    const nb::object& index(uint32_t value) {
        return cached(indices_[value], [&] { return nb::int_(value); });
    }

    void add_nodes(nb::dict& result, const Declared& nodes, const std::string& ids, const std::string& noun) {
        nb::dict labels, positions;
        for (auto label : nodes.labels) labels[index(label.index)] = to_str(label.text.in(nodes.texts));
        std::unordered_map<std::string_view, nb::object> known;  // drawings repeat their coordinates
        auto shared = [&](Span span) {
            if (known.size() > most_shared_coordinates) known.clear();
            return cached(known[span.in(nodes.texts)], [&] { return coordinate(span.in(nodes.texts)); });
        };
        if (net_.one_page)
            for (auto at : nodes.positions) positions[index(at.index)] = pair_of(shared(at.x), shared(at.y));
        result[to_str(noun + "_labels")] = labels;
        result[to_str(noun + "_positions")] = positions;
        auto id = [&](size_t at) { return to_str(nodes.ids[at].in(ids)); };
        result[to_str(noun + "s")] = tuple_of(nodes.ids.size(), id);
    }

    nb::dict bends() {
        nb::dict result;
        nb::str input("input"), output("output");
        for (size_t first = 0, last = 0; first < net_.bends.size(); first = last) {
            while (last < net_.bends.size() && net_.bends[last].arc == net_.bends[first].arc) ++last;
            const Arc& arc = net_.arcs[net_.bends[first].arc];
            const Node &source = net_.table.nodes[arc.source], &target = net_.table.nodes[arc.target];
            nb::tuple key = source.sort == Sort::place
                                ? nb::make_tuple(input, index(source.index), index(target.index))
                                : nb::make_tuple(output, index(target.index), index(source.index));
            result[key] = tuple_of(last - first, [&](size_t at) {
                const Bend& bend = net_.bends[first + at];
                return pair_of(coordinate(bend.x.in(net_.bend_texts)), coordinate(bend.y.in(net_.bend_texts)));
            });
        }
        return result;
    }

    // For each transition, the merged (place, weight) pairs of the arcs that start at a node of sort `from`.
    nb::object arcs_by_transition(Sort from) {
        auto each_arc = [&](auto&& visit) {
            for (const Arc& arc : net_.arcs) {
                const Node &source = net_.table.nodes[arc.source], &target = net_.table.nodes[arc.target];
                require(source.sort != Sort::undeclared && target.sort != Sort::undeclared);
                require(source.sort != target.sort);
                if (source.sort != from) continue;
                bool inward = from == Sort::place;
                visit((inward ? target : source).index, Weight{(inward ? source : target).index, arc.weight});
            }
        };
        std::vector<size_t> starts(net_.transitions.ids.size() + 1);
        each_arc([&](uint32_t transition, Weight) { ++starts[transition]; });
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        std::vector<Weight> weights(starts.back());
        each_arc([&](uint32_t transition, Weight weight) { weights[--starts[transition]] = weight; });
        return tuple_of(net_.transitions.ids.size(), [&](size_t t) {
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
            Weight weight = first[at];
            auto make = [&] { return pair_of(index(weight.place), nb::int_(weight.tokens)); };
            return weight.tokens == 1 ? cached(unit_pairs_[weight.place], make) : make();
        });
    }

    Collector net_;
    Tokenizer<Collector> tokenizer_;
    std::vector<nb::object> indices_;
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
