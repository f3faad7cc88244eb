#include "search/counting.hpp"

namespace zeromode::search {

Counting::Counting(const Problem& problem, const Formula& formula) {
  if (!problem.weighted()) return;
  for (const int name : formula.names) {
    const auto& [when_true, when_false] = problem.weights[name];
    literal_weights_.push_back(when_true);
    literal_weights_.push_back(when_false);
    free_weights_.push_back(when_true + when_false);
  }
}

Integer Counting::conjoin(std::span<const Literal> literals, std::span<const Variable> free,
                          std::span<Integer> parts) {
  for (Integer& part : parts) factors_.push_back(std::move(part));
  if (!literal_weights_.empty()) {
    for (const Literal literal : literals)
      if (!literal_weights_[literal].is_one()) factors_.push_back(literal_weights_[literal]);
    for (const Variable variable : free) factors_.push_back(free_weights_[variable]);
  }
  Integer result = product(std::move(factors_));
  factors_.clear();
  if (literal_weights_.empty()) result <<= free.size();
  return result;
}

// The limbs. The highest is never 0, so a 0 after it can stand for a minus sign.
void Counting::save(const Integer& value, std::vector<Word>& words) {
  words.assign(value.limbs().begin(), value.limbs().end());
  if (value.negative()) words.push_back(0);
}

Integer Counting::load(std::span<const Word> words) {
  return Integer(words, !words.empty() && words.back() == 0);
}

}  // namespace zeromode::search
