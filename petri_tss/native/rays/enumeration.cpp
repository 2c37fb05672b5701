#include "enumeration.hpp"

#include "adjacency.hpp"
#include "dense_rows.hpp"
#include "echelon.hpp"

namespace petri_tss {
namespace {

// A ray's row holds its unknowns and, unless the system was diagonalised, its value on each equation.
// Each step imposes one column: zero for an equation, or non-negative for the pivot of a diagonal row.
class Enumeration final : public Search {
public:
    Enumeration(Block system, Optimisations optimisations, bool skip_required)
        : Search(std::move(system)),
          optimisations_(optimisations),
          skip_required_(skip_required),
          width_(block.matrix.width),
          length_(width_ + (optimisations.diagonalise ? 0 : block.matrix.rows.size())),
          words_(words_for(width_)),
          sign_words_(words_for(length_)),
          stride_(words_ + 2 * sign_words_),
          pool_(length_),
          tally_(length_) {}

    // Only without diagonalising, where a support is whole from the start.
    void keep_within(std::vector<Cost> costs, Cost ceiling) {
        costs_ = std::move(costs);
        ceiling_ = ceiling;
        if (!costs_.empty())
            most_unknowns_ = Index(std::min<Cost>(ceiling / std::ranges::min(costs_), width_));
    }

    bool advance(Ticks allowance, Control& control) override {
        if (!started_ && !start(allowance, control)) return false;
        while (work_ <= allowance && (step_ || begin_step(control))) {
            continue_step(allowance, control);
            if (step_->next_chunk < step_->outputs.size()) return false;
            end_step();
        }
        if (work_ > allowance) return false;
        select_wanted();
        return true;
    }

    bool is_dense() const override { return true; }

    Integer count(const std::vector<Integer>& alternatives, Control& control) override {
        if (std::ranges::all_of(alternatives, &Integer::is_one)) return int64_t(wanted_.size());
        Integer total;
        for (Index ray : wanted_) {
            control.spend(words_);
            Integer product = 1;
            for_each_bit(positive(ray), words_,
                         [&](size_t column) { product = product * alternatives[column]; });
            total = total + product;
        }
        return total;
    }

    Cursor cursor() override {
        return [this, next = size_t{0}](Vector& vector, Control&) mutable {
            if (next == wanted_.size()) return false;
            Index ray = wanted_[next++];
            if (next < wanted_.size()) pool_.prefetch(rays_.rows[wanted_[next]]);
            vector.clear();
            for_each_bit(positive(ray), words_,
                         [&](size_t column) { vector.push_back({Index(column), rays_.rows[ray][column]}); });
            return true;
        };
    }

    std::vector<Index> covered() override {
        std::vector<Word> used(words_);
        for (Index ray = 0; ray < rays_.rows.size(); ++ray)
            if (!skip_required_ || is_wanted(ray))
                for (size_t word = 0; word < words_; ++word) used[word] |= positive(ray)[word];
        std::vector<Index> columns;
        for_each_bit(used.data(), words_, [&](size_t column) { columns.push_back(Index(column)); });
        return columns;
    }

private:
    struct Rays {
        std::vector<Integer*> rows;
        std::vector<Word>
            bits;  // for each ray: its support so far, its positive columns, its negative columns
    };
    struct Signs {
        int64_t positive = 0, negative = 0;
    };
    struct Step {
        Index column;
        Adjacency adjacency;
        std::vector<Rays> outputs;  // one for each chunk, so that threads cannot change the order
        std::atomic<size_t> next_chunk = 0;
    };
    struct alignas(64) Worker {
        std::vector<Integer*> spare_rows;
        std::vector<Signs> tally;
        std::vector<Index> columns;
        Statistics statistics;
    };
    static constexpr size_t chunk = 16;

    const Word* support(Index ray) const { return &rays_.bits[ray * stride_]; }
    const Word* positive(Index ray) const { return support(ray) + words_; }
    const Word* negative(Index ray) const { return positive(ray) + sign_words_; }

    // Appends a ray that is zero outside `columns`. Returns its support, which is still empty.
    Word* append(Rays& rays, Integer* row, std::span<const Index> columns, std::vector<Signs>& tally) {
        rays.rows.push_back(row);
        rays.bits.resize(rays.bits.size() + stride_);
        Word* bits = &rays.bits[rays.bits.size() - stride_];
        Word *above = bits + words_, *below = above + sign_words_;
        for (Index column : columns) {
            if (!row[column].is_small()) [[unlikely]]
                pool_.note_large_integer();
            int sign = row[column].sign();
            above[column / 64] |= Word{sign > 0} << column % 64;
            below[column / 64] |= Word{sign < 0} << column % 64;
            tally[column].positive += sign > 0;
            tally[column].negative += sign < 0;
        }
        return bits;
    }

