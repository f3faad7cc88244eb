#include "circuit/remnants.hpp"

#include <algorithm>

namespace zeromode::circuit {
namespace {

constexpr std::uint32_t kNoBit = ~std::uint32_t{0};

std::size_t index_of(int literal) { return 2 * std::size_t(std::abs(literal)) + (literal < 0); }

}  // namespace

Remnants::Remnants(const Clauses& clauses, const decompose::EliminationTree& tree) {
  const auto position = [&](int literal) { return tree.position[std::abs(literal)]; };
  States known(1);
  std::vector<Remnant> wholes;
  std::vector<int> rising;
  for (std::size_t i = 0; i < clauses.size(); ++i) {
    rising.assign(clauses[i].begin(), clauses[i].end());
    std::ranges::sort(rising, {}, position);
    Remnant rest = kNoRemnant;
    for (const int literal : rising) {
      const Word key = Word{rest} << 32 | std::uint32_t(literal);
      const Remnant longer = known.number(&key, known.announce(&key));
      if (longer == links_.size()) links_.push_back({literal, rest, position(rising[0])});
      rest = longer;
    }
    wholes.push_back(rest);
  }
  whole_ = Lists<Remnant>(tree.parent.size(), [&](auto add) {
    for (const Remnant whole : wholes) add(std::abs(links_[whole].literal), whole);
  });
  bit_of_remnant_.assign(links_.size(), kNoBit);
  bit_of_single_.assign(2 * tree.parent.size(), kNoBit);
}

Transition Remnants::transition(const Layout& before, int variable) {
  Transition made;
  Layout& layout = made.layout = before;
  std::vector<std::pair<Remnant, std::uint32_t>> touched;  // each with its bit, if it has one
  for (const Remnant whole : whole_[variable]) touched.emplace_back(whole, kNoBit);
  made.kept.resize(words_for(layout));
  for (std::uint32_t bit = 0; bit < layout.size(); ++bit) {
    if (layout[bit] == kNoRemnant) continue;
    if (std::abs(links_[layout[bit]].literal) == variable) {
      touched.emplace_back(std::exchange(layout[bit], kNoRemnant), bit);
    } else {
      set_bit(made.kept.data(), bit_of_remnant_[layout[bit]] = bit);
    }
  }

  std::uint32_t spare = 0;
  for (const auto& [remnant, from] : touched) {
    const Remnant rest = links_[remnant].rest;
    if (rest == kNoRemnant || bit_of_remnant_[rest] != kNoBit) continue;
    while (spare < layout.size() && layout[spare] != kNoRemnant) ++spare;
    if (spare == layout.size()) layout.emplace_back();
    layout[bit_of_remnant_[rest] = spare] = rest;
  }

  for (std::vector<Word>* bits : {&made.kept, &made.sides[0].fatal, &made.sides[0].begun,
                                  &made.sides[1].fatal, &made.sides[1].begun})
    bits->resize(words_for(layout));
  std::vector<bool> reached(layout.size());
  for (const auto& [remnant, from] : touched) {
    const auto [literal, rest, lowest] = links_[remnant];
    Transition::Side& falsifying = made.sides[literal > 0];
    if (rest == kNoRemnant) {
      from == kNoBit ? void(falsifying.possible = false) : set_bit(falsifying.fatal.data(), from);
      continue;
    }
    const std::uint32_t to = bit_of_remnant_[rest];
    reached[to] = true;
    from == kNoBit ? set_bit(falsifying.begun.data(), to)
                   : falsifying.shortened.push_back({from, to});
  }
  for (const Remnant remnant : layout)
    if (remnant != kNoRemnant) bit_of_remnant_[remnant] = kNoBit;
  compare_singles(made, reached);
  return made;
}

// States that differ in idle remnants alone would have the same circuit twice. Only pairs with a
// bit that the transition `reached` can have changed.
void Remnants::compare_singles(Transition& transition, const std::vector<bool>& reached) {
  const Layout& layout = transition.layout;
  std::vector<std::uint32_t> singles, longer;
  for (std::uint32_t bit = 0; bit < layout.size(); ++bit)
    if (layout[bit] != kNoRemnant)
      (links_[layout[bit]].rest == kNoRemnant ? singles : longer).push_back(bit);
  const auto single_at = [&](std::uint32_t bit) { return index_of(links_[layout[bit]].literal); };
  const auto matters = [&](std::uint32_t single, std::uint32_t bit) {
    return single != kNoBit && (reached[single] || reached[bit]);
  };
  for (const std::uint32_t bit : singles) {
    if (const std::uint32_t opposite = bit_of_single_[single_at(bit) ^ 1]; matters(opposite, bit))
      transition.clashes.push_back({opposite, bit});
    bit_of_single_[single_at(bit)] = bit;
  }
  const std::size_t words = words_for(layout);
  std::vector<std::uint32_t> rows(layout.size(), kNoBit);
  for (const std::uint32_t bit : longer)
    for (Remnant part = layout[bit]; part != kNoRemnant; part = links_[part].rest) {
      const std::uint32_t single = bit_of_single_[index_of(links_[part].literal)];
      if (!matters(single, bit)) continue;
      if (rows[single] == kNoBit) {
        rows[single] = std::uint32_t(transition.covering.size());
        transition.covering.push_back(single);
        transition.covered.resize(transition.covering.size() * words);
      }
      set_bit(&transition.covered[rows[single] * words], bit);
    }
  for (const std::uint32_t bit : singles) bit_of_single_[single_at(bit)] = kNoBit;
}

}  // namespace zeromode::circuit
