#include "learn/shares.hpp"

#include "learn/wire.hpp"

namespace probspec::learning {

/// One operator or literal of a hit. They go in postfix order.
struct WireNode {
  logic::Op op = logic::Op::label;
  model::PropositionId proposition = 0;
  bool negated = false;
  std::optional<logic::StepBound> bound;
};

struct WireHit {
  std::vector<WireNode> nodes;
  Sign sign = 1;
  Split split;
};

struct ShareTask {
  int size = 0;
  std::size_t share = 0;
  std::size_t shares = 1;
  Score incumbent;
  double gap = 0;
};

struct ShareReply {
  std::uint64_t candidates = 0;
  double error = 0;
  std::vector<WireHit> hits;
};

// Wire finds these by the namespace of its own type. They carry only what a scan of atoms looks at.
// clang-format off
static void fields(Wire& wire, logic::StepBound& it) { wire(it.first, it.last); }
static void fields(Wire& wire, logic::Formula& it) { wire(it.op, it.name, it.operands, it.bound); }
static void fields(Wire& wire, logic::Proposition& it) { wire(it.holds); }
static void fields(Wire& wire, model::Mass& it) { wire(it.state, it.probability); }
static void fields(Wire& wire, model::LetterLog& it) { wire(it.word_start, it.letter, it.weight); }
static void fields(Wire& wire, Score& it) { wire(it.errors, it.margin); }
static void fields(Wire& wire, WireNode& it) { wire(it.op, it.proposition, it.negated, it.bound); }
static void fields(Wire& wire, WireHit& it) { wire(it.nodes, it.sign, it.split.score, it.split.least_accepted); }
static void fields(Wire& wire, ShareTask& it) { wire(it.size, it.share, it.shares, it.incumbent, it.gap); }
static void fields(Wire& wire, ShareReply& it) { wire(it.candidates, it.error, it.hits); }
// clang-format on

static void fields(Wire& wire, model::LetterChain& it) {
  wire(it.graph.row_start, it.graph.target, it.probability, it.letter, it.initial);
}

static void fields(Wire& wire, ReducedSample& it) {
  wire(it.holds, it.member_of, it.members, it.episodes, it.distortion);
}

static void fields(Wire& wire, Problem& it) {
  std::string release(version());
  wire(release);
  Wire::require(release == version());
  LearnOptions& options = it.options;
  Operators& allowed = options.operators;
  wire(options.frontier, options.max_size, options.max_depth, options.greater_only, options.min_prob,
       options.combine, options.max_errors, options.confidence, options.deadlines);
  wire(allowed.next, allowed.eventually, allowed.always, allowed.until, allowed.conjunction,
       allowed.disjunction);
  wire(it.sketch, it.propositions, it.free_propositions, it.counted_propositions, it.positives, it.labelled,
       it.logs);
}

namespace {

template <class... Values>
std::string to_bytes(Values... values) {
  Wire wire;
  wire(values...);
  return wire.written();
}

void append_nodes(const Candidate& candidate, std::vector<WireNode>& nodes) {
  for (const Subformula* operand : {candidate.left, candidate.right}) {
    if (operand == nullptr) continue;
    if (operand->op == logic::Op::label) {
      nodes.push_back({operand->op, operand->proposition, operand->negated});
    } else {
      append_nodes(definition_of(*operand), nodes);
    }
  }
  if (candidate.op != logic::Op::label)
    nodes.push_back({.op = candidate.op,
                     .bound = candidate.bound == nullptr ? std::nullopt : std::optional(*candidate.bound)});
  if (candidate.outer != logic::Op::label) nodes.push_back({candidate.outer});
}

}  // namespace

std::uint64_t ShareDealer::scan(int size, Score incumbent, const Rules& rules, SearchContext& context,
                                Scan& scan) {
  // Several for each worker, so that none stands idle for long and a lost one costs little.
  constexpr std::size_t kSharesPerWorker = 4;
  const Executor& executor = *problem_.options.executor;
  if (search_.empty()) search_ = to_bytes(problem_, reducer_.sample());
  std::vector<std::string> shares(kSharesPerWorker * std::max(executor.workers, 1U));
  for (std::size_t share = 0; share < shares.size(); ++share)
    shares[share] = to_bytes(ShareTask{size, share, shares.size(), incumbent, rules.gap});
  const std::vector<std::string> replies = executor.run(search_, shares);
  if (replies.size() != shares.size()) throw InputError("the executor must give one reply for each share");

  const auto rebuilt = [&](const std::vector<WireNode>& nodes) {
    Subformulas stack;
    const auto pop = [&] {
      Wire::require(!stack.empty());
      const Subformula* top = stack.back();
      stack.pop_back();
      return top;
    };
    for (const WireNode& node : nodes) {
      Wire::require(node.proposition < problem_.propositions.size());
      Subformula formula{.proposition = node.proposition, .negated = node.negated};
      if (node.op != logic::Op::label) {
        const Subformula* right =
            node.op == logic::Op::until || logic::is_connective(node.op) ? pop() : nullptr;
        formula = subformula_of(
            {{.op = node.op, .bound = node.bound ? &bounds_.emplace_back(*node.bound) : nullptr},
             pop(),
             right});
      }
      stack.push_back(&operands_.emplace_back(formula));
    }
    return definition_of(*pop());
  };
  ShareReply reply;
  for (const std::string& bytes : replies) {
    reply = {};
    Wire{bytes}(reply);
    context.error_elsewhere = std::max(context.error_elsewhere, reply.error);
    std::vector<Hit> hits;
    for (const WireHit& hit : reply.hits) hits.push_back({rebuilt(hit.nodes), hit.sign, hit.split});
    scan.add(std::move(hits));
  }
  return reply.candidates;
}

ShareWorker::ShareWorker(std::string_view search, support::Job& job) {
  ReducedSample sample;
  Wire{search}(problem_, sample);
  context_ = std::make_unique<SearchContext>(problem_, std::move(sample), job);
}

std::string ShareWorker::run(std::string_view share) {
  ShareTask task;
  Wire{share}(task);
  Wire::require(task.size >= 1 && task.size <= problem_.options.max_size && task.share < task.shares);
  Rules rules = Rules::of(problem_.options);
  rules.gap = task.gap;
  const Classes classes(context_->member_of, problem_.given_dealing());
  const Batches candidates = context_->enumerator->nested_candidates(task.size);
  Scan scan(*context_, classes, classes.alternating(), rules);
  scan.begin(task.incumbent);
  scan.run(candidates, task.size, {.share = task.share, .shares = task.shares});
  ShareReply reply{size_of(candidates), context_->error()};
  for (const Hit& hit : scan.best()) {
    reply.hits.push_back({{}, hit.sign, hit.split});
    append_nodes(hit.candidate, reply.hits.back().nodes);
  }
  return to_bytes(std::move(reply));
}

}  // namespace probspec::learning
