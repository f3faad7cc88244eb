// The minimum-degree order of a graph that fits machine words.

struct Order {
  std::uint8_t position[64];  // by variable; the lane variables come last
  bool too_wide = false;      // if so, the order is unfinished
  std::size_t work = 0;
};

// Each vertex as degree * 64 + number, so that the least key names a vertex of least degree.
struct DegreeKeys {
  static constexpr std::int16_t kGone = 0x7fff;
  alignas(64) std::int16_t key[64];

  void set(int vertex, std::uint64_t neighbours) {
    key[vertex] = std::int16_t(std::popcount(neighbours) * 64 + vertex);
  }
  int least() const {
    std::int16_t least = kGone;
    for (const std::int16_t each : key) least = each < least ? each : least;
    return least % 64;
  }
};

Order order_variables(int variables, std::span<const MaskClause> clauses, int lane_variables,
                      std::size_t most_work) {
  std::uint64_t adjacent[64] = {};  // each vertex is its own neighbour
  for (const MaskClause& clause : clauses) {
    const std::uint64_t scope = clause.positive | clause.negative;
    for (auto rest = scope; rest; rest &= rest - 1) adjacent[std::countr_zero(rest)] |= scope;
  }

  Order order;
  std::uint64_t left = ~std::uint64_t{0} >> (64 - variables);
  for (int lane = 0; lane < lane_variables; ++lane) {
    int most = 0;
    for (auto rest = left; rest; rest &= rest - 1) {
      const int vertex = std::countr_zero(rest);
      most = std::max(most, std::popcount(adjacent[vertex] & left) * 64 + vertex);
    }
    order.position[most % 64] = std::uint8_t(64 - lane_variables + lane);
    left ^= std::uint64_t{1} << most % 64;
  }

  DegreeKeys keys;
  for (int vertex = 0; vertex < 64; ++vertex) {
    keys.set(vertex, adjacent[vertex] & left);
    keys.key[vertex] |= left >> vertex & 1 ? 0 : DegreeKeys::kGone;
  }
  for (std::uint8_t position = 0; left; ++position) {
    const int vertex = keys.least();
    const std::uint64_t bit = std::uint64_t{1} << vertex, scope = adjacent[vertex] & left & ~bit;
    // A table of 2^k entries is followed by at least 2^k more, on the way down to one.
    const std::size_t entries = std::size_t{1} << std::min(std::popcount(scope), 30);
    if (order.work + 2 * entries > most_work) {
      order.too_wide = true;
      break;
    }
    order.work += entries;
    order.position[vertex] = position;
    left ^= bit;
    keys.key[vertex] = DegreeKeys::kGone;
    for (auto rest = scope; rest; rest &= rest - 1) {
      const int neighbour = std::countr_zero(rest);
      keys.set(neighbour, (adjacent[neighbour] |= scope) & left);
    }
  }
  return order;
}
