#include "circuit/write.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

namespace zeromode::circuit {
namespace {

constexpr std::size_t kPieceBytes = 1 << 20;
constexpr std::size_t kD4Root = 1, kD4True = 2;

void put(std::string& text, long long number, char after = ' ') {
  char digits[24];
  text.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr - digits);
  text += after;
}

}  // namespace

std::string to_lines(std::span<const int> numbers) {
  std::string text;
  for (const int number : numbers) put(text, number, number ? ' ' : '\n');
  return text;
}

Writer::Writer(const Circuit& circuit, Format format, int variables)
    : circuit_(circuit), format_(format), next_gate_(circuit.leaves()), numbers_(circuit.size()) {
  if (!circuit.satisfiable) {
    text_ =
        format == Format::kD4 ? "f 1 0\n" : "nnf 1 0 " + std::to_string(variables) + "\nO 0 0\n";
    next_gate_ = circuit.size();
  } else if (format == Format::kC2d) {
    begin_c2d(variables);
  } else {
    targets_.resize(circuit.size());
    declare('o');
    declare('t');
  }
}

std::string Writer::next() {
  while (text_.size() < kPieceBytes && next_gate_ < circuit_.size())
    format_ == Format::kC2d ? write_c2d(next_gate_++) : write_d4(next_gate_++);
  return std::exchange(text_, {});
}

void Writer::begin_c2d(int variables) {
  std::size_t edges = 0;
  for (Ref gate = circuit_.leaves(); gate < circuit_.size(); ++gate) edges += circuit_[gate].size();
  text_ = "nnf ";
  put(text_, circuit_.size() - std::ranges::count(circuit_.reads, 0u));
  put(text_, edges);
  put(text_, variables, '\n');
  for (Ref leaf = 0; leaf < circuit_.leaves(); ++leaf) {
    if (!circuit_.reads[leaf]) continue;
    numbers_[leaf] = nodes_++;
    put(text_ += "L ", circuit_.literal(leaf), '\n');
  }
}

void Writer::write_c2d(Ref gate) {
  numbers_[gate] = nodes_++;
  text_ += circuit_.is_and(gate) ? "A " : "O ";
  if (!circuit_.is_and(gate)) put(text_, circuit_.kinds[gate - circuit_.leaves()]);
  put(text_, circuit_[gate].size());
  for (const Ref input : circuit_[gate]) put(text_, numbers_[input]);
  text_.back() = '\n';
}

// As in d4's own files, only the arcs of an OR carry literals. The root's arc comes last, so that a
// file that is cut off has nodes that the root does not reach.
void Writer::write_d4(Ref gate) {
  if (!circuit_.is_and(gate)) {
    numbers_[gate] = declare('o');
    for (const Ref input : circuit_[gate]) write_arc(numbers_[gate], input);
    return;
  }
  std::vector<std::size_t> below;
  for (const Ref input : circuit_[gate])
    if (!circuit_.is_leaf(input)) below.push_back(as_node(input));
  targets_[gate] = below.empty() ? kD4True : below.size() == 1 ? below[0] : declare('a');
  for (std::size_t i = 0; below.size() > 1 && i < below.size(); ++i) {
    put(text_, targets_[gate]);
    put(text_, below[i]);
    put(text_, 0, '\n');
  }
  if (gate == circuit_.root()) write_arc(kD4Root, gate);
}

std::size_t Writer::declare(char kind) {
  put((text_ += kind) += ' ', ++nodes_);
  put(text_, 0, '\n');
  return nodes_;
}

// An AND that another reads becomes an OR with one arc.
std::size_t Writer::as_node(Ref gate) {
  if (!numbers_[gate]) write_arc(numbers_[gate] = declare('o'), gate);
  return numbers_[gate];
}

void Writer::write_arc(std::size_t from, Ref to) {
  put(text_, from);
  if (circuit_.is_and(to)) {
    put(text_, targets_[to]);
    for (const Ref input : circuit_[to])
      if (circuit_.is_leaf(input)) put(text_, circuit_.literal(input));
  } else if (circuit_.is_leaf(to)) {
    put(text_, kD4True);
    put(text_, circuit_.literal(to));
  } else {
    put(text_, numbers_[to]);
  }
  put(text_, 0, '\n');
}

}  // namespace zeromode::circuit
