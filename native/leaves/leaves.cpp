#include "leaves/leaves.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>
#include <utility>

#include "common/isa.hpp"

namespace zeromode {
namespace {

struct Leaf {
  std::optional<std::uint64_t> models;
  bool too_wide = false;
};

}  // namespace
}  // namespace zeromode

#define ZEROMODE_KERNEL "leaves/leaves.inc"
#include "common/each_isa.inc"

namespace zeromode {

std::optional<std::uint64_t> LeafCounter::count(int variables, std::span<const MaskClause> clauses,
                                                std::size_t work) {
  if (variables > kMostVariables || clauses.size() > kMostClauses) return std::nullopt;
  if (!tables_) tables_.reset(new Entry[2 * kMostWork]);
  work = std::min(work, kMostWork);
  return ZEROMODE_DISPATCH(count_leaf)(variables, clauses, work, tables_.get()).models;
}

}  // namespace zeromode
