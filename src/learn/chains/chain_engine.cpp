// The engine for chains. A formula's signature is its minimal monitor over the shape of the sample, so equal
// signatures mean formulas that agree on almost every run of every member.
#include <algorithm>
#include <map>

#include "learn/chains/evaluator.hpp"

namespace probspec::learning {

namespace {

class ChainEngine final : public Engine {
 public:
  ChainEngine(std::vector<model::LetterChain> chains, const LetterTable& holds, double distortion,
              support::Job& job)
      : job_(job), distortion_(distortion) {
    constexpr double kSecondsPerShapeEdge = 30e-9;
    constexpr double kSecondsPerEdge = 20e-9;
    constexpr double kSecondsPerSolve = 300e-9;
    for (const model::LetterChain& chain : chains) {
      traits.states += chain.graph.states();
      traits.seconds_to_solve += kSecondsPerSolve + kSecondsPerEdge * chain.graph.edges();
    }
    sample_ = checking::find_shape(std::move(chains), job);
    large_.emplace(sample_, job);
    const checking::Shape& shape = sample_.shape;
    traits.shape_nodes = shape.nodes();
    traits.signature_words = std::size_t{shape.nodes()} + shape.graph.edges();
    traits.seconds_to_build = kSecondsPerShapeEdge * static_cast<double>(traits.signature_words);
    for (const std::vector<std::uint8_t>& by_letter : holds) {
      job.poll();
      job.claim(2 * sizeof(checking::MonitorState) * shape.nodes());
      literals_.push_back(
          checking::literal_monitor(shape, [&](model::Letter letter) { return by_letter[letter] != 0; }));
      literals_.push_back(checking::negated(literals_.back()));
    }
  }

  std::unique_ptr<Evaluator> evaluator() override {
    return std::make_unique<ChainEvaluator>(sample_, distortion_, *large_, job_);
  }

  Signature literal(model::PropositionId proposition, bool negated) const override {
    return literals_[2 * proposition + (negated ? 1 : 0)];
  }

  bool is_constant(Signature signature, Scope /*scope*/) const override {
    return checking::Monitor(signature).is_constant();
  }

  OwnedSignature negation(Signature signature) const override { return checking::negated(signature); }

  std::vector<std::vector<Member>> starting_alike() const override {
    std::map<std::vector<checking::Node>, std::vector<Member>> by_roots;
    for (Member chain = 0; chain < sample_.chains.size(); ++chain) by_roots[roots_of(chain)].push_back(chain);
    std::vector<std::vector<Member>> groups;
    for (auto& [roots, chains] : by_roots) groups.push_back(std::move(chains));
    return groups;
  }

  OwnedSignature seen_from(Member chain, Signature signature) const override {
    return checking::restricted(signature, sample_.shape, roots_of(chain));
  }

 private:
  std::vector<checking::Node> roots_of(Member member) const {
    const checking::ShapedChain& chain = sample_.chains[member];
    std::vector<checking::Node> roots(chain.move.begin() + chain.graph.begin(chain.entry()),
                                      chain.move.end());
    std::ranges::sort(roots);
    roots.erase(std::unique(roots.begin(), roots.end()), roots.end());
    return roots;
  }

  const support::Job& job_;
  double distortion_;
  checking::ShapedSample sample_;
  std::vector<checking::MonitorWords> literals_;
  std::optional<LargeChains> large_;  // Made once the sample has its shape.
};

}  // namespace

std::unique_ptr<Engine> chain_engine(std::vector<model::LetterChain> chains, const LetterTable& holds,
                                     double distortion, support::Job& job) {
  return std::make_unique<ChainEngine>(std::move(chains), holds, distortion, job);
}

}  // namespace probspec::learning
