#include "eliminate/join.hpp"
#include "eliminate/run.hpp"

namespace zeromode::eliminate {
namespace {

using Table = std::vector<Integer>;

Table join(const Schedule& schedule, std::size_t step, const Table& a, const Table& b,
           const Control& control) {
  const Odometer odometer(kept_strides(schedule, step, schedule.steps[step].left, step - 1));
  const std::size_t terms = std::size_t{1} << schedule.steps[step].summed;
  Table out(odometer.size());
  Offsets at;
  for (std::size_t i = 0; i < out.size(); at += odometer.after(i++)) {
    for (std::size_t term = 0; term < terms; ++term) {
      const Integer &x = a[at.a + term], &y = b[at.b + term];
      if (x.is_zero() || y.is_zero()) continue;
      control.check();
      if (out[i].is_zero()) {
        out[i] = y.is_one() ? x : x * y;
      } else if (y.is_one()) {
        out[i] += x;
      } else {
        out[i] += x * y;
      }
    }
  }
  return out;
}

}  // namespace

Integer run_with_integers(const Schedule& schedule, Control& control) {
  std::vector<Table> stack;
  std::vector<int> slice_bits;
  for (std::size_t step = 0; step < schedule.steps.size(); ++step) {
    control.report(double(step) / double(schedule.steps.size()));
    if (schedule.steps[step].left < 0) {
      stack.push_back(schedule.clause_table(step, slice_bits));
    } else {
      Table joined = join(schedule, step, stack.end()[-2], stack.back(), control);
      stack.pop_back();
      stack.back() = std::move(joined);
    }
  }
  return stack[0][0] * schedule.free_factor();
}

}  // namespace zeromode::eliminate
