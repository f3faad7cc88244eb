#include "circuit/circuit.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <stdexcept>

namespace zeromode::circuit {
namespace {

// The arrays double as they grow, and `finish` copies them.
constexpr std::size_t kCopies = 3;
constexpr Ref kMostNodes = (1u << 31) - 1;

void index(Circuit& circuit) {
  circuit.last_reader.resize(circuit.size());
  circuit.reads.resize(circuit.leaves());
  std::vector<Ref> part(circuit.size());
  for (Ref gate = circuit.size(); gate-- > circuit.leaves();) {
    for (const Ref input : circuit[gate]) {
      circuit.last_reader[input] = std::max(circuit.last_reader[input], gate);
      part[input] = gate == circuit.root() ? input : part[gate];
      if (circuit.is_leaf(input)) ++circuit.reads[input];
    }
  }
  for (Ref leaf = 0; leaf < circuit.leaves(); leaf += 2)
    circuit.part_of.push_back(part[circuit.reads[leaf] ? leaf : leaf + 1]);
}

}  // namespace

Ref Gates::leaf(int literal) const {
  const long long name = std::llabs(literal);
  const auto found = std::ranges::lower_bound(names, name);
  if (found == names.end() || *found != name) throw std::invalid_argument("no such variable");
  return 2 * Ref(found - names.begin()) + (literal < 0);
}

Builder::Builder(std::vector<int> names, std::size_t memory)
    : most_bytes_(memory / kCopies), eithers_(names.size()) {
  gates_.names = std::move(names);
}

Ref Builder::conjoin(std::span<const Ref> inputs) {
  kept_.clear();
  for (const Ref input : inputs) {
    if (input == kFalse) return kFalse;
    if (input != kTrue) kept_.push_back(input);
  }
  return kept_.empty() ? kTrue : kept_.size() == 1 ? kept_[0] : add(Gates::kAnd, kept_);
}

Ref Builder::disjoin(int decided, Ref first, Ref second) {
  if (first == kFalse || second == kTrue) return second;
  if (second == kFalse || first == kTrue) return first;
  return add(decided, std::array{first, second});
}

Ref Builder::either(Ref variable) {
  Ref& gate = eithers_[variable];
  if (!gate) gate = disjoin(gates_.names[variable], 2 * variable, 2 * variable + 1);
  return gate;
}

Ref Builder::add(int kind, std::span<const Ref> inputs) {
  const std::size_t bytes = gates_.inputs.bytes() + 2 * sizeof(Ref) * gates_.kinds.size();
  if (bytes > most_bytes_ || gates_.size() >= kMostNodes) throw TooLarge{};
  gates_.inputs.append(inputs);
  gates_.kinds.push_back(kind);
  return gates_.size() - 1;
}

Circuit Builder::finish(Ref root) && {
  std::vector<Ref> parts, open;
  if (root != kTrue && root != kFalse) open.push_back(root);
  while (!open.empty()) {
    const Ref node = open.back();
    open.pop_back();
    if (gates_.is_and(node)) {
      open.insert(open.end(), gates_[node].rbegin(), gates_[node].rend());
    } else {
      parts.push_back(node);
    }
  }
  const Ref last = add(Gates::kAnd, parts), leaves = gates_.leaves();

  std::vector<bool> reached(gates_.size());
  reached[last] = true;
  for (Ref gate = last + 1; gate-- > leaves;)
    if (reached[gate])
      for (const Ref input : gates_[gate]) reached[input] = true;

  Circuit circuit;
  circuit.names = gates_.names;
  circuit.satisfiable = root != kFalse;
  std::vector<Ref> renamed(gates_.size());
  std::iota(renamed.begin(), renamed.begin() + leaves, 0);
  for (Ref gate = leaves; gate <= last; ++gate) {
    if (!reached[gate]) continue;
    kept_.clear();
    for (const Ref input : gates_[gate]) kept_.push_back(renamed[input]);
    renamed[gate] = circuit.size();
    circuit.inputs.append(kept_);
    circuit.kinds.push_back(gates_.kinds[gate - leaves]);
  }
  gates_ = {};
  index(circuit);
  return circuit;
}

}  // namespace zeromode::circuit
