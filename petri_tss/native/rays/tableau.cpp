#include "tableau.hpp"

#include <queue>
#include <tuple>

namespace petri_tss {
namespace {

bool exceeds_bits(const Integer& value, int bits) { return std::abs(value.word()) >> bits != 0; }

Integer nearest_quotient(const Integer& top, const Integer& bottom) {
    Integer size = (abs(top) * 2 + abs(bottom)) / (abs(bottom) * 2);
    return top.sign() == bottom.sign() ? size : -size;
}

}  // namespace

Tableau::Tableau(const Matrix& matrix, bool lattice)
    : lattice_(lattice), generators_(matrix.width), equations_(matrix.rows.size()) {
    // Column by column, so that each table is made once and filled while it is in the cache.
    for (Index equation = 0; equation < equations_.size(); ++equation)
        equations_[equation].holders.reserve(matrix.rows[equation].size());
    Matrix columns = matrix.transposed();
    for (Index key = 0; key < matrix.width; ++key) {
        generators_[key].weights.add(key, 1);
        generators_[key].values = Table(columns.rows[key].size());
        for (const Entry& entry : columns.rows[key]) add_value(key, entry.index, entry.value);
    }
}

void Tableau::add_value(Index key, Index equation, const Integer& value) {
    int change = generators_[key].values.add(equation, value);
    equations_[equation].count += size_t(change);
    if (change > 0) equations_[equation].holders.push_back(key);
}

const std::vector<Index>& Tableau::holders(Index equation) {
    auto& [keys, count] = equations_[equation];
    if (keys.size() != count) {
        std::erase_if(keys, [&](Index key) { return generators_[key].values[equation].is_zero(); });
        std::ranges::sort(keys);
        keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    }
    return keys;
}

Index Tableau::smallest(Index equation) {
    return std::ranges::min(holders(equation), {}, [&](Index key) { return generators_[key].size(); });
}

// The entries that its step would write.
size_t Tableau::cost(Index equation) {
    return (equations_[equation].count - 1) * generators_[smallest(equation)].size();
}

bool Tableau::would_swell(Index equation) {
    // Two vectors have just one combination, so nothing shorter can be had.
    return equations_[equation].count > 2 && std::ranges::any_of(holders(equation), [&](Index key) {
               return exceeds_bits(generators_[key].values[equation], 10);
           });
}

void Tableau::run(Control& control) {
    using Priced = std::pair<size_t, Index>;
    std::priority_queue<Priced, std::vector<Priced>, std::greater<>> queue;  // refreshed as they surface
    for (Index equation : waiting()) queue.emplace(cost(equation), equation);
    for (size_t taken = 0; !queue.empty();) {
        auto [known, equation] = queue.top();
        queue.pop();
        control.spend(equations_[equation].count);
        if (equations_[equation].count == 0) continue;
        if (size_t now = cost(equation); now > known) {
            queue.emplace(now, equation);
            continue;
        }
        if (lattice_ && would_swell(equation)) continue;
        // An equation that shares the dropped vector may become free, whatever it cost before.
        Vector neighbours = generators_[smallest(equation)].values.sorted();
        take(equation, control);
        for (const Entry& neighbour : neighbours)
            if (size_t count = equations_[neighbour.index].count; count == 1 || count == 2)
                queue.emplace(cost(neighbour.index), neighbour.index);
        if (++taken % 4096 == 0) control.report("equations", taken, equations_.size());
    }
}

// Reduces the others by a pivot until it alone misses the equation, and drops it. Over Z this is Euclid's
// algorithm on their values. Over Q each is first scaled so that the pivot's value divides its own.
void Tableau::take(Index equation, Control& control) {
    auto rank = [&](Index key) {
        Integer size = abs(generators_[key].values[equation]);
        return std::tuple(lattice_ ? size : Integer(!size.is_one()), generators_[key].size(), key);
    };
    for (;;) {
        std::vector<Index> keys = holders(equation);
        Index pivot = std::ranges::min(keys, std::less<>(), rank);
        Vector weights = generators_[pivot].weights.sorted(), values = generators_[pivot].values.sorted();
        Integer lead = generators_[pivot].values[equation];
        for (Index key : keys) {
            if (key == pivot) continue;
            control.spend(4 * (weights.size() + values.size()));
            Generator& target = generators_[key];
            if (Integer scale = lattice_ ? 1 : abs(lead) / gcd(lead, target.values[equation]);
                !scale.is_one())
                for (Table* table : {&target.weights, &target.values})
                    table->for_each([&](Entry& entry) { entry.value = entry.value * scale; });
            Integer factor = -nearest_quotient(target.values[equation], lead);
            for (const Entry& entry : weights) target.weights.add(entry.index, factor * entry.value);
            for (const Entry& entry : values) add_value(key, entry.index, factor * entry.value);
            if (!lattice_ && !target.weights[key].is_one()) remove_common_factor(key);
        }
        if (equations_[equation].count > 1) continue;
        for (const Entry& entry : values) --equations_[entry.index].count;
        generators_[pivot] = {};
        equations_[equation] = {};
        return;
    }
}

void Tableau::remove_common_factor(Index key) {
    Generator& generator = generators_[key];
    Integer common = generator.weights[key];
    generator.weights.for_each([&](const Entry& entry) {
        if (!common.is_one()) common = gcd(entry.value, common);
    });
    if (common.is_one()) return;
    for (Table* table : {&generator.weights, &generator.values})
        table->for_each([&](Entry& entry) { entry.value = entry.value / common; });
}

std::vector<Index> Tableau::waiting() const {
    std::vector<Index> result;
    for (Index equation = 0; equation < equations_.size(); ++equation)
        if (equations_[equation].count) result.push_back(equation);
    return result;
}

std::vector<Vector> Tableau::collect(Listing& solutions, int most_bits) const {
    std::vector<Vector> others;
    for (const Generator& generator : generators_) {
        Vector vector = generator.weights.sorted();
        if (vector.empty()) continue;
        if (vector[0].value.sign() < 0)
            for (Entry& entry : vector) entry.value = -entry.value;
        auto is_large = [&](const Entry& entry) { return most_bits && exceeds_bits(entry.value, most_bits); };
        if (generator.values.size() || std::ranges::any_of(vector, is_large))
            others.push_back(std::move(vector));
        else
            solutions.add(vector);
    }
    return others;
}

}  // namespace petri_tss