    bool start(Ticks allowance, Control& control) {
        if ((width_ - (block.echelon ? block.echelon->pivots.size() : 0)) * length_ > allowance) return false;
        std::vector<Vector> first;
        if (optimisations_.diagonalise) {
            first = start_from_kernel(control);
        } else {
            first = block.matrix.transposed().rows;
            for (Index column = 0; column < width_; ++column) {
                for (Entry& entry : first[column]) entry.index += width_;
                first[column].push_back({column, 1});
            }
            for (Index column = width_; column < length_; ++column) open_.push_back(column);
        }
        workers_.resize(control.threads());
        for (Index column = 0; column < width_; ++column) {
            if (first[column].empty() || (!costs_.empty() && costs_[column] > ceiling_)) continue;
            control.spend(length_);
            Integer* row = pool_.take(workers_[0].spare_rows);
            std::vector<Index> columns;
            for (Entry& entry : first[column])
                row[columns.emplace_back(entry.index)] = std::move(entry.value);
            set_bit(append(rays_, row, columns, tally_), column);
        }
        work_ = rays_.rows.size() * length_;
        return started_ = true;
    }

    std::vector<Vector> start_from_kernel(Control& control) {
        std::vector<bool> skipped(width_);
        auto echelon = block.echelon;
        if (skip_required_ || !echelon) {
            for (Index column = 0; column < width_; ++column)
                skipped[column] = skip_required_ && block.unknowns[column].required;
            Meter meter(control);
            auto own = std::make_shared<Echelon>(block.matrix, meter, skipped);
            own->diagonalise(meter);
            echelon = own;
        }
        for (Index pivot : echelon->pivots)
            if (!skipped[pivot]) open_.push_back(pivot);
        std::ranges::sort(open_);
        return echelon->kernel_basis(control);
    }

    bool begin_step(Control& control) {
        // A column that holds already holds for every later ray, and does not count towards the rank.
        std::erase_if(open_, [&](Index column) {
            return tally_[column].negative == 0 && (column < width_ || tally_[column].positive == 0);
        });
        if (open_.empty()) return false;
        auto next =
            !optimisations_.order ? open_.begin() : std::ranges::min_element(open_, {}, [&](Index column) {
                auto [above, below] = tally_[column];
                return above * below - below - (column < width_ ? 0 : above);
            });
        Index column = *next;
        open_.erase(next);
        control.report("combining", rank_, rank_ + open_.size() + 1);
        Adjacency::Sides sides;
        for (Index ray = 0; ray < rays_.rows.size(); ++ray)
            (has_bit(positive(ray), column)   ? sides.positive
             : has_bit(negative(ray), column) ? sides.negative
                                              : sides.zero)
                .push_back(ray);
        statistics.candidates += uint64_t{sides.positive.size()} * sides.negative.size();
        Index largest = std::min(optimisations_.bound ? rank_ + 2 : no_index, most_unknowns_);
        step_.reset(
            new Step{column, {rays_.bits.data(), stride_, words_, std::move(sides), largest, control}, {}});
        step_->outputs.resize((step_->adjacency.outer().size() + chunk - 1) / chunk);
        work_ += rays_.rows.size() * (stride_ + 2 * words_ + 4) + length_;
        return true;
    }

    void continue_step(Ticks allowance, Control& control) {
        bool worth_threads = step_->outputs.size() > 1 && rays_.rows.size() * words_ > 1000;
        control.parallel(worth_threads ? unsigned(workers_.size()) : 1, [&](unsigned number) {
            Worker& worker = workers_[number];
            worker.tally.resize(length_);
            worker.columns.resize(length_);
            Adjacency::Scratch scratch;
            for (size_t next; work_ <= allowance && (next = step_->next_chunk++) < step_->outputs.size();)
                work_ += combine_chunk(next, worker, scratch, control);
        });
    }

    Ticks combine_chunk(size_t number, Worker& worker, Adjacency::Scratch& scratch, Control& control) {
        const auto& outer = step_->adjacency.outer();
        Rays& output = step_->outputs[number];
        size_t work = 0;
        for (size_t i = number * chunk; i < std::min(outer.size(), (number + 1) * chunk); ++i) {
            pool_.prefetch(rays_.rows[outer[i]]);
            auto& neighbours =
                step_->adjacency.neighbours(outer[i], scratch, worker.statistics, work, control);
            for (Index other : neighbours) pool_.prefetch(rays_.rows[other]);
            for (Index other : neighbours) {
                if (output.rows.size() % 64 == 63) control.check();
                Index up = outer[i], down = other;
                if (!costs_.empty() && union_cost(up, down) > ceiling_) continue;
                if (!has_bit(positive(up), step_->column)) std::swap(up, down);
                Integer* row = pool_.take(worker.spare_rows);
                auto columns = used_columns(up, down, worker.columns);
                pool_.cancel(rays_.rows[up], rays_.rows[down], step_->column, columns, row);
                Word* bits = append(output, row, columns, worker.tally);
                for (size_t word = 0; word < words_; ++word)
                    bits[word] = support(up)[word] | support(down)[word];
            }
        }
        control.check();
        return work + output.rows.size() * (length_ + 16);
    }

