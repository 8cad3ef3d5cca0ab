#include "check/solve/flow.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "check/solve/system.hpp"

namespace probspec::checking {

/// With `kVectors` vectors of four lanes for each state. The unknowns are the visits, each over its state's
/// scale.
template <std::size_t kVectors>
class FlowSolver::Run {
 public:
  Run(FlowSolver& solver, const FlowGraph& graph)
      : solver_(solver), graph_(graph), size_(graph.scale.size() * kVectors) {
    const std::array<Floats**, 7> arrays{&guess_,  &residual_, &direction_, &image_,
                                         &second_, &ahead_,    &behind_};
    const std::size_t of_maps = graph.passages.size() * kLanes * kVectors;
    if (const std::size_t needed = arrays.size() * size_ + of_maps; solver.floats_.size() < needed) {
      solver.floats_ = std::vector<Floats>();  // Frees the old memory before the new is claimed.
      solver.floats_ = solver.job_.filled<Floats>(needed);
    }
    maps_ = solver.floats_.data();
    for (std::size_t at = 0; at < arrays.size(); ++at) *arrays[at] = maps_ + of_maps + at * size_;
    std::fill_n(maps_, of_maps, Floats{});
    for (std::size_t passage = 0; passage < graph.passages.size(); ++passage) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const MonitorState next = solver.next_lane_[passage * kMostLanes + lane];
        if (is_open(next)) maps_[(passage * kLanes + lane) * kVectors + next / 4][next % 4] = 1;
      }
    }
  }

  ProbabilityBounds bounds(double width) {
    iterate(static_cast<float>(width));
    return prove();
  }

 private:
  static constexpr std::size_t kLanes = 4 * kVectors;

  static float sum(Floats values) { return (values[0] + values[1]) + (values[2] + values[3]); }
  static Floats magnitude(Floats values) { return values > -values ? values : -values; }

  /// Adds to `to` what `from` sends along the edges. If the two are one, that solves a triangular system.
  void push(const FlowGraph::Edges& edges, const Floats* from, Floats* to) const {
    const FlowGraph::Arc* const arcs = edges.arcs.data();
    const FlowGraph::Arc* arc = arcs;
    const Floats* const maps = maps_;
    for (const FlowGraph::Bundle bundle : edges.bundles) {
      const Floats* map = maps + std::size_t{bundle.passage} * kLanes * kVectors;
      Floats sent[kVectors] = {};
#pragma GCC unroll 4
      for (std::size_t in = 0; in < kVectors; ++in, map += kLanes) {
        const Floats mass = from[bundle.source * kVectors + in];
#pragma GCC unroll 4
        for (std::size_t out = 0; out < kVectors; ++out) {
          sent[out] += (mass[0] * map[out] + mass[1] * map[kVectors + out]) +
                       (mass[2] * map[2 * kVectors + out] + mass[3] * map[3 * kVectors + out]);
        }
      }
      const FlowGraph::Arc* const end = arcs + bundle.end;
      do {
        const auto [target, weight] = *arc;
#pragma GCC unroll 4
        for (std::size_t out = 0; out < kVectors; ++out) to[target * kVectors + out] += weight * sent[out];
      } while (++arc != end);
    }
  }

  /// The preconditioned matrix times `input`. It leaves in `ahead_` the change of the guess that `input`
  /// means.
  void multiply(const Floats* input, Floats* output) {
    solver_.job_.poll();
    std::copy_n(input, size_, ahead_);
    push(graph_.forward, ahead_, ahead_);
    const float* scale = graph_.scale.data();
    for (std::size_t at = 0; at < size_; ++at)
      behind_[at] = (2 - scale[at / kVectors]) * ahead_[at] - input[at];
    push(graph_.loops, ahead_, behind_);
    push(graph_.backward, behind_, behind_);
    for (std::size_t at = 0; at < size_; ++at) output[at] = ahead_[at] - behind_[at];
  }

  float dot(const Floats* left, const Floats* right) const {
    Floats total{};
    for (std::size_t at = 0; at < size_; ++at) total += left[at] * right[at];
    return sum(total);
  }

  /// The product with BiCGSTAB's shadow vector, which is 1 throughout.
  float mass_of(const Floats* values) const {
    Floats total{};
    for (std::size_t at = 0; at < size_; ++at) total += values[at];
    return sum(total);
  }

  /// Moves the guess by `length` along the input whose `image` was found last. Returns the residual's size.
  float step(float length, const Floats* image) {
    Floats total{};
    for (std::size_t at = 0; at < size_; ++at) {
      guess_[at] += length * ahead_[at];
      total += magnitude(residual_[at] -= length * image[at]);
    }
    return sum(total);
  }

  void iterate(float width) {
    constexpr float kDust = 1e-14F;  // In every lane, it keeps far states from slow subnormal numbers.
    std::fill_n(guess_, size_, Floats{});
    std::fill_n(residual_, size_, Floats{} + kDust);
    residual_[0][0] = 1;
    std::copy_n(residual_, size_, direction_);
    float rho = mass_of(residual_);
    // With more iterations than these, a full solve would not cost much more.
    for (auto left = static_cast<int>(6 + 2 * std::sqrt(graph_.depth)); left > 0; --left) {
      multiply(direction_, image_);
      const float alpha = rho / mass_of(image_);
      if (!std::isfinite(alpha) || step(alpha, image_) < width) return;
      multiply(residual_, second_);
      const float omega = dot(second_, residual_) / dot(second_, second_);
      if (!std::isfinite(omega) || step(omega, second_) < width) return;
      const float last_rho = std::exchange(rho, mass_of(residual_));
      const float beta = rho / last_rho * alpha / omega;
      for (std::size_t at = 0; at < size_; ++at)
        direction_[at] = residual_[at] + beta * (direction_[at] - omega * image_[at]);
    }
  }

  /// Adds to the imbalance what the guess sends along the edges, in doubles. Returns what it sends to yes.
  double account_for(const FlowGraph::Edges& edges) const {
    solver_.job_.poll();
    double* const imbalance = solver_.imbalance_.data();
    const FlowGraph::Arc* arc = edges.arcs.data();
    double yes = 0;
    for (const FlowGraph::Bundle bundle : edges.bundles) {
      const FlowGraph::Arc* const end = edges.arcs.data() + bundle.end;
      const std::size_t lanes = solver_.lanes_[graph_.passages[bundle.passage].from].size();
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const MonitorState next = solver_.next_lane_[bundle.passage * kMostLanes + lane];
        const double mass = guess_[bundle.source * kVectors + lane / 4][lane % 4];
        if (is_open(next)) {
          for (const FlowGraph::Arc* at = arc; at != end; ++at)
            imbalance[at->target * kLanes + next] += at->weight * mass;
        } else if (next == kYes) {
          double weight = 0;
          for (const FlowGraph::Arc* at = arc; at != end; ++at) weight += at->weight;
          yes += weight * mass;
        }
      }
      arc = end;
    }
    return yes;
  }

  // Lanes that stand for no monitor state only widen the bounds.
  ProbabilityBounds prove() const {
    std::vector<double>& imbalance = solver_.imbalance_;
    if (imbalance.size() < 4 * size_) imbalance = solver_.job_.filled<double>(4 * size_);
    double visits = 1;
    for (std::size_t at = 0; at < size_; ++at) {
      const double scale = graph_.scale[at / kVectors];
      for (int lane = 0; lane < 4; ++lane) imbalance[4 * at + lane] = -scale * guess_[at][lane];
      visits += scale * sum(magnitude(guess_[at]));
    }
    imbalance[0] += 1;
    double yes = 0;
    double terms = 4.0 * static_cast<double>(size_);
    for (const FlowGraph::Edges* edges :
         {&graph_.forward, &graph_.backward, &graph_.loops, &graph_.absorbing}) {
      yes += account_for(*edges);
      terms += static_cast<double>(edges->arcs.size() * kLanes);
    }
    double net = 0;
    double gross = 0;
    for (std::size_t at = 0; at < 4 * size_; at += 4) {
      const double* four = &imbalance[at];
      net += (four[0] + four[1]) + (four[2] + four[3]);
      gross += (std::abs(four[0]) + std::abs(four[1])) + (std::abs(four[2]) + std::abs(four[3]));
    }
    // Each visit is sent on by weights that are off by half of a float's epsilon, and no sum in doubles has
    // more than `terms` terms, whose magnitudes add up to twice the visits at most.
    const double doubt = visits * (std::numeric_limits<float>::epsilon() + 8 * terms * kRounding);
    const double low = yes + (net - gross) / 2 - doubt;
    const double high = yes + (net + gross) / 2 + doubt;
    if (!std::isfinite(low + high)) return {};
    return {std::max(low, 0.0), std::min(high, 1.0)};
  }

  FlowSolver& solver_;
  const FlowGraph& graph_;
  std::size_t size_;  // Of each array, in vectors.
  Floats* maps_;      // By passage and lane: a 1 in the lane that it leads to.
  Floats *guess_, *residual_, *direction_, *image_, *second_, *ahead_, *behind_;
};

