#include "formats/scan.hpp"

#include <algorithm>
#include <cstdint>

namespace zeromode::formats {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\v' || c == '\f'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Appends the literals of a line. Returns false at the first word that is not one.
bool scan_line(std::string_view line, int most, std::vector<int>& literals) {
  const char *at = line.data(), *const end = at + line.size();
  while (true) {
    while (at != end && is_blank(*at)) ++at;
    if (at == end) return true;
    const bool negative = *at == '-', has_sign = negative || *at == '+';
    at += has_sign;
    if (at == end || !is_digit(*at)) return false;
    std::int64_t variable = 0;
    for (; at != end && is_digit(*at); ++at) {
      variable = 10 * variable + (*at - '0');
      if (variable > most) return false;
    }
    if ((at != end && !is_blank(*at)) || (has_sign && variable == 0)) return false;
    literals.push_back(int(negative ? -variable : variable));
  }
}

}  // namespace

Scan scan(std::string_view text, int most) {
  Scan result;
  for (; !text.empty(); ++result.lines) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const std::size_t before = result.literals.size();
    if (!scan_line(line, most, result.literals)) {
      result.literals.resize(before);
      result.others.push_back({result.lines, before, line});
    } else if (result.literals.size() > before) {
      result.last_with_literals = result.lines;
    }
  }
  return result;
}

}  // namespace zeromode::formats
