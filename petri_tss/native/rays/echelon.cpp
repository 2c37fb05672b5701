#include "echelon.hpp"

#include <queue>
#include <tuple>

namespace petri_tss {

Echelon::Echelon(Matrix matrix, Meter& meter, const std::vector<bool>& preferred) : width(matrix.width) {
    auto& open = matrix.rows;
    std::vector<std::vector<Index>> holders(width);  // may name rows that have since lost the column
    using Sized = std::pair<size_t, Index>;
    std::priority_queue<Sized, std::vector<Sized>, std::greater<>> shortest;
    for (Index row = 0; row < open.size(); ++row) {
        for (const Entry& entry : open[row]) holders[entry.index].push_back(row);
        shortest.emplace(open[row].size(), row);
    }
    auto cost = [&](const Entry& entry) {
        bool wanted = !preferred.empty() && preferred[entry.index];
        return std::tuple(!wanted, std::abs(entry.value.word()) != 1, holders[entry.index].size());
    };
    while (!shortest.empty()) {
        auto [size, chosen] = shortest.top();
        shortest.pop();
        if (size == 0 || size != open[chosen].size()) continue;
        Vector row = std::exchange(open[chosen], {});
        make_primitive(row);
        Index pivot = std::ranges::min_element(row, {}, cost)->index;
        for (Index other : std::exchange(holders[pivot], {})) {
            if (!find(open[other], pivot)) continue;
            meter.spend(10 + row.size() + open[other].size());
            for (const Entry& entry : row)
                if (!find(open[other], entry.index)) holders[entry.index].push_back(other);
            open[other] = eliminate(open[other], row, pivot);
            shortest.emplace(open[other].size(), other);
        }
        rows.push_back(std::move(row));
        pivots.push_back(pivot);
        sources.push_back(chosen);
    }
}

void Echelon::diagonalise(Meter& meter) {
    std::vector<Index> row_of(width, no_index), later;
    for (Index row = Index(rows.size()); row-- > 0;) {
        later.clear();
        for (const Entry& entry : rows[row])
            if (row_of[entry.index] != no_index) later.push_back(entry.index);
        for (Index pivot : later) {
            meter.spend(10 + rows[row].size() + rows[row_of[pivot]].size());
            rows[row] = eliminate(rows[row], rows[row_of[pivot]], pivot);
        }
        row_of[pivots[row]] = row;
    }
}

std::vector<Vector> Echelon::kernel_basis(Control& control) const {
    std::vector<Vector> basis = Matrix{rows, width}.transposed().rows;
    std::vector<Integer> leads;
    for (Index pivot : pivots) leads.push_back(std::exchange(basis[pivot], {})[0].value);
    std::vector<bool> is_pivot(width);
    for (Index pivot : pivots) is_pivot[pivot] = true;
    for (Index column = 0; column < width; ++column) {
        if (is_pivot[column]) continue;
        Vector& vector = basis[column];
        control.spend(4 * vector.size());
        Integer scale = 1;
        for (const Entry& entry : vector)
            scale = scale / gcd(scale, leads[entry.index]) * abs(leads[entry.index]);
        for (Entry& entry : vector)
            entry = {pivots[entry.index], -entry.value * (scale / leads[entry.index])};
        vector.push_back({column, scale});
        std::ranges::sort(vector, {}, &Entry::index);
        make_primitive(vector);
    }
    return basis;
}

Vector Echelon::solution(Control& control) const {
    std::vector<Integer> values(width, 1);
    for (size_t row = rows.size(); row-- > 0;) {
        control.spend(rows[row].size());
        Integer rest;
        for (const Entry& entry : rows[row])
            if (entry.index != pivots[row]) rest = rest - entry.value * values[entry.index];
        const Integer& lead = *find(rows[row], pivots[row]);
        Integer divisor = gcd(lead, rest), scale = abs(lead) / divisor;
        if (!scale.is_one()) {
            control.spend(width);
            for (Integer& value : values) value = value * scale;
        }
        values[pivots[row]] = (lead.sign() > 0 ? rest : -rest) / divisor;
    }
    Vector result;
    for (Index column = 0; column < width; ++column)
        if (!values[column].is_zero()) result.push_back({column, std::move(values[column])});
    make_primitive(result);
    return result;
}

Vector only_solution(const Matrix& columns, const std::vector<Index>& support, Control& control) {
    Matrix part{{}, Index(support.size())};
    std::vector<Index> row_of(columns.width, no_index);
    for (Index position = 0; position < support.size(); ++position)
        for (const Entry& entry : columns.rows[support[position]]) {
            if (row_of[entry.index] == no_index) {
                row_of[entry.index] = Index(part.rows.size());
                part.rows.emplace_back();
            }
            part.rows[row_of[entry.index]].push_back({position, entry.value});
        }
    Meter meter(control);
    Echelon echelon(std::move(part), meter);
    if (echelon.rows.size() + 1 != support.size()) return {};
    Vector result = echelon.solution(control);
    for (Entry& entry : result) entry.index = support[entry.index];
    return result;
}

}  // namespace petri_tss
