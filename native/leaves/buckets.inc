// Bucket elimination (Dechter) on tables whose entries are vectors.
//
// A few well-connected variables are never eliminated: each of their assignments has a lane. No
// step then moves data between lanes, and the tables are that many variables narrower.
//
// The arithmetic is floating point, and exact all the same. Every number is a non-negative
// integer, so one that contributes to a lane's result is no larger than that result. If the result
// is below 2^(mantissa bits), nothing that contributed was rounded.

inline std::uint64_t extract_bits(std::uint64_t bits, std::uint64_t mask) {
#if ZEROMODE_ISA >= ZEROMODE_AVX2
  return _pext_u64(bits, mask);
#else
  std::uint64_t packed = 0;
  for (std::uint64_t next = 1; mask; mask &= mask - 1, next *= 2)
    if (bits & mask & -mask) packed |= next;
  return packed;
#endif
}

// Follows 0, 1, 2, ... over a scope with the matching index into a table over a part of it.
class SubIndex {
 public:
#if ZEROMODE_ISA >= ZEROMODE_AVX2
  void start(std::uint32_t part, int) { part_ = part; }
  std::uint32_t at(std::uint32_t index) { return _pext_u32(index, part_); }

 private:
  std::uint32_t part_;
#else
  void start(std::uint32_t part, int bits) {
    for (int bit = 0; bit < bits; ++bit) {
      const std::uint32_t stride = 1u << std::popcount(part & ((1u << bit) - 1));
      step_[bit] = (part >> bit & 1 ? stride : 0) - (stride - 1);
    }
    step_[bits] = next_ = 0;
  }
  std::uint32_t at(std::uint32_t index) {
    return std::exchange(next_, next_ + step_[std::countr_one(index)]);
  }

 private:
  std::uint32_t next_, step_[32];
#endif
};

template <class Real>
class Buckets {
 public:
  static constexpr int kLanes = sizeof(LeafCounter::Entry) / sizeof(Real);
  static constexpr int kLaneVariables = std::countr_zero(unsigned{kLanes});

  // `memory` has room for the work of the order, and as much again for masks.
  explicit Buckets(LeafCounter::Entry* memory) : unused_(reinterpret_cast<Entry*>(memory)) {}

  std::optional<std::uint64_t> count(int variables, std::span<const MaskClause> clauses,
                                     const Order& order) {
    masks_ = reinterpret_cast<Masks*>(unused_);
    unused_ += order.work / 16 + 1;
    const std::uint32_t lanes = sort_clauses(clauses, order);
    Entry result = keep(ones(), lanes);
    for (int variable = 0; variable < variables - kLaneVariables; ++variable) {
      const Table table = eliminate(variable);
      if (table.scope == 0) {
        result = result * table.entries[0];
      } else {
        tables_[variable] = table;
        tables_holding_[std::countr_zero(table.scope)] |= std::uint64_t{1} << variable;
      }
    }
    constexpr Real inexact = Real(std::uint64_t{1} << std::numeric_limits<Real>::digits);
    std::uint64_t models = 0;
    for (const Part& part : result.parts) {
      for (int lane = 0; lane < kPartLanes; ++lane) {
        if (!(part[lane] < inexact)) return std::nullopt;
        models += std::uint64_t(std::int64_t(part[lane]));
      }
    }
    return models;
  }

 private:
  static constexpr int kParts = sizeof(LeafCounter::Entry) / kVectorBytes;
  static constexpr int kPartLanes = kLanes / kParts;
  static constexpr int kFirstLaneVariable = 64 - kLaneVariables;
  static constexpr std::uint32_t kAllLanes = (1u << kLanes) - 1;

  typedef Real Part __attribute__((vector_size(kVectorBytes), may_alias));
  struct __attribute__((may_alias, aligned(64))) Entry {
    Part parts[kParts];
    Entry operator*(const Entry& other) const {
      Entry result = other;
      for (int p = 0; p < kParts; ++p) result.parts[p] *= parts[p];
      return result;
    }
    Entry operator+(const Entry& other) const {
      Entry result = other;
      for (int p = 0; p < kParts; ++p) result.parts[p] += parts[p];
      return result;
    }
  };
  // For each entry, the lanes that satisfy the bucket's clauses: in the low half with the bucket's
  // variable false, in the high half with it true.
  typedef std::uint32_t Masks __attribute__((vector_size(kVectorBytes), may_alias));
  static constexpr std::uint32_t kMasksAtOnce = kVectorBytes / 4;

  // Variables go by their positions, so a bucket's variable is the lowest bit of all it holds.
  struct Table {
    std::uint64_t scope;
    Entry* entries;
  };
  struct Clause {
    std::uint64_t scope, negative;
    std::uint32_t lanes;  // those in which a lane variable satisfies it
    int next;
  };

  static Entry ones() {
    Entry entry;
    for (Part& part : entry.parts) part = Part{} + 1;
    return entry;
  }

  static Entry keep(const Entry& all, std::uint32_t lanes) {
    Entry entry = all;
#if ZEROMODE_ISA == ZEROMODE_AVX512
    if constexpr (kLanes == 8) {
      entry.parts[0] = _mm512_maskz_mov_pd(__mmask8(lanes), entry.parts[0]);
    } else {
      entry.parts[0] = _mm512_maskz_mov_ps(__mmask16(lanes), entry.parts[0]);
    }
#else
    for (int p = 0; p < kParts; ++p) {
      Masks bit;
      for (std::uint32_t i = 0; i < kMasksAtOnce; ++i)
        bit[i] = 1u << (p * kPartLanes + i * 4 / sizeof(Real));
      entry.parts[p] = Part(Masks(entry.parts[p]) & Masks((bit & lanes) == bit));
    }
#endif
    return entry;
  }

