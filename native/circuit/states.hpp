// Numbers sets of bits, each of one length, in the order in which they are first met.
#pragma once

#include <cstdint>
#include <vector>

namespace zeromode::circuit {

using Word = std::uint64_t;

class States {
 public:
  explicit States(std::size_t words = 0) : words_(words), slots_(kFirstSlots) {}

  std::uint32_t size() const { return size_; }
  std::size_t words() const { return words_; }
  std::size_t bytes() const { return sizeof(Word) * (keys_.capacity() + slots_.capacity()); }
  const Word* operator[](std::uint32_t state) const { return keys_.data() + state * words_; }

  // Begins to fetch the place of a set, and returns what `number` needs to know of that.
  std::uint32_t announce(const Word* key) const {
    Word mixed = 0;
    for (std::size_t i = 0; i < words_; ++i) {
      mixed = (mixed ^ key[i]) * 0x9e3779b97f4a7c15;
      mixed ^= mixed >> 32;
    }
    const auto hash = std::uint32_t(mixed * 0xbf58476d1ce4e5b9 >> 32);
    __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
    return hash;
  }

  std::uint32_t number(const Word* key, std::uint32_t hash) {
    if (2 * size_ >= slots_.size()) grow();
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash & mask;
    for (; slots_[at]; at = (at + 1) & mask)
      if (const std::uint32_t state = std::uint32_t(slots_[at]) - 1;
          slots_[at] >> 32 == hash && is(state, key))
        return state;
    for (std::size_t i = 0; i < words_; ++i) keys_.push_back(key[i]);
    slots_[at] = Word{hash} << 32 | ++size_;
    return size_ - 1;
  }

  // Frees all but the sets themselves. None can be added after this.
  void close() { slots_ = std::vector<Word>(); }

 private:
  static constexpr std::size_t kFirstSlots = 8, kGrowth = 4;

  bool is(std::uint32_t state, const Word* key) const {
    Word difference = 0;
    for (std::size_t i = 0; i < words_; ++i) difference |= (*this)[state][i] ^ key[i];
    return !difference;
  }

  void grow() {
    std::vector<Word> larger(kGrowth * slots_.size());
    const std::size_t mask = larger.size() - 1;
    for (const Word slot : slots_) {
      if (!slot) continue;
      std::size_t at = slot >> 32 & mask;
      while (larger[at]) at = (at + 1) & mask;
      larger[at] = slot;
    }
    slots_ = std::move(larger);
  }

  std::size_t words_;
  std::uint32_t size_ = 0;
  std::vector<Word> keys_;
  std::vector<Word> slots_;  // open addressing; each has a hash, and a state plus one
};

}  // namespace zeromode::circuit
