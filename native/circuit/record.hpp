// Compiles a problem, by running the search with an algebra that writes down what it does.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "circuit/circuit.hpp"
#include "common/control.hpp"
#include "common/problem.hpp"

namespace zeromode::circuit {

// How the user's variables follow from those of a simplified problem.
struct Meaning {
  std::vector<int> names;  // the circuit's variables, rising
  std::vector<int> fixed;  // literals that are always true
  // Lists of literals that are all equal. List v - 1 is the problem's variable v, and is empty if
  // that is hidden, or defined by the others. The lists after those may be true or false.
  Clauses classes;
};

// How closely the branching follows the elimination order.
enum class Manner { kLoose, kStrict, kInTurn };

// A compilation that can be paused. What it builds does not depend on the clock.
class Recording {
 public:
  Recording(const Problem& problem, const Meaning& meaning, std::span<const int> order,
            Manner manner, std::size_t memory, const Control& control);
  ~Recording();

  // Takes so many steps of the search. It must not be run again after a result or an exception.
  std::optional<Circuit> run(std::uint64_t steps, Control& control);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace zeromode::circuit
