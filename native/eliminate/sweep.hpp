// An order that sweeps a long, thin formula from one end to the other (after Cuthill and McKee).
// Greedy orders eat into such a strip at many places, and each gap then has two borders.
#pragma once

#include <utility>
#include <vector>

#include "common/problem.hpp"
#include "decompose/lists.hpp"

namespace zeromode::eliminate {

inline std::vector<int> sweep_order(const Problem& problem) {
  const Lists<int> occurrences(problem.variables + 1, [&](auto add) {
    for (int c = 0; c < int(problem.clauses.size()); ++c)
      for (const int literal : problem.clauses[c]) add(std::abs(literal), c);
  });
  std::vector<int> order, walks_met(problem.variables + 1);
  // Appends the start's component, breadth first.
  const auto walk = [&](int start, int number) {
    walks_met[start] = number;
    order.push_back(start);
    for (std::size_t next = order.size() - 1; next < order.size(); ++next)
      for (const int clause : occurrences[order[next]])
        for (const int literal : problem.clauses[clause])
          if (std::exchange(walks_met[std::abs(literal)], number) != number)
            order.push_back(std::abs(literal));
  };
  for (int variable = 1; variable <= problem.variables; ++variable) {
    if (walks_met[variable]) continue;
    const std::size_t before = order.size();
    walk(variable, 1);
    const int far_end = order.back();
    order.resize(before);
    walk(far_end, 2);
  }
  return order;
}

}  // namespace zeromode::eliminate
