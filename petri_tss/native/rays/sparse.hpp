// Sparse exact vectors and matrices.
#pragma once

#include <algorithm>
#include <vector>

#include "integer.hpp"

namespace petri_tss {

using Index = uint32_t;
constexpr Index no_index = UINT32_MAX;

struct Entry {
    Index index;
    Integer value;
    bool operator==(const Entry&) const = default;
};

using Vector = std::vector<Entry>;  // in increasing order of index, with no zero value

struct Matrix {
    std::vector<Vector> rows;
    Index width = 0;

    Matrix transposed() const {
        Matrix result{std::vector<Vector>(width), Index(rows.size())};
        std::vector<Index> sizes(width);
        for (const Vector& row : rows)
            for (const Entry& entry : row) ++sizes[entry.index];
        for (Index column = 0; column < width; ++column) result.rows[column].reserve(sizes[column]);
        for (Index row = 0; row < rows.size(); ++row)
            for (const Entry& entry : rows[row]) result.rows[entry.index].push_back({row, entry.value});
        return result;
    }
};

inline const Integer* find(const Vector& vector, Index index) {
    auto entry = std::ranges::lower_bound(vector, index, {}, &Entry::index);
    return entry != vector.end() && entry->index == index ? &entry->value : nullptr;
}

// a u + b v, for non-zero a and b.
inline Vector combine(const Integer& a, const Vector& u, const Integer& b, const Vector& v) {
    Vector sum;
    sum.reserve(u.size() + v.size());
    for (auto i = u.begin(), j = v.begin(); i != u.end() || j != v.end();) {
        if (j == v.end() || (i != u.end() && i->index < j->index)) {
            sum.push_back({i->index, a * i->value});
            ++i;
        } else if (i == u.end() || j->index < i->index) {
            sum.push_back({j->index, b * j->value});
            ++j;
        } else {
            if (Integer value = a * i->value + b * j->value; !value.is_zero())
                sum.push_back({i->index, std::move(value)});
            ++i, ++j;
        }
    }
    return sum;
}

inline Integer content(const Vector& vector) {
    Integer divisor;
    for (const Entry& entry : vector)
        if ((divisor = gcd(divisor, entry.value)).is_one()) break;
    return divisor;
}

inline void make_primitive(Vector& vector) {
    if (Integer divisor = content(vector); !divisor.is_one())
        for (Entry& entry : vector) entry.value = entry.value / divisor;
}

// The primitive combination of u and v that is zero at `index`, with a positive share of u.
inline Vector eliminate(const Vector& u, const Vector& v, Index index) {
    const Integer &in_u = *find(u, index), &in_v = *find(v, index);
    Integer divisor = gcd(in_u, in_v);
    Vector result = combine(abs(in_v) / divisor, u, (in_v.sign() > 0 ? -in_u : in_u) / divisor, v);
    make_primitive(result);
    return result;
}

inline uint64_t mix(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 29;
}

// Equal for positive multiples of one vector.
inline uint64_t direction_hash(const Vector& vector) {
    Integer divisor = content(vector);
    uint64_t hash = vector.size();
    for (const Entry& entry : vector) hash = mix(mix(hash, entry.index), (entry.value / divisor).hash());
    return hash;
}

inline bool same_direction(const Vector& u, const Vector& v) {
    if (u.size() != v.size() || (!u.empty() && u[0].value.sign() != v[0].value.sign())) return false;
    for (size_t i = 0; i < u.size(); ++i)
        if (u[i].index != v[i].index || u[i].value * v[0].value != v[i].value * u[0].value) return false;
    return true;
}

}  // namespace petri_tss
