// The simplifications that loop over clauses. Each is in the file of its name, which says for which
// tasks it keeps the count. Each is to be followed by `propagate_units`.
#pragma once

#include "simplify/workbench.hpp"

namespace zeromode::simplify {

void propagate_units(Workbench& bench);
void substitute_equivalences(Workbench& bench, Effort& effort);
void probe(Workbench& bench, Effort& effort);
void subsume(Workbench& bench, Effort& effort);
void vivify(Workbench& bench, Effort& effort);
void find_gates(Workbench& bench, Effort& effort);
void remove_blocked(Workbench& bench, Effort& effort);

struct EliminationBounds {
  int new_clauses;  // beyond those that go
  int new_edges;    // in the primal graph, for a variable that is defined
};
void eliminate(Workbench& bench, Effort& effort, const EliminationBounds& bounds);

}  // namespace zeromode::simplify
