// Picks the kernel for a leaf.

#include "leaves/order.inc"
#include "leaves/truth_table.inc"
// After the order, which it follows.
#include "leaves/buckets.inc"

// Sixteen lanes of 24 bits hold 28; the rest is room for lanes that are fuller than others.
constexpr float kSinglePrecisionBits = 25;
// What a clause takes from the binary logarithm of the count: log2(4/3) and log2(8/7).
constexpr float kBinaryBits = 0.415f, kTernaryBits = 0.193f;

template <class Real>
Leaf eliminate(int variables, std::span<const MaskClause> clauses, std::size_t work,
               LeafCounter::Entry* memory) {
  if (variables < Buckets<Real>::kLaneVariables) return {};
  const Order order = order_variables(variables, clauses, Buckets<Real>::kLaneVariables, work);
  if (order.too_wide) return {std::nullopt, true};
  return {Buckets<Real>(memory).count(variables, clauses, order)};
}

Leaf count_leaf(int variables, std::span<const MaskClause> clauses, std::size_t work,
                LeafCounter::Entry* memory) {
  if (variables <= kTruthTableVariables && clauses.size() <= kTruthTableClauses)
    return {count_truth_table(variables, clauses)};

  // Single precision has twice the lanes. Try it if a random formula of this shape would fit.
  float expected_bits = float(variables);
  for (const MaskClause& clause : clauses)
    expected_bits -=
        std::popcount(clause.positive | clause.negative) == 2 ? kBinaryBits : kTernaryBits;
  if (expected_bits < kSinglePrecisionBits) {
    const Leaf leaf = eliminate<float>(variables, clauses, work, memory);
    if (leaf.models || leaf.too_wide) return leaf;
  }
  return eliminate<double>(variables, clauses, work, memory);
}
