// Unit propagation. It keeps the models, and so every count, given the weights of what it fixes.

#include <algorithm>

#include "simplify/techniques.hpp"

namespace zeromode::simplify {

void propagate_units(Workbench& bench) {
  const auto reduce = [&](int c) {
    const std::span<int> clause = bench.clause(c);
    if (clause.empty()) return;
    if (std::ranges::any_of(clause, [&](int literal) { return bench.value(literal) > 0; }))
      return bench.remove(c);
    const auto dropped =
        std::ranges::remove_if(clause, [&](int literal) { return bench.value(literal) < 0; });
    bench.shorten(c, clause.size() - dropped.size());
  };
  const auto reduce_all = [&] {
    for (int c = 0; c < bench.clauses(); ++c) reduce(c);
  };

  std::size_t next = bench.fixed.size();
  reduce_all();
  if (next < bench.fixed.size()) {
    const Lists<int> occurrences = bench.occurrences();
    // Counting the false literals spares a long clause a scan for each of them.
    std::vector<std::size_t> false_literals(bench.clauses());
    for (; next < bench.fixed.size() && !bench.refuted; ++next)
      for (const int c : occurrences[slot(-bench.fixed[next])])
        if (++false_literals[c] + 1 >= bench.clause(c).size()) reduce(c);
    reduce_all();
  }
  bench.compact();
}

}  // namespace zeromode::simplify