  // Files each clause under its first variable. Returns the lanes that satisfy those with none.
  std::uint32_t sort_clauses(std::span<const MaskClause> clauses, const Order& order) {
    constexpr auto true_lanes = [] {
      std::array<std::uint16_t, 64> lanes{};
      for (int v = 0; v < kLaneVariables; ++v)
        for (int lane = 0; lane < kLanes; ++lane)
          lanes[kFirstLaneVariable + v] |= std::uint16_t((lane >> v & 1) << lane);
      return lanes;
    };
    static constexpr auto kTrueLanes = true_lanes();
    constexpr std::uint64_t lane_variables = ~std::uint64_t{0} << kFirstLaneVariable;

    std::fill_n(first_clause_, 65, -1);
    for (std::size_t c = 0; c < clauses.size(); ++c) {
      Clause clause{0, 0, 0, 0};
      for (auto rest = clauses[c].positive | clauses[c].negative; rest; rest &= rest - 1) {
        const int variable = std::countr_zero(rest), position = order.position[variable];
        const std::uint64_t negative = clauses[c].negative >> variable & 1;
        clause.scope |= std::uint64_t{1} << position;
        clause.negative |= negative << position;
        const std::uint32_t flip = negative & (lane_variables >> position) ? kAllLanes : 0;
        clause.lanes |= kTrueLanes[position] ^ flip;
      }
      clause.scope &= ~lane_variables;
      clause.next = std::exchange(first_clause_[std::countr_zero(clause.scope)], int(c));
      clauses_[c] = clause;
    }
    std::uint32_t lanes = kAllLanes;
    for (int c = first_clause_[64]; c >= 0; c = clauses_[c].next) lanes &= clauses_[c].lanes;
    return lanes;
  }

  Table eliminate(int variable) {
    std::uint64_t scope = 0;
    Table inputs[64];
    int input_count = 0;
    for (auto rest = tables_holding_[variable]; rest; rest &= rest - 1)
      scope |= (inputs[input_count++] = tables_[std::countr_zero(rest)]).scope;
    for (int c = first_clause_[variable]; c >= 0; c = clauses_[c].next) scope |= clauses_[c].scope;
    scope &= ~(std::uint64_t{1} << variable);

    fill_masks(variable, scope);
    const Table output{scope, allocate(std::popcount(scope))};
    switch (input_count) {
      case 0:
        sum_out<0>(output, inputs, 0);
        break;
      case 1:
        sum_out<1>(output, inputs, 1);
        break;
      case 2:
        sum_out<2>(output, inputs, 2);
        break;
      case 3:
        sum_out<3>(output, inputs, 3);
        break;
      default:
        sum_out<64>(output, inputs, input_count);
    }
    for (int t = 0; t < input_count; ++t) release(inputs[t]);
    return output;
  }

  void fill_masks(int variable, std::uint64_t scope) {
    Masks index;
    for (std::uint32_t i = 0; i < kMasksAtOnce; ++i) index[i] = i;
    const std::uint32_t vectors = ((1u << std::popcount(scope)) - 1) / kMasksAtOnce + 1;
    for (std::uint32_t v = 0; v < vectors; ++v) masks_[v] = ~Masks{};
    for (int c = first_clause_[variable]; c >= 0; c = clauses_[c].next) {
      const Clause& clause = clauses_[c];
      const auto tested = std::uint32_t(extract_bits(clause.scope, scope));
      const auto falsifying = std::uint32_t(extract_bits(clause.negative, scope));
      const std::uint32_t lost = (clause.lanes ^ kAllLanes)
                                 << (clause.negative >> variable & 1) * 16;
      for (std::uint32_t v = 0; v < vectors; ++v)
        masks_[v] &= ~(Masks(((index + v * kMasksAtOnce) & tested) == falsifying) & lost);
    }
  }

  template <int kMostInputs>
  void sum_out(const Table& output, const Table* inputs, int input_count) const {
    if (kMostInputs < 64) input_count = kMostInputs;
    const int bits = std::popcount(output.scope);
    SubIndex indices[kMostInputs + 1];
    const Entry* entries[kMostInputs + 1];
    for (int t = 0; t < input_count; ++t) {
      indices[t].start(std::uint32_t(extract_bits(inputs[t].scope, output.scope)), bits);
      entries[t] = inputs[t].entries;
    }
    typedef std::uint16_t Half __attribute__((may_alias));
    const Half* masks = reinterpret_cast<const Half*>(masks_);
    Entry* const out = output.entries;
    for (std::uint32_t i = 0; i < 1u << bits; ++i) {
      Entry when_false = ones(), when_true = ones();
      for (int t = 0; t < input_count; ++t) {
        const Entry* pair = entries[t] + 2 * std::size_t{indices[t].at(i)};
        when_false = t ? when_false * pair[0] : pair[0];
        when_true = t ? when_true * pair[1] : pair[1];
      }
      out[i] = keep(when_false, masks[2 * i]) + keep(when_true, masks[2 * i + 1]);
    }
  }

  // The table of a size that was freed last is the likeliest to be in cache still.
  Entry* allocate(int bits) {
    if (Entry* entries = std::exchange(spare_[bits], nullptr)) return entries;
    return std::exchange(unused_, unused_ + (std::size_t{1} << bits));
  }
  void release(const Table& table) { spare_[std::popcount(table.scope)] = table.entries; }

  Entry* unused_;
  Entry* spare_[32] = {};
  Masks* masks_ = nullptr;
  Table tables_[64];                       // by the variable whose elimination made it
  std::uint64_t tables_holding_[64] = {};  // by their first variable
  Clause clauses_[LeafCounter::kMostClauses];
  int first_clause_[65];
};
