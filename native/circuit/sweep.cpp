// Elimination has a table for each vertex of a tree, with an entry for each assignment to the
// variables above it. Here the entries are nodes, and a table has one only for each state that such
// assignments can leave the clauses in, as in frontier-based search (Kawahara, Inoue, Iwashita and
// Minato, 2017). A pass from the root down finds the states, and a pass back up makes their gates.
#include <algorithm>
#include <array>
#include <deque>

#include "circuit/record.hpp"
#include "circuit/remnants.hpp"

namespace zeromode::circuit {
namespace {

constexpr std::uint32_t kNoState = ~std::uint32_t{0};
// States are taken so many at a time, so that their places in memory can be fetched meanwhile.
constexpr std::uint32_t kBatch = 16;
// With more remnants at once than this, the search is quicker.
constexpr std::size_t kMostBits = 4096;
// The gates of a state and its links take about this much.
constexpr std::size_t kBytesPerState = 150;
// Setting up a stage takes about a step for so many bits.
constexpr std::size_t kBitsPerStep = 16;

// A vertex of the tree with all below it, or else some neighbouring subtrees, for which `variable`
// is 0. Stages of that kind keep the tree binary.
struct Stage {
  int variable;
  int begin, end;  // of the vertices below, in postorder
  Layout layout;
  States states;
  std::size_t first_child = 0, children = 0;
  // For each state, and each value if there is a variable: the states of the children.
  std::vector<std::array<std::uint32_t, 2>> links{};
  std::vector<Ref> nodes{};  // by state

  std::size_t values() const { return variable ? 2 : 1; }
};

class Sweep final : public Recording {
 public:
  Sweep(const Problem& problem, const Meaning& meaning, std::span<const int> order,
        std::size_t memory)
      : meaning_(meaning), memory_(memory), tree_(problem.clauses, order) {
    for (std::size_t i = 0; i < problem.clauses.size(); ++i) refuted_ |= problem.clauses[i].empty();
    if (refuted_) return;
    remnants_.emplace(problem.clauses, tree_);
    States& states = stages_.emplace_back(Stage{0, 0, problem.variables, {}, States()}).states;
    states.number(nullptr, states.announce(nullptr));
  }

  std::optional<Circuit> run(std::uint64_t steps, Control& control) override {
    if (given_up_) return std::nullopt;
    try {
      for (const std::uint64_t start = steps_; current_ < stages_.size();) {
        if (steps_ - start >= steps) return std::nullopt;
        control.check();
        advance(stages_[current_]);
        control.report(double(vertices_done_) / double(tree_.parent.size()));
      }
      return build(control);
    } catch (const TooLarge&) {
      given_up_ = true;
      stages_.clear();
      return std::nullopt;
    }
  }

 private:
  void advance(Stage& stage) {
    if (stage.links.empty()) open(stage);
    const auto first = std::uint32_t(stage.links.size() / stage.values());
    const std::uint32_t last = std::min(first + kBatch, stage.states.size());
    follow(stage, first, last);
    steps_ += (last - first) * (1 + transition_.layout.size() / 256);

    std::size_t growing = 0;
    for (const Stage* child : children(stage)) growing += child->states.bytes();
    if (bytes_ + 2 * growing > memory_) throw TooLarge{};
    if (last < stage.states.size()) return;

    for (Stage* child : children(stage)) {
      child->states.close();
      bytes_ += child->states.bytes() + kBytesPerState * child->states.size();
    }
    bytes_ -= stage.states.bytes() * (current_ > 0);
    stage.states = States();
    stage.layout = Layout();
    vertices_done_ += stage.variable != 0;
    ++current_;
  }

  std::span<Stage*> children(const Stage& stage) {
    for (std::size_t i = 0; i < stage.children; ++i) children_[i] = &stages_[stage.first_child + i];
    return {children_.data(), stage.children};
  }

  void open(Stage& stage) {
    if (stage.layout.size() + remnants_->clauses_from(stage.variable) > kMostBits) throw TooLarge{};
    transition_ = remnants_->transition(stage.layout, stage.variable);
    steps_ += 1 + transition_.layout.size() / kBitsPerStep;
    stage.links.reserve(stage.values() * stage.states.size());
    stage.first_child = stages_.size();
    if (stage.begin == stage.end) return;
    const int largest = stage.end - tree_.subtree_size[tree_.postorder[stage.end - 1]];
    if (stage.begin < largest) add_child(stage, stage.begin, largest);
    add_child(stage, largest, stage.end);
  }

  void add_child(Stage& parent, int begin, int end) {
    Layout layout = transition_.layout;
    std::vector<Word>& mask = masks_[parent.children++];
    mask.assign(words_for(layout), 0);
    for (std::uint32_t bit = 0; bit < layout.size(); ++bit) {
      const int lowest = layout[bit] == kNoRemnant ? -1 : remnants_->lowest(layout[bit]);
      begin <= lowest&& lowest < end ? set_bit(mask.data(), bit) : void(layout[bit] = kNoRemnant);
    }
    while (!layout.empty() && layout.back() == kNoRemnant) layout.pop_back();
    const int top = tree_.postorder[end - 1];
    const bool alone = tree_.subtree_size[top] == end - begin;
    States states(words_for(layout));
    stages_.push_back({alone ? top : 0, begin, end - alone, std::move(layout), std::move(states)});
  }

