#include "circuit/record.hpp"

#include <algorithm>
#include <array>

#include "search/search.hpp"

namespace zeromode::circuit {
namespace {

using search::Literal;
using search::Variable;
using search::Word;

constexpr std::uint64_t kStepsBetweenReports = 4096;
// Of the memory. The rest is for the gates.
constexpr double kCacheShare = 0.4;
// More than activity and neighbours add to a variable's score.
constexpr float kTurnWorth = 4096;

// The algebra whose values are nodes. It puts the user's literals in place of the problem's, so
// there is nothing to undo afterwards.
class Recorder {
 public:
  using Value = Ref;

  Recorder(const search::Formula& formula, const Meaning& meaning, Builder& builder)
      : builder_(builder) {
    for (const int name : formula.names) classes_.push_back(spell_out(meaning.classes[name - 1]));
    for (const int literal : meaning.fixed) outside_.push_back(builder.gates().leaf(literal));
    for (std::size_t i = formula.variables; i < meaning.classes.size(); ++i)
      outside_.push_back(spell_out(meaning.classes[i]).either);
  }

  Ref conjoin(std::span<const Literal> literals, std::span<const Variable> free,
              std::span<Ref> parts) {
    inputs_.clear();
    for (const Literal literal : literals)
      for (const Ref node : classes_[search::variable_of(literal)].sides[literal % 2])
        inputs_.push_back(node);
    for (const Variable variable : free) inputs_.push_back(classes_[variable].either);
    inputs_.insert(inputs_.end(), parts.begin(), parts.end());
    return builder_.conjoin(inputs_);
  }
  Ref disjoin(Literal decision, Ref first, Ref second) {
    return builder_.disjoin(classes_[search::variable_of(decision)].name, first, second);
  }
  static void save(Ref node, std::vector<Word>& words) { words.push_back(node); }
  static Ref load(std::span<const Word> words) { return Ref(words[0]); }

  // Adds the variables that the search never saw.
  Ref complete(Ref node) {
    outside_.push_back(node);
    return builder_.conjoin(outside_);
  }

 private:
  // Equal literals. Each side, true and false, is the first of them and a gate for all the others.
  struct Class {
    int name = 0;
    std::array<Ref, 2> sides[2] = {{Builder::kTrue, Builder::kTrue},
                                   {Builder::kTrue, Builder::kTrue}};
    Ref either = Builder::kTrue;
  };

  Class spell_out(std::span<const int> literals) {
    Class made;
    if (literals.empty()) return made;
    for (const Ref side : {0, 1}) {
      inputs_.clear();
      for (const int literal : literals) inputs_.push_back(builder_.gates().leaf(literal) ^ side);
      made.sides[side] = {inputs_[0], builder_.conjoin(std::span(inputs_).subspan(1))};
    }
    made.name = std::abs(literals[0]);
    const Ref when_true = builder_.conjoin(made.sides[0]);
    made.either = builder_.disjoin(made.name, when_true, builder_.conjoin(made.sides[1]));
    return made;
  }

  Builder& builder_;
  std::vector<Class> classes_;  // by the search's variable
  std::vector<Ref> outside_, inputs_;
};

search::Formula prepare(const Problem& problem, std::span<const int> order, Manner manner,
                        const Control& control) {
  search::Formula formula(problem, order, {}, control, manner != Manner::kLoose);
  if (manner != Manner::kInTurn) return formula;
  // The search numbers a variable after all those below it in the decomposition.
  for (Variable v = 0; v < formula.variables; ++v) {
    formula.priority[v] = kTurnWorth * float(v);
    float& bound = formula.word_bounds[v / 64];
    bound = std::max(bound, formula.priority[v] + formula.degrees[v]);
  }
  return formula;
}

}  // namespace

struct Recording::State {
  State(search::Formula prepared, const Meaning& meaning, std::size_t memory,
        const Control& control)
      : formula(std::move(prepared)),
        builder(meaning.names, std::size_t((1 - kCacheShare) * double(memory))),
        recorder(formula, meaning, builder),
        job(std::make_shared<search::Job<Ref>>(formula.everything())) {
    search.emplace(formula, recorder, std::size_t(kCacheShare * double(memory)), control);
    search->start(job);
  }

  search::Formula formula;
  Builder builder;
  Recorder recorder;
  std::shared_ptr<search::Job<Ref>> job;
  std::optional<search::Search<Recorder>> search;
};

Recording::Recording(const Problem& problem, const Meaning& meaning, std::span<const int> order,
                     Manner manner, std::size_t memory, const Control& control)
    : state_(std::make_unique<State>(prepare(problem, order, manner, control), meaning, memory,
                                     control)) {}

Recording::~Recording() = default;

std::optional<Circuit> Recording::run(std::uint64_t steps, Control& control) {
  auto& [formula, builder, recorder, job, search] = *state_;
  search->obey(control);
  while (!job->done) {
    if (steps == 0) return std::nullopt;
    const std::uint64_t some = std::min(steps, kStepsBetweenReports);
    steps -= some;
    search->advance(some);
    search->publish_progress();
    control.report(job->progress);
  }
  search.reset();  // frees the cache
  return std::move(builder).finish(recorder.complete(job->outcome.value_or(Builder::kFalse)));
}

}  // namespace zeromode::circuit
