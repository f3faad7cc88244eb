// The algebra of counting: values are sums of products of weights.
#pragma once

#include <span>
#include <vector>

#include "common/integer.hpp"
#include "search/formula.hpp"

namespace zeromode::search {

class Counting {
 public:
  using Value = Integer;

  Counting(const Problem& problem, const Formula& formula);

  Integer conjoin(std::span<const Literal> literals, std::span<const Variable> free,
                  std::span<Integer> parts);
  static Integer disjoin(Literal, Integer first, const Integer& second) {
    return std::move(first += second);
  }
  static void save(const Integer& value, std::vector<Word>& words);
  static Integer load(std::span<const Word> words);

 private:
  std::vector<Integer> literal_weights_, free_weights_;  // empty when nothing is weighted
  std::vector<Integer> factors_;
};

}  // namespace zeromode::search