  // Finds where these states lead.
  void follow(Stage& stage, std::uint32_t first, std::uint32_t last) {
    const std::size_t words = words_for(transition_.layout);
    const std::span<Stage*> below = children(stage);
    before_.assign(words, 0);
    after_.resize(words);
    keys_.resize(4 * kBatch * words);
    std::array<std::uint32_t, 2>* const links = stage.links.data() + stage.links.size();
    std::size_t made = 0;
    for (std::uint32_t state = first; state < last; ++state) {
      for (std::size_t i = 0; i < stage.states.words(); ++i) before_[i] = stage.states[state][i];
      for (std::size_t value = 0; value < stage.values(); ++value, ++made) {
        const bool possible =
            transition_.apply(before_.data(), transition_.sides[value], after_.data());
        stage.links.push_back({possible ? 0 : kNoState, 0});
        for (std::size_t child = 0; possible && child < below.size(); ++child) {
          Word* const key = keys_.data() + (2 * made + child) * words;
          for (std::size_t i = 0; i < words; ++i) key[i] = after_[i] & masks_[child][i];
          hashes_[2 * made + child] = below[child]->states.announce(key);
        }
      }
    }
    for (std::size_t i = 0; i < made; ++i)
      for (std::size_t child = 0; links[i][0] != kNoState && child < below.size(); ++child)
        links[i][child] = below[child]->states.number(keys_.data() + (2 * i + child) * words,
                                                      hashes_[2 * i + child]);
  }

  Circuit build(const Control& control) {
    Builder builder(meaning_.names, memory_);
    Spelling spelling(meaning_, int(tree_.postorder.size()), builder);
    std::size_t links = 0;
    for (const Stage& stage : stages_) links += stage.links.size();
    builder.expect(3 * links / 2, 4 * links);
    for (std::size_t i = stages_.size(); i-- > 0;) {
      Stage& stage = stages_[i];
      build_stage(stage, stage.variable ? spelling[stage.variable] : Spelled{}, builder, control);
      stage.links = decltype(stage.links)();
      for (Stage* child : children(stage)) child->nodes = std::vector<Ref>();
    }
    const Ref root = refuted_ ? Builder::kFalse : stages_[0].nodes[0];
    return std::move(builder).finish(spelling.complete(root));
  }

  void build_stage(Stage& stage, const Spelled& spelled, Builder& builder, const Control& control) {
    const std::span<Stage*> below = children(stage);
    // The latest gate for each state of the last child and each value, with its other input.
    using Made = std::array<std::pair<Ref, Ref>, 2>;
    const std::pair<Ref, Ref> none{Builder::kFalse, Builder::kFalse};
    std::vector<Made> latest(below.empty() ? 1 : below.back()->nodes.size(), {none, none});
    const auto inputs = [&](const std::array<std::uint32_t, 2>& link) {
      std::array<Ref, 2> nodes{Builder::kTrue, Builder::kTrue};
      for (std::size_t i = 0; i < below.size(); ++i) nodes[i] = below[i]->nodes[link[i]];
      return nodes;
    };
    const auto branch = [&](const std::array<std::uint32_t, 2>& link, std::size_t value) {
      if (link[0] == kNoState) return Builder::kFalse;
      const auto [first, second] = inputs(link);
      auto& [other, gate] = latest[link[below.size() == 2]][value];
      const auto [literal, equals] = spelled.sides[value];
      if (std::exchange(other, first) != first || first == Builder::kFalse)
        gate = builder.conjoin(std::array{literal, equals, first, second});
      return gate;
    };

    stage.nodes.reserve(stage.links.size() / stage.values());
    for (std::size_t i = 0; i < stage.links.size(); i += stage.values()) {
      control.check();
      const std::array<std::uint32_t, 2>& link = stage.links[i];
      if (link[0] != kNoState && link == stage.links[i + stage.values() - 1]) {
        const auto [first, second] = inputs(link);
        stage.nodes.push_back(builder.conjoin(std::array{spelled.either, first, second}));
      } else {
        const Ref when_true = branch(link, 0);
        const Ref when_false = stage.variable ? branch(stage.links[i + 1], 1) : Builder::kFalse;
        stage.nodes.push_back(builder.disjoin(spelled.name, when_true, when_false));
      }
    }
  }

  Meaning meaning_;
  std::size_t memory_;
  decompose::EliminationTree tree_;
  std::optional<Remnants> remnants_;
  bool refuted_ = false, given_up_ = false;

  std::deque<Stage> stages_;  // each after its parent
  std::size_t current_ = 0, vertices_done_ = 0, bytes_ = 0;
  std::uint64_t steps_ = 0;

  // Of the current stage.
  Transition transition_;
  std::array<Stage*, 2> children_{};
  std::array<std::vector<Word>, 2> masks_;  // by child: the bits that lie below it
  std::vector<Word> before_, after_, keys_;
  std::array<std::uint32_t, 4 * kBatch> hashes_{};
};

}  // namespace

std::unique_ptr<Recording> record_sweep(const Problem& problem, const Meaning& meaning,
                                        std::span<const int> order, std::size_t memory) {
  return std::make_unique<Sweep>(problem, meaning, order, memory);
}

}  // namespace zeromode::circuit
