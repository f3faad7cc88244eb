// Counts a formula of at most 64 variables without branching, in vector registers.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

namespace zeromode {

// A clause of any width, as a bit for each of its literals. It has no variable twice.
struct MaskClause {
  std::uint64_t positive = 0, negative = 0;
};

// Holds the scratch memory of the kernels, so give each thread its own and keep it.
class LeafCounter {
 public:
  static constexpr int kMostVariables = 64;
  static constexpr std::size_t kMostClauses = 1024;
  // Work is measured in table entries of 64 bytes, each some 3 ns.
  static constexpr std::size_t kMostWork = 1 << 16;

  // The number of models over variables 0 to `variables` - 1, from a truth table if they are few,
  // and else by elimination. Declines if that takes more than `work`, or if the count is too large
  // for its arithmetic.
  std::optional<std::uint64_t> count(int variables, std::span<const MaskClause> clauses,
                                     std::size_t work);

  struct alignas(64) Entry {
    std::byte lanes[64];
  };

 private:
  std::unique_ptr<Entry[]> tables_;
};

}  // namespace zeromode
