// Hands small components without weights or hidden variables to the vectorised leaf counter.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "leaves/leaves.hpp"
#include "search/formula.hpp"

namespace zeromode::search {

class Handoff {
 public:
  // Components with an `unfit` variable are declined.
  Handoff(const Formula& formula, const NodeSet& unfit)
      : formula_(formula), unfit_(unfit), places_(formula.variables) {}

  // The number of models of a component, unless it is of the wrong kind or too hard. `members`
  // holds the same nodes.
  std::optional<std::uint64_t> count(Nodes component, const NodeSet& members);

 private:
  void spell_out(Nodes component, const NodeSet& members);

  const Formula& formula_;
  const NodeSet& unfit_;
  std::vector<std::uint8_t> places_;  // by variable: its number in the component
  std::vector<MaskClause> clauses_;
  LeafCounter leaves_;
};

}  // namespace zeromode::search
