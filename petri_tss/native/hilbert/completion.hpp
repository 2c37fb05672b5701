// Project and lift: the Hilbert basis, one sign constraint at a time. tss/completion.py states the method.
#pragma once

#include <utility>

#include "lifting.hpp"

namespace petri_tss::hilbert {

using Sparse = std::vector<std::pair<size_t, Entry>>;

struct Pivot {
    size_t column;
    Sparse vector;
};

class Completion {
public:
    Completion(Vectors known, std::vector<size_t> settled, std::vector<Pivot> pivots,
               std::vector<Entry> bounds)
        : vectors_(std::move(known)),
          settled_(std::move(settled)),
          pivots_(std::move(pivots)),
          bounds_(std::move(bounds)) {}

    void run(Control& control) {
        for (; pivots_done_ < pivots_.size(); ++pivots_done_) settle(pivots_[pivots_done_], control);
        std::vector<bool> is_settled(vectors_.width());
        for (size_t column : settled_) is_settled[column] = true;
        std::vector<size_t> waiting;
        for (size_t column = 0; column < vectors_.width(); ++column)
            if (!is_settled[column]) waiting.push_back(column);
        while (!waiting.empty()) {
            control.report("Hilbert basis", vectors_.width() - waiting.size(), vectors_.width());
            settle_cheapest(waiting, control);
        }
    }

    // Up to `most` of the elements of the Hilbert basis found so far, in decreasing lexicographic order.
    std::vector<std::span<const Entry>> solutions(size_t most) const {
        std::vector<std::span<const Entry>> found;
        if (pivots_done_ < pivots_.size()) return found;
        for (size_t index = 0; index < vectors_.size() && found.size() < most; ++index) {
            std::span<const Entry> entries(vectors_[index], vectors_.width());
            size_t column = 0;
            while (column < entries.size() && allows(column, entries[column])) ++column;
            if (column == entries.size()) found.push_back(entries);
        }
        std::sort(found.begin(), found.end(), [](auto left, auto right) {
            return std::lexicographical_compare(right.begin(), right.end(), left.begin(), left.end());
        });
        return found;
    }

private:
    bool allows(size_t column, Entry value) const {
        return value >= 0 && (bounds_[column] == unbounded || value <= bounds_[column]);
    }

    void settle(const Pivot& pivot, Control& control) {
        control.check();
        auto shift = [&](size_t index, Entry factor) {
            for (auto [column, value] : pivot.vector) {
                Entry& entry = vectors_[index][column];
                entry = vectors_.checked(entry + vectors_.checked_product(factor, value));
            }
        };
        auto on_column = [&](const auto& entry) { return entry.first == pivot.column; };
        Entry step = std::find_if(pivot.vector.begin(), pivot.vector.end(), on_column)->second;
        size_t count = vectors_.size();
        for (size_t index = 0; index < count; ++index) {
            Entry value = vectors_[index][pivot.column];
            if (Entry factor = value / step - (value % step < 0)) shift(index, -factor);
            if (value % step == 0) continue;
            vectors_.reserve(1, control);
            size_t copy = vectors_.append();
            std::copy_n(vectors_[index], vectors_.width(), vectors_[copy]);
            shift(copy, -1);
        }
        if (vectors_.size() > count) Lifting(vectors_, settled_, pivot.column, bounds_, control).run();
        vectors_.reserve(1, control);
        shift(vectors_.append(), 1);
        impose(pivot.column);
    }

    // Settles the column with the most zeros; or, if there are any, all the columns that need no completion.
    void settle_cheapest(std::vector<size_t>& waiting, Control& control) {
        std::vector<size_t> positive(waiting.size()), negative(waiting.size()), rest;
        for (size_t index = 0; index < vectors_.size(); ++index) {
            if (index % 64 == 0) control.check();
            for (size_t i = 0; i < waiting.size(); ++i) {
                positive[i] += vectors_[index][waiting[i]] > 0;
                negative[i] += vectors_[index][waiting[i]] < 0;
            }
        }
        size_t best = 0;
        for (size_t i = 0; i < waiting.size(); ++i) {
            control.check();
            if (positive[i] != 0 && negative[i] != 0)
                rest.push_back(waiting[i]);
            else if (negative[i] != 0 || bounds_[waiting[i]] != unbounded)
                impose(waiting[i]);  // otherwise the settled columns imply this one, in the order too
            if (positive[i] + negative[i] < positive[best] + negative[best]) best = i;
        }
        if (rest.size() == waiting.size()) {
            Lifting(vectors_, settled_, waiting[best], bounds_, control).run();
            impose(waiting[best]);
            std::erase(rest, waiting[best]);
        }
        waiting = std::move(rest);
    }

    void impose(size_t column) {
        bool used = false;
        vectors_.keep_if([&](const Entry* entries) {
            used |= entries[column] > 0;
            return allows(column, entries[column]);
        });
        if (used) settled_.push_back(column);
    }

    Vectors vectors_;
    std::vector<size_t> settled_;
    std::vector<Pivot> pivots_;
    size_t pivots_done_ = 0;
    std::vector<Entry> bounds_;
};

}  // namespace petri_tss::hilbert
