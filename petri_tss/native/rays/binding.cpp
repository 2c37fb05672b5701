#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/vector.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "conversions.hpp"
#include "diagram_search.hpp"
#include "echelon.hpp"
#include "enumeration.hpp"
#include "solutions.hpp"
#include "sparse_enumeration.hpp"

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

struct Listing {
    std::vector<Vector> vectors;
    Index width;
};

void bind_blocks(nb::module_& module) {
    nb::class_<Expressions>(module, "Expressions")
        .def(nb::init<Index>())
        .def("compress",
             [](Expressions& self, const Block& block, nb::handle budget) {
                 return under(budget, [&](Control& control) { return compress(block, self, control); });
             })
        .def("count",
             [](const Expressions& self, Search& search, nb::handle budget) {
                 std::vector<Integer> alternatives;
                 for (const Unknown& unknown : search.block.unknowns)
                     alternatives.push_back(self.count(unknown.node));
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
    module.def("sparse_enumeration",
               [](const Block& block) { return Shared(sparse_enumeration(eliminated(block))); });
    module.def("diagram_search", [](const Block& block, bool cheapest_first) {
        return Shared(diagram_search(block, cheapest_first));
    });
    module.def("known_solutions", [](const Block& block, nb::handle rays) {
        return Shared(known_solutions(block, to_matrix(rays, block.matrix.width).rows));
    });
    module.def("unit_solutions", [](const Block& block) {
        std::vector<Vector> units;
        for (Index column = 0; column < block.matrix.width; ++column) units.push_back({{column, 1}});
        return Shared(known_solutions(block, std::move(units)));
    });
}

void bind_listing(nb::module_& module) {
    nb::class_<Listing>(module, "Listing")
        .def("__init__", [](Listing* self, Index width) { new (self) Listing{{}, width}; })
        .def("sort",
             [](Listing& self, bool as_dense, size_t kept) {
                 as_dense ? sort_as_dense(self.vectors) : sort_by_size(self.vectors);
                 self.vectors.resize(std::min(kept, self.vectors.size()));
             })
        .def("sparse", [](const Listing& self) { return tuple_of(self.vectors, SparseTuples()); })
        .def("dense", [](const Listing& self) { return tuple_of(self.vectors, DenseTuples(self.width)); });

    nb::class_<Walk>(module, "Walk")
        .def(nb::init<std::shared_ptr<const Expressions>, std::vector<Shared>>())
        .def("take",
             [](Walk& self, Listing& listing, size_t limit, size_t room, size_t overhead, nb::handle budget) {
                 return under(budget, [&](Control& control) {
                     return self.take(listing.vectors, limit, room, overhead, control);
                 });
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
        "ray_with_support", [](const Matrix& columns, const std::vector<Index>& support, nb::handle budget) {
            for (Index column : support)
                if (column >= columns.rows.size()) throw nb::index_error("no such unknown");
            return SparseTuples()(
                under(budget, [&](Control& control) { return ray_with_support(columns, support, control); }));
        });
    module.def("complete", [](const Matrix& matrix, nb::handle guess, nb::handle budget) {
        std::vector<Integer> values(matrix.width);
        for (Entry& entry : to_vector(guess, matrix.width)) values[entry.index] = std::move(entry.value);
        return SparseTuples()(under(budget, [&](Control& control) {
            Meter meter(control);
            return Echelon(matrix, meter).complete(values, control);
        }));
    });
}

}  // namespace

NB_MODULE(_rays, module) {
    bind_blocks(module);
    bind_searches(module);
    bind_listing(module);
    bind_algebra(module);
    module.def("release_memory", [] {
#ifdef __GLIBC__
        malloc_trim(0);  // freed pages would still count against the memory limit
#endif
    });
}
