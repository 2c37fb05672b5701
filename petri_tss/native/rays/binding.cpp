#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <numeric>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "conversions.hpp"
#include "cycle_search.hpp"
#include "diagram_search.hpp"
#include "echelon.hpp"
#include "enumeration.hpp"
#include "layout.hpp"
#include "solutions.hpp"
#include "sparse_enumeration.hpp"
#include "tableau.hpp"

using namespace petri_tss;

namespace {

using Shared = std::shared_ptr<Search>;

// Runs work(control) without the interpreter lock.
template <class Work>
auto under(nb::handle budget, Work&& work) {
    Control control(budget);
    nb::gil_scoped_release unlocked;
    return work(control);
}

const Block& eliminated(const Block& block) {
    if (!block.echelon) throw nb::value_error("the block has no echelon form yet");
    return block;
}

void bind_blocks(nb::module_& module) {
    nb::class_<Expressions>(module, "Expressions")
        .def(nb::init<Index>())
        .def("compress",
             [](Expressions& self, const Block& block, bool sharing, nb::handle budget) {
                 return under(budget,
                              [&](Control& control) { return compress(block, self, sharing, control); });
             })
        .def_prop_ro("has_shared_nodes", [](const Expressions& self) { return !self.shared().empty(); })
        .def("least_costs", &Expressions::least_costs)
        .def("count",
             [](const Expressions& self, Search& search, nb::handle budget) {
                 std::vector<Integer> alternatives = search.block.alternatives(self);
                 return to_python(
                     under(budget, [&](Control& control) { return search.count(alternatives, control); }));
             })
        .def("unknowns_beneath", [](const Expressions& self, const std::vector<Index>& nodes) {
            std::vector<bool> marked(self.size());
            for (Index node : nodes) marked.at(node) = true;
            return self.unknowns_beneath(std::move(marked));
        });

    nb::class_<Block>(module, "Block")
        .def("__init__",
             [](Block* self, nb::handle rows, Index width, const std::vector<Index>& required) {
                 Block block{to_matrix(rows, width), std::vector<Unknown>(width)};
                 for (Index column = 0; column < width; ++column) block.unknowns[column].node = column;
                 for (Index column : required) block.unknowns.at(column).required = 1;
                 new (self) Block(std::move(block));
             })
        .def_prop_ro("width", [](const Block& self) { return self.matrix.width; })
        .def("rows", [](const Block& self) { return tuple_of(self.matrix.rows, SparseTuples()); })
        .def("nodes",
             [](const Block& self) {
                 return tuple_of(self.unknowns, [](Unknown u) { return nb::int_(u.node); });
             })
        .def_prop_ro("required", &Block::required)
        .def("with_zeros",
             [](Block block, const std::vector<Index>& columns) {
                 for (Index column : columns) {
                     if (column >= block.matrix.width) throw nb::index_error("no such unknown");
                     block.matrix.rows.push_back({{column, 1}});
                 }
                 block.echelon = nullptr;
                 return block;
             })
        .def("eliminate",
             [](Block& self, Ticks allowance, nb::handle budget) {
                 return under(budget, [&](Control& control) {
                     try {
                         Meter meter(control, allowance);
                         auto echelon = std::make_shared<Echelon>(self.matrix, meter);
                         echelon->diagonalise(meter);
                         self.echelon = echelon;
                     } catch (const Paused&) {
                     }
                     return self.echelon != nullptr;
                 });
             })
        .def("simplified", [](const Block& self) { return simplified(eliminated(self)); });
}

void bind_searches(nb::module_& module) {
    nb::class_<Search>(module, "Search")
        .def("advance",
             [](Search& self, Ticks allowance, nb::handle budget) {
                 return under(budget, [&](Control& control) { return self.advance(allowance, control); });
             })
        .def_prop_ro("is_dense", &Search::is_dense)
        .def("covered", &Search::covered)
        .def("statistics", [](const Search& self) {
            return nb::make_tuple(self.statistics.candidates, self.statistics.beyond_bound,
                                  self.statistics.not_minimal);
        });
    module.def("enumeration",
               [](const Block& block, bool order, bool diagonalise, bool bound, bool skip_required) {
                   return Shared(enumeration(block, {order, diagonalise, bound}, skip_required));
               });
    module.def("cheap_enumeration", [](const Block& block, std::vector<Cost> costs, Cost ceiling) {
        if (costs.size() != block.matrix.width || std::ranges::any_of(costs, [](Cost c) { return c < 1; }))
            throw nb::value_error("each unknown needs a positive cost");
        return Shared(cheap_enumeration(block, std::move(costs), ceiling));
    });
    module.def("sparse_enumeration",
               [](const Block& block) { return Shared(sparse_enumeration(eliminated(block))); });
    module.def("diagram_search", [](const Block& block, bool cheapest_first) {
        return Shared(diagram_search(block, cheapest_first));
    });
    module.def("cycle_search", [](const Block& block) { return Shared(cycle_search(block)); });
    module.def("known_solutions", [](const Block& block, nb::handle rays) {
        return Shared(known_solutions(block, to_matrix(rays, block.matrix.width).rows));
    });
    module.def("unit_solutions", [](const Block& block) {
        std::vector<Vector> units;
        for (Index column = 0; column < block.matrix.width; ++column) units.push_back({{column, 1}});
        return Shared(known_solutions(block, std::move(units)));
    });
}

// Converts the rows from `start` up to `stop`, or up to the end.
template <class Convert>
nb::object tuple_of_rows(const Listing& listing, size_t start, size_t stop, Convert&& convert) {
    stop = std::min(stop, listing.size());
    std::vector<size_t> rows(stop - std::min(start, stop));
    std::iota(rows.begin(), rows.end(), start);
    Vector vector;
    return tuple_of(rows, [&](size_t row) {
        listing.read(row, vector);
        return convert(vector);
    });
}

nb::bytes as_bytes(const std::vector<int64_t>& words) { return nb::bytes(words.data(), 8 * words.size()); }

// Each row's size, and all indices and values, as the bytes of 64-bit words. None if a value needs more.
nb::object arrays(const Listing& listing, size_t start, size_t stop) {
    std::vector<int64_t> sizes, indices, values;
    Vector vector;
    for (size_t row = start; row < std::min(stop, listing.size()); ++row) {
        listing.read(row, vector);
        sizes.push_back(int64_t(vector.size()));
        for (const Entry& entry : vector) {
            if (!entry.value.is_small()) return nb::none();
            indices.push_back(entry.index);
            values.push_back(entry.value.word());
        }
    }
    return nb::make_tuple(as_bytes(sizes), as_bytes(indices), as_bytes(values));
}

void bind_listing(nb::module_& module) {
    nb::class_<Layout>(module, "Layout")
        .def("__init__", [](Layout* self, const Pieces& head, const Pieces& entry, std::string between,
                            const Pieces& tail, std::vector<std::string> names, Index dense_width,
                            nb::handle factors, nb::handle modulus) {
            std::vector<Integer> numbers;
            for (nb::handle factor : factors) numbers.push_back(to_integer(factor));
            new (self) Layout{Layout::pattern(head), Layout::pattern(entry), std::move(between),
                              Layout::pattern(tail), std::move(names),       dense_width,
                              std::move(numbers),    to_integer(modulus)};
        });

    nb::class_<Listing>(module, "Listing")
        .def("__init__",
             [](Listing* self, Index width, int order) { new (self) Listing(width, Order(order)); })
        .def("__len__", &Listing::size)
        .def_prop_ro("entries", &Listing::entries)
        .def("extend",
             [](Listing& self, nb::handle rows) {
                 for (nb::handle row : rows) self.add(to_vector(row, self.width));
             })
        .def("sort", &Listing::sort, nb::call_guard<nb::gil_scoped_release>())
        .def("merge", &Listing::merge)
        .def("sparse", [](const Listing& self, size_t start,
                          size_t stop) { return tuple_of_rows(self, start, stop, SparseTuples()); })
        .def("dense", [](const Listing& self, size_t start, size_t stop,
                         Index width) { return tuple_of_rows(self, start, stop, DenseTuples(width)); })
        .def("unknowns",
             [](const Listing& self) {
                 std::vector<bool> used(self.width);
                 Vector vector;
                 for (size_t row = 0; row < self.size(); ++row) {
                     self.read(row, vector);
                     for (const Entry& entry : vector) used[entry.index] = true;
                 }
                 nb::set unknowns;
                 for (Index index = 0; index < self.width; ++index)
                     if (used[index]) unknowns.add(index);
                 return unknowns;
             })
        .def("arrays", &arrays)
        .def("text", [](const Listing& self, size_t start, size_t stop, const Layout& layout, size_t number) {
            Writer writer;
            {
                nb::gil_scoped_release unlocked;
                Vector vector;
                for (size_t row = start; row < std::min(stop, self.size()); ++row) {
                    self.read(row, vector);
                    writer.write(layout, vector, number++);
                }
            }
            return nb::bytes(writer.text().data(), writer.text().size());
        });
}

void bind_walk(nb::module_& module) {
    nb::class_<Walk>(module, "Walk")
        .def(nb::init<std::shared_ptr<const Expressions>, std::vector<Shared>,
                      std::shared_ptr<const Matrix>>(),
             nb::arg(), nb::arg(), nb::arg().none())
        .def("keep_share", &Walk::keep_share)
        .def("take",
             [](Walk& self, Listing& listing, size_t limit, size_t room, size_t overhead, nb::handle budget) {
                 return under(budget, [&](Control& control) {
                     return self.take(listing, limit, room, overhead, control);
                 });
             })
        .def("cheapest",
             [](Walk& self, Listing& listing, std::vector<Cost> costs, bool by_size, size_t most,
                Cost ceiling, Ticks allowance, nb::handle budget) {
                 return under(budget, [&](Control& control) {
                     try {
                         Meter meter(control, allowance);
                         self.cheapest(listing, std::move(costs), by_size, most, ceiling, meter);
                         return true;
                     } catch (const Paused&) {
                         return false;
                     }
                 });
             })
        .def("uses",
             [](Walk& self, bool visiting, nb::handle budget) {
                 auto uses = under(budget, [&](Control& control) { return self.uses(visiting, control); });
                 return tuple_of(uses, [](const Integer& count) { return to_python(count); });
             })
        .def("forms", [](Walk& self, size_t room, nb::handle budget) -> nb::object {
            auto forms = under(budget, [&](Control& control) { return self.forms(room, control); });
            if (!forms) return nb::none();
            SparseTuples sparse;
            return tuple_of(*forms, [&](const Form& form) { return to_python(form, sparse); });
        });
}

void bind_algebra(nb::module_& module) {
    nb::class_<Matrix>(module, "Matrix")
        .def("__init__",
             [](Matrix* self, nb::handle rows, Index width) { new (self) Matrix(to_matrix(rows, width)); })
        .def("rows", [](const Matrix& self) { return tuple_of(self.rows, SparseTuples()); })
        .def("transposed", &Matrix::transposed)
        .def("minus", [](const Matrix& self, const Matrix& other) {
            Matrix difference{{}, std::max(self.width, other.width)};
            for (size_t row = 0; row < self.rows.size(); ++row)
                difference.rows.push_back(combine(1, self.rows[row], -1, other.rows.at(row)));
            return difference;
        });
    module.def(
        "only_solution", [](const Matrix& columns, const std::vector<Index>& support, nb::handle budget) {
            for (Index column : support)
                if (column >= columns.rows.size()) throw nb::index_error("no such unknown");
            return SparseTuples()(
                under(budget, [&](Control& control) { return only_solution(columns, support, control); }));
        });

    nb::class_<Tableau>(module, "Tableau")
        .def(nb::init<const Matrix&, bool>())
        .def("run", [](Tableau& self,
                       nb::handle budget) { under(budget, [&](Control& control) { self.run(control); }); })
        .def("waiting", &Tableau::waiting)
        .def("collect", [](const Tableau& self, Listing& solutions, int most_bits) {
            return tuple_of(self.collect(solutions, most_bits), SparseTuples());
        });
}

}  // namespace

NB_MODULE(_rays, module) {
    bind_blocks(module);
    bind_searches(module);
    bind_listing(module);
    bind_walk(module);
    bind_algebra(module);
    module.def("release_memory", [] {
#ifdef __GLIBC__
        malloc_trim(0);  // freed pages would still count against the memory limit
#endif
    });
}
