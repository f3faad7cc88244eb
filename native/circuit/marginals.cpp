// A node's slope is the derivative of the total by its value (Darwiche, 2003), and its flow is
// slope times value: the weight of the models that pass through it. A leaf's flow is what is
// wanted.
//
// Products of two long numbers are what costs, so both are carried along. An AND hands its flow to
// all inputs, which takes additions alone, and its slope only to the input with the longest value,
// for which the other factors are short. The others get their slope by one exact division, however
// many gates read them. That leaves one long product for each OR.

#include "circuit/marginals.hpp"

#include <algorithm>
#include <bit>

#include "circuit/evaluate.hpp"

namespace zeromode::circuit {
namespace {

void shift_down(std::span<const Limb> limbs, std::size_t bits, std::vector<Limb>& out) {
  out.clear();
  for (std::size_t i = bits / 64; i < limbs.size(); ++i) {
    const Limb high = i + 1 < limbs.size() ? limbs[i + 1] : 0;
    out.push_back(Limb((DoubleLimb{high} << 64 | limbs[i]) >> bits % 64));
  }
  if (out.back() == 0) out.pop_back();
}

// Divides a nonzero multiple by its factor, from the low end, where no digit needs a guess
// (Jebelean, 1993).
class Divider {
 public:
  Integer operator()(const Integer& multiple, const Integer& factor) {
    std::size_t twos = 0;
    while (factor.limbs()[twos / 64] == 0) twos += 64;
    twos += std::countr_zero(factor.limbs()[twos / 64]);
    shift_down(multiple.limbs(), twos, rest_);
    shift_down(factor.limbs(), twos, odd_);
    rest_.resize(rest_.size() - odd_.size() + 1);

    Limb inverse = odd_[0];  // right in 3 bits, and each of Newton's steps doubles them
    for (int step = 0; step < 5; ++step) inverse *= 2 - odd_[0] * inverse;
    for (std::size_t i = 0; i < rest_.size(); ++i) {
      const Limb digit = rest_[i] * inverse;
      Limb borrow = 0;
      for (std::size_t j = 0; i + j < rest_.size() && (j < odd_.size() || borrow); ++j) {
        const DoubleLimb taken = DoubleLimb{digit} * (j < odd_.size() ? odd_[j] : 0) + borrow;
        borrow = Limb(taken >> 64) + (rest_[i + j] < Limb(taken));
        rest_[i + j] -= Limb(taken);
      }
      rest_[i] = digit;
    }
    return Integer(rest_, multiple.negative() != factor.negative());
  }

 private:
  std::vector<Limb> rest_, odd_;
};

// Every model has one of a variable's two leaves, so it is enough to follow the one less read.
bool is_rarer(const Circuit& circuit, Ref leaf) {
  return std::pair(circuit.reads[leaf], leaf) < std::pair(circuit.reads[leaf ^ 1], leaf ^ 1);
}

class BackwardPass {
 public:
  BackwardPass(const Circuit& circuit, const std::vector<Integer>& values,
               std::vector<Integer>& leaf_flows, const Control& control)
      : circuit_(circuit),
        values_(values),
        leaf_flows_(leaf_flows),
        control_(control),
        slots_(circuit.size()),
        mail_(1) {
    for (Ref leaf = 0; leaf < circuit.leaves(); ++leaf) slots_[leaf] = is_rarer(circuit, leaf);
    for (const Integer& value : values) fixed_bytes_ += sizeof(Integer) + bytes_of(value);
  }

  void run() {
    for (const Ref part : circuit_.parts()) {
      longest_ = std::max(longest_, bytes_of(values_[part]));
      send(part, 1, Integer(values_[part]));
    }
    for (Ref gate = circuit_.root(); gate-- > circuit_.leaves();) {
      if (!slots_[gate]) continue;
      control_.check();
      Mail mail = std::exchange(mail_[slots_[gate]], {});
      spare_.push_back(slots_[gate]);
      if (!mail.bare_flow.is_zero()) {
        mail.slope += divide_(mail.bare_flow, values_[gate]);
        mail.flow += mail.bare_flow;
      }
      if (mail.slope.is_zero()) continue;
      circuit_.is_and(gate) ? pass_and(circuit_[gate], mail) : pass_or(circuit_[gate], mail);
    }
  }