/// Returns the most lanes that a node needs. Those that are not in use lead to no.
std::size_t FlowSolver::assign_lanes(const FlowGraph& graph, Monitor monitor) {
  lanes_.resize(graph.passages_from.states());
  for (std::vector<MonitorState>& lanes : lanes_) lanes.clear();
  next_lane_.assign(graph.passages.size() * kMostLanes, kNo);
  lanes_[0].push_back(0);  // The entry has one lane, and its moves are root nodes.
  std::vector<std::pair<std::uint32_t, std::size_t>> waiting{{0, 0}};
  std::size_t most = 1;
  while (!waiting.empty() && most <= kMostLanes) {
    const auto [node, lane] = waiting.back();
    waiting.pop_back();
    for (const std::uint32_t passage : graph.passages_from.successors(node)) {
      const auto [move, from, to] = graph.passages[passage];
      MonitorState next = node == 0 ? monitor.start(move) : monitor.step(lanes_[node][lane], move);
      if (is_open(next)) {
        const auto found = static_cast<std::size_t>(std::ranges::find(lanes_[to], next) - lanes_[to].begin());
        if (found == lanes_[to].size()) {
          lanes_[to].push_back(next);
          waiting.emplace_back(to, found);
          most = std::max(most, found + 1);
        }
        next = static_cast<MonitorState>(found);
      }
      next_lane_[passage * kMostLanes + lane] = next;
    }
  }
  return most;
}

ProbabilityBounds FlowSolver::bounds(const FlowGraph& graph, Monitor monitor, double width) {
  const std::size_t lanes = assign_lanes(graph, monitor);
  if (lanes <= 4) return Run<1>(*this, graph).bounds(width);
  if (lanes <= 8) return Run<2>(*this, graph).bounds(width);
  if (lanes <= kMostLanes) return Run<4>(*this, graph).bounds(width);
  return {};
}

}  // namespace probspec::checking
