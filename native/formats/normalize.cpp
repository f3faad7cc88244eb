#include "formats/normalize.hpp"

#include <bit>
#include <cstdint>
#include <cstdlib>
#include <utility>

namespace zeromode::formats {
namespace {

// A bitmap with ranks, so that a variable which occurs nowhere costs under two bits.
class Numbering {
 public:
  void add(const std::vector<int>& literals) {
    for (const int literal : literals) {
      const unsigned variable = std::abs(literal);
      if (variable / 64 >= words_.size()) words_.resize(variable / 64 + 1);
      words_[variable / 64] |= std::uint64_t{1} << variable % 64;
    }
  }

  // Fixes the new numbers, and returns the old ones in their order.
  std::vector<int> close() {
    std::vector<int> origin;
    for (std::size_t i = 0; i < words_.size(); ++i) {
      before_.push_back(int(origin.size()));
      for (std::uint64_t word = words_[i]; word; word &= word - 1)
        origin.push_back(int(64 * i) + std::countr_zero(word));
    }
    return origin;
  }

  void apply(std::vector<int>& literals, const Control& control) const {
    for (int& literal : literals) {
      control.check();
      const unsigned variable = std::abs(literal);
      const std::uint64_t below = (std::uint64_t{1} << variable % 64) - 1;
      const int rank = before_[variable / 64] + std::popcount(words_[variable / 64] & below);
      literal = literal < 0 ? -rank : rank;
    }
  }

 private:
  std::vector<std::uint64_t> words_{1};  // 0 keeps its number
  std::vector<int> before_;
};

void drop_redundant(std::vector<int>& literals, std::size_t variables, const Control& control) {
  std::vector<signed char> sign_in_clause(variables + 1);
  std::size_t start = 0, kept = 0;
  bool tautology = false;
  for (const int literal : literals) {
    if (literal == 0) {
      control.check();
      for (std::size_t i = start; i < kept; ++i) sign_in_clause[std::abs(literals[i])] = 0;
      literals[kept++] = 0;
      if (std::exchange(tautology, false)) kept = start;
      start = kept;
      continue;
    }
    const signed char sign = literal < 0 ? -1 : 1;
    const signed char seen = std::exchange(sign_in_clause[std::abs(literal)], sign);
    if (seen == 0) literals[kept++] = literal;
    tautology |= seen == -sign;
  }
  literals.resize(kept);
}

}  // namespace

Normalized normalize(std::vector<int> clauses, std::vector<int> xors, const Control& control) {
  Numbering numbering;
  numbering.add(clauses);
  numbering.add(xors);
  std::vector<int> origin = numbering.close();
  if (std::size_t(origin.back()) + 1 != origin.size()) {
    numbering.apply(clauses, control);
    numbering.apply(xors, control);
  }
  drop_redundant(clauses, origin.size() - 1, control);
  return {std::move(clauses), std::move(xors), std::move(origin)};
}

}  // namespace zeromode::formats