 private:
  // What a gate has been sent. `bare_flow` came without its slope.
  struct Mail {
    Integer slope, flow, bare_flow;
  };

  Mail& mail_of(Ref gate) {
    if (slots_[gate]) return mail_[slots_[gate]];
    if (spare_.empty()) {
      if (fixed_bytes_ + mail_.size() * (sizeof(Mail) + 2 * longest_) > control_.memory)
        throw TooLarge{};
      spare_.push_back(Ref(mail_.size()));
      mail_.emplace_back();
    }
    slots_[gate] = spare_.back();
    spare_.pop_back();
    return mail_[slots_[gate]];
  }

  void send(Ref node, Integer&& slope, Integer&& flow) {
    if (circuit_.is_leaf(node)) return send_bare(node, flow);
    Mail& mail = mail_of(node);
    mail.slope.is_zero() ? mail.slope = std::move(slope) : mail.slope += slope;
    mail.flow.is_zero() ? mail.flow = std::move(flow) : mail.flow += flow;
  }

  void send_bare(Ref node, const Integer& flow) {
    if (!circuit_.is_leaf(node)) {
      mail_of(node).bare_flow += flow;
    } else if (slots_[node]) {
      leaf_flows_[node / 2] += flow;
    }
  }

  void pass_or(std::span<const Ref> inputs, Mail& mail) {
    const bool shorter = bytes_of(values_[inputs[1]]) < bytes_of(values_[inputs[0]]);
    Integer flow = mail.slope * values_[inputs[shorter]];
    mail.flow += -flow;
    send(inputs[shorter], Integer(mail.slope), std::move(flow));
    send(inputs[!shorter], std::move(mail.slope), std::move(mail.flow));
  }

  // A gate whose value is zero cannot be divided by, so it counts as the longest. Then there is no
  // flow, and no other input has a slope.
  void pass_and(std::span<const Ref> inputs, Mail& mail) {
    Ref heir = Builder::kTrue;
    std::size_t longest = 0;
    for (const Ref input : inputs) {
      if (circuit_.is_leaf(input)) continue;
      const std::size_t length = values_[input].is_zero() ? SIZE_MAX : bytes_of(values_[input]);
      if (length <= longest) continue;
      heir = input;
      longest = length;
    }
    if (!mail.flow.is_zero())
      for (const Ref input : inputs)
        if (input != heir) send_bare(input, mail.flow);
    if (heir == Builder::kTrue) return;
    mail.slope *= multiply_(inputs, values_, heir);
    send(heir, std::move(mail.slope), std::move(mail.flow));
  }

  const Circuit& circuit_;
  const std::vector<Integer>& values_;
  std::vector<Integer>& leaf_flows_;
  const Control& control_;
  // By node: for a gate, where its mail is, or 0; for a leaf, whether it is followed.
  std::vector<Ref> slots_, spare_;
  std::vector<Mail> mail_;
  std::size_t fixed_bytes_ = 0, longest_ = 0;
  Multiplier multiply_;
  Divider divide_;
};

}  // namespace

Marginals::Marginals(const Circuit& circuit, std::vector<Integer> values, const Control& control)
    : circuit_(circuit), total_(values.back()), flows_(circuit.names.size()) {
  if (total_.is_zero()) return;
  BackwardPass(circuit, values, flows_, control).run();
  std::vector<Ref> parts(circuit.parts().begin(), circuit.parts().end());
  std::ranges::sort(parts);
  for (const Ref part : parts) parts_.emplace_back(part, std::move(values[part]));
}

std::pair<Integer, Integer> Marginals::share(int literal) const {
  const Ref leaf = circuit_.leaf(literal);
  if (total_.is_zero()) return {0, 0};
  const Integer &flow = flows_[leaf / 2],
                &whole = std::ranges::lower_bound(parts_, circuit_.part_of[leaf / 2], {},
                                                  &std::pair<Ref, Integer>::first)
                             ->second;
  return {is_rarer(circuit_, leaf) ? flow : whole + -flow, whole};
}

}  // namespace zeromode::circuit
