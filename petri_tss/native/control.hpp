// Lets a kernel run without the interpreter lock and still obey the budget and Ctrl-C.
#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <thread>
#include <utility>
#include <vector>

namespace petri_tss {

// Made, used and destroyed by the thread that entered from Python; workers may call check() and parallel().
class Control {
public:
    explicit Control(nanobind::handle budget)
        : budget_(budget), threads_(nanobind::cast<unsigned>(budget.attr("threads"))),
          metered_(nanobind::hasattr(budget, "spend")) {}

    unsigned threads() const { return threads_; }

    // Throws what Budget.check or a signal handler raises. Reads the clock, so call it every few
    // microseconds. A metered budget gets the `ticks` since the last call, of about ten nanoseconds each, and
    // is polled by their count, so that it stops the work at the same point on every run.
    void check(size_t ticks = 256) {
        if (stopping_.load(std::memory_order_relaxed)) throw Stopped{};
        if (std::this_thread::get_id() != owner_) return;
        if (metered_ ? (unreported_ += ticks) < 10000 : Clock::now() < next_poll_) return;
        nanobind::gil_scoped_acquire lock;
        if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
        if (metered_) budget_.attr("spend")(1e-8 * static_cast<double>(std::exchange(unreported_, 0)));
        budget_.attr("check")();
        next_poll_ = Clock::now() + std::chrono::milliseconds(10);
    }

    // Counts small steps on the thread that entered from Python, and checks once enough have passed.
    void spend(size_t steps) {
        if ((unchecked_ += steps + 1) >= 4096) check(std::exchange(unchecked_, 0));
    }

    // Call before a large allocation: throws LimitReached("memory") if it would pass the limit.
    void reserve(size_t bytes) {
        if (bytes < (size_t{8} << 20)) return;
        nanobind::gil_scoped_acquire lock;
        if (nanobind::cast<double>(budget_.attr("free_memory")()) >= static_cast<double>(bytes)) return;
        auto limit = nanobind::module_::import_("petri_tss.errors").attr("LimitReached");
        PyErr_SetString(limit.ptr(), "memory");
        throw nanobind::python_error();
    }

    void report(const char* stage, size_t done, size_t total) {
        nanobind::gil_scoped_acquire lock;
        budget_.attr("report")(stage, done, total);
    }

    // Runs work(worker) on `workers` threads, this one among them, and rethrows the first failure.
    // The interpreter lock must be released.
    template <class Work>
    void parallel(unsigned workers, Work&& work) {
        if (workers <= 1) return work(0u);
        std::exception_ptr failure;
        std::atomic<unsigned> running{workers - 1};
        auto guarded = [&](auto&& step) {
            try {
                step();
            } catch (const Stopped&) {
            } catch (...) {
                if (!stopping_.exchange(true)) failure = std::current_exception();
            }
        };
        std::vector<std::thread> pool;
        guarded([&] {
            for (unsigned worker = 1; worker < workers; ++worker)
                pool.emplace_back([&, worker] {
                    guarded([&] { work(worker); });
                    running.fetch_sub(1);
                });
            work(0u);
            for (; running.load() != 0; std::this_thread::sleep_for(std::chrono::microseconds(20))) check();
        });
        for (auto& thread : pool) thread.join();
        stopping_ = false;
        if (failure) std::rethrow_exception(failure);
    }

private:
    using Clock = std::chrono::steady_clock;
    struct Stopped {};

    nanobind::handle budget_;
    unsigned threads_;
    bool metered_;
    size_t unchecked_ = 0, unreported_ = 0;
    std::thread::id owner_ = std::this_thread::get_id();
    Clock::time_point next_poll_{};
    std::atomic<bool> stopping_{false};
};

}  // namespace petri_tss
