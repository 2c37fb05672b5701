#include "sweep.hpp"

#include <set>
#include <tuple>

namespace petri_tss {
namespace {

// Always closes the open equation that opens the fewest others.
Sweep greedy_sweep(const Matrix& rows, const Matrix& columns, Index first, bool newest_first, size_t& work,
                   Control& control) {
    size_t height = rows.rows.size();
    using Key = std::tuple<Index, Index, Index>;  // equations it would open, tie-break, row
    std::set<Key> open;
    std::vector<Key> key(height);
    std::vector<Index> opened_at(height, no_index), stale;
    std::vector<size_t> seen(height);
    std::vector<bool> placed(rows.width), closed(height), is_stale(height);
    size_t stamp = 0;
    Index opened = 0;
    Sweep sweep;

    auto for_each_neighbour = [&](Index row, auto&& visit) {
        size_t steps = rows.rows[row].size();
        for (const Entry& unknown : rows.rows[row]) {
            if (placed[unknown.index]) continue;
            steps += columns.rows[unknown.index].size();
            for (const Entry& other : columns.rows[unknown.index]) visit(other.index);
        }
        work += steps;
        control.spend(steps);
    };
    auto mark_stale = [&](Index row) {
        if (opened_at[row] == no_index || closed[row] || is_stale[row]) return;
        is_stale[row] = true;
        stale.push_back(row);
    };
    auto open_row = [&](Index row) {
        if (opened_at[row] == no_index) {
            opened_at[row] = opened++;
            for_each_neighbour(row, mark_stale);
        }
        mark_stale(row);
    };

    for (Index next = first, unopened = 0; sweep.rows.size() < height;) {
        closed[next] = true;
        open_row(next);
        sweep.rows.push_back(next);
        for (const Entry& unknown : rows.rows[next]) {
            if (placed[unknown.index]) continue;
            placed[unknown.index] = true;
            sweep.columns.push_back(unknown.index);
            for (const Entry& other : columns.rows[unknown.index]) open_row(other.index);
        }
        for (Index row : std::exchange(stale, {})) {
            is_stale[row] = false;
            if (std::get<2>(key[row]) == row) open.erase(key[row]);
            Index growth = 0;
            ++stamp;
            for_each_neighbour(row, [&](Index other) {
                growth += opened_at[other] == no_index && std::exchange(seen[other], stamp) != stamp;
            });
            open.insert(key[row] = {growth, newest_first ? ~opened_at[row] : opened_at[row], row});
        }
        sweep.cost += uint64_t{open.size()} * open.size();
        if (!open.empty()) {
            next = std::get<2>(open.extract(open.begin()).value());
        } else {
            while (unopened + 1 < height && closed[unopened]) ++unopened;
            next = unopened;
        }
    }
    for (Index column = 0; column < rows.width; ++column)
        if (!placed[column]) sweep.columns.push_back(column);
    return sweep;
}

}  // namespace

Sweep narrow_sweep(const Matrix& rows, const Matrix& columns, Control& control) {
    constexpr size_t most_tries = 16, most_work = 4'000'000;
    size_t work = 0;
    Sweep best = greedy_sweep(rows, columns, 0, false, work, control);
    for (size_t attempt = 1; attempt < std::min(most_tries, rows.rows.size()) && work < most_work;
         ++attempt) {
        // The far end of a good sweep is a good start, unless the best sweep itself is a poor one.
        Index first = attempt % 4 < 2 ? best.rows.back() : Index(attempt * rows.rows.size() / most_tries);
        Sweep other = greedy_sweep(rows, columns, first, attempt % 2, work, control);
        if (other.cost < best.cost) best = std::move(other);
    }
    return best;
}

}  // namespace petri_tss
