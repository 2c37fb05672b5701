// Counted work. The count does not depend on the machine or on the number of threads, so of several
// searches the same one wins on every run, and the output keeps its order.
#pragma once

#include "control.hpp"

namespace petri_tss {

using Ticks = uint64_t;  // roughly ten nanoseconds each

struct Paused {};

class Meter {
public:
    explicit Meter(Control& control, Ticks allowance = UINT64_MAX) : control(control), left_(allowance) {}

    // Throws Paused once the allowance is used up.
    void spend(Ticks ticks) {
        control.spend(ticks);
        if (ticks > left_) throw Paused{};
        left_ -= ticks;
    }

    Control& control;

private:
    Ticks left_;
};

}  // namespace petri_tss
