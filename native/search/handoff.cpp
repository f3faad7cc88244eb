#include "search/handoff.hpp"

namespace zeromode::search {
namespace {

constexpr int kMostLeafVariables = LeafCounter::kMostVariables;
constexpr std::size_t kLeafWork = 5000;

}  // namespace

std::optional<std::uint64_t> Handoff::count(Nodes component, const NodeSet& members) {
  int variables = 0;
  for (const Chunk& chunk : formula_.variables_in(component)) {
    variables += count_bits(chunk.bits);
    if (variables > kMostLeafVariables || unfit_.among(chunk).bits) return std::nullopt;
  }
  spell_out(component, members);
  return leaves_.count(variables, clauses_, kLeafWork);
}

void Handoff::spell_out(Nodes component, const NodeSet& members) {
  const Nodes variables = formula_.variables_in(component);
  auto add = [&](MaskClause& clause, Literal literal) {
    (literal % 2 ? clause.negative : clause.positive) |= Word{1} << places_[variable_of(literal)];
  };
  clauses_.clear();
  std::uint8_t place = 0;
  for (const Chunk& chunk : variables)
    chunk.for_each([&](Variable variable) {
      places_[variable] = place++;
      for (const Literal literal : {positive(variable), negated(positive(variable))})
        for (const Literal partner : formula_.partners[literal]) {
          if (partner > literal || !members.contains(variable_of(partner))) continue;
          add(clauses_.emplace_back(), literal);
          add(clauses_.back(), partner);
        }
    });
  for (const Chunk& chunk : component.subspan(variables.size()))
    chunk.for_each([&](Node node) {
      MaskClause& clause = clauses_.emplace_back();
      for (const Literal literal : formula_.clause(node))
        if (members.contains(variable_of(literal))) add(clause, literal);
    });
}

}  // namespace zeromode::search