    // The columns where either ray is not zero, written into `room`.
    std::span<const Index> used_columns(Index up, Index down, std::vector<Index>& room) const {
        size_t count = 0;
        for (size_t word = 0; word < sign_words_; ++word) {
            Word bits = positive(up)[word] | negative(up)[word] | positive(down)[word] | negative(down)[word];
            for_each_bit(&bits, 1, [&](size_t bit) { room[count++] = Index(64 * word + bit); });
        }
        return {room.data(), count};
    }

    Cost union_cost(Index up, Index down) const {
        Cost total = 0;
        for (size_t word = 0; word < words_; ++word) {
            Word bits = support(up)[word] | support(down)[word];
            for_each_bit(&bits, 1, [&](size_t bit) { total += costs_[64 * word + bit]; });
        }
        return total;
    }

    void end_step() {
        Index column = step_->column, kept = 0;
        for (Index ray = 0; ray < rays_.rows.size(); ++ray) {
            bool above = has_bit(positive(ray), column);
            if (has_bit(negative(ray), column) || (above && column >= width_)) {
                for (Index other : open_) {
                    tally_[other].positive -= has_bit(positive(ray), other);
                    tally_[other].negative -= has_bit(negative(ray), other);
                }
                pool_.give_back(rays_.rows[ray]);
                continue;
            }
            for (size_t word = 0; word < stride_; ++word)
                rays_.bits[kept * stride_ + word] = support(ray)[word];
            if (above) set_bit(&rays_.bits[kept * stride_], column);
            rays_.rows[kept++] = rays_.rows[ray];
        }
        rays_.rows.resize(kept);
        rays_.bits.resize(kept * stride_);
        for (const Rays& output : step_->outputs) {
            rays_.rows.insert(rays_.rows.end(), output.rows.begin(), output.rows.end());
            rays_.bits.insert(rays_.bits.end(), output.bits.begin(), output.bits.end());
        }
        if (rays_.rows.size() >= no_index) throw std::bad_alloc();
        for (Worker& worker : workers_) {
            for (size_t other = 0; other < worker.tally.size(); ++other) {
                tally_[other].positive += worker.tally[other].positive;
                tally_[other].negative += worker.tally[other].negative;
            }
            worker.tally.clear();
            statistics.beyond_bound += std::exchange(worker.statistics.beyond_bound, 0);
            statistics.not_minimal += std::exchange(worker.statistics.not_minimal, 0);
        }
        ++rank_;
        step_.reset();
    }

    bool is_wanted(Index ray) const {
        return std::ranges::all_of(required_, [&](Index column) { return has_bit(positive(ray), column); });
    }

    void select_wanted() {
        required_.clear();
        for (Index column = 0; column < width_; ++column)
            if (block.unknowns[column].required) required_.push_back(column);
        wanted_.clear();
        for (Index ray = 0; ray < rays_.rows.size(); ++ray)
            if (is_wanted(ray)) wanted_.push_back(ray);
    }

    Optimisations optimisations_;
    bool skip_required_, started_ = false;
    Index width_, rank_ = 0, most_unknowns_ = no_index;
    std::vector<Cost> costs_;
    Cost ceiling_ = 0;
    size_t length_, words_, sign_words_, stride_;
    RowPool pool_;
    Rays rays_;
    std::vector<Signs> tally_;  // right for the open columns
    std::vector<Index> open_, required_, wanted_;
    std::vector<Worker> workers_;
    std::unique_ptr<Step> step_;
    std::atomic<Ticks> work_ = 0;
};

}  // namespace

std::unique_ptr<Search> enumeration(Block block, Optimisations optimisations, bool skip_required) {
    return std::make_unique<Enumeration>(std::move(block), optimisations, skip_required);
}

std::unique_ptr<Search> cheap_enumeration(Block block, std::vector<Cost> costs, Cost ceiling) {
    auto search = std::make_unique<Enumeration>(std::move(block), Optimisations{true, false, true}, false);
    search->keep_within(std::move(costs), ceiling);
    return search;
}

}  // namespace petri_tss
