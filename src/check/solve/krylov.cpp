#include "check/solve/krylov.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace probspec::checking {

[[gnu::always_inline]] inline double Krylov::Triangle::row_times(std::size_t row, const double* values,
                                                                 double sum) const {
  const model::State* target = graph.target.data();
  const double* factor = weight.data();
  std::size_t at = graph.row_start[row];
  const std::size_t end = graph.row_start[row + 1];
  for (; at + 3 <= end; at += 3) {
    sum += factor[at] * values[target[at]] + factor[at + 1] * values[target[at + 1]] +
           factor[at + 2] * values[target[at + 2]];
  }
  for (; at < end; ++at) sum += factor[at] * values[target[at]];
  return sum;
}

Krylov::Krylov(const LinearSystem<double>& system, const Levels& levels, double iterations,
               const support::Job& job)
    : order_(levels.order.rbegin(), levels.order.rend()), job_(job), iterations_left_(iterations) {
  for (std::vector<double>* values : {&scale_, &diagonal_, &solution_, &residual_, &shadow_, &direction_,
                                      &image_, &second_image_, &backward_, &forward_})
    *values = job.filled<double>(order_.size());
  factorise(system, compensation(levels));
}

// A share of 1 can make a pivot 0, but the deeper the graph, the nearer to 1 the best share lies.
double Krylov::compensation(const Levels& levels) {
  const auto depth = static_cast<double>(levels.count());
  return std::max(0.0, 1 - 16 / (depth * depth));
}

void Krylov::factorise(const LinearSystem<double>& system, double compensation) {
  const model::Graph& graph = system.graph;
  auto position = job_.filled<model::State>(order_.size());
  for (model::State at = 0; at < order_.size(); ++at) position[order_[at]] = at;
  std::size_t below = 0;
  for (model::State state = 0; state < graph.states(); ++state) {
    for (const model::State next : graph.successors(state)) below += position[next] < position[state] ? 1 : 0;
  }
  for (Triangle* triangle : {&lower_, &upper_}) {
    const std::size_t entries = triangle == &lower_ ? below : graph.edges() - below;
    triangle->graph.row_start = job_.filled<model::Edge>(order_.size() + 1);
    triangle->graph.target = job_.filled<model::State>(entries + 1);  // Each edge is written to both sides.
    triangle->weight = job_.filled<double>(entries + 1);
  }
  std::vector<double>& onward = forward_;  // By position: the sum of its row in the upper triangle.
  model::Edge low = 0;
  model::Edge high = 0;
  for (model::State at = 0; at < order_.size(); ++at) {
    job_.poll();
    const model::State state = order_[at];
    double total = system.exits[state].no + system.exits[state].yes;
    for (model::Edge edge = graph.begin(state); edge < graph.end(state); ++edge) {
      const model::State next = position[graph.target[edge]];
      total += lower_.weight[low] = upper_.weight[high] = system.weight[edge];
      lower_.graph.target[low] = upper_.graph.target[high] = next;
      low += next < at ? 1 : 0;
      high += next < at ? 0 : 1;
    }
    lower_.graph.row_start[at + 1] = low;
    upper_.graph.row_start[at + 1] = high;
    const double scale = scale_[at] = 1 / (total - compensation * lower_.row_times(at, onward.data(), 0));
    diagonal_[at] = total * scale - 2;
    for (model::Edge edge = lower_.graph.begin(at); edge < low; ++edge) lower_.weight[edge] *= scale;
    for (model::Edge edge = upper_.graph.begin(at); edge < high; ++edge)
      onward[at] += upper_.weight[edge] *= scale;
  }
}

// With the scaled matrix as (I - L) + (I - U) + diagonal, this multiplies by (I - L)⁻¹ matrix (I - U)⁻¹. The
// caller's work on each entry rides along, since the two substitutions wait on memory.
template <class Input, class Output>
[[gnu::always_inline]] inline void Krylov::multiply(Input input, Output output) {
  job_.poll();
  double* backward = backward_.data();
  double* forward = forward_.data();
  const double* diagonal = diagonal_.data();
  const std::size_t states = order_.size();
  for (std::size_t at = states; at-- > 0;) {
    const double value = input(at);
    backward[at] = upper_.row_times(at, backward, value);
    forward[at] = value + diagonal[at] * backward[at];
  }
  for (std::size_t at = 0; at < states; ++at) {
    forward[at] = lower_.row_times(at, forward, forward[at]);
    output(at, forward[at] + backward[at]);
  }
}

bool Krylov::iterate(double reduction) {
  const std::size_t states = order_.size();
  double* solution = solution_.data();
  double* residual = residual_.data();
  double* direction = direction_.data();
  double* image = image_.data();
  double* second = second_image_.data();
  const double* shadow = shadow_.data();
  double squares = 0;
  for (std::size_t at = 0; at < states; ++at) {
    solution[at] = direction[at] = image[at] = 0;
    shadow_[at] = residual[at];
    squares += residual[at] * residual[at];
  }
  double rho = squares;
  const double enough = squares * reduction * reduction;
  double beta = 0;
  double omega = 0;
  while (squares > enough) {
    if (--iterations_left_ < 0) return false;
    double along = 0;
    multiply(
        [&](std::size_t at) {
          return direction[at] = residual[at] + beta * (direction[at] - omega * image[at]);
        },
        [&](std::size_t at, double value) { along += shadow[at] * (image[at] = value); });
    const double alpha = rho / along;
    if (!std::isfinite(alpha)) break;  // A breakdown; the caller starts again from what was gained.
    double mixed = 0;
    double length = 0;
    multiply([&](std::size_t at) { return residual[at] -= alpha * image[at]; },
             [&](std::size_t at, double value) {
               second[at] = value;
               mixed += value * residual[at];
               length += value * value;
             });
    omega = length > 0 ? mixed / length : 0;
    double next_rho = 0;
    squares = 0;
    for (std::size_t at = 0; at < states; ++at) {
      solution[at] += alpha * direction[at] + omega * residual[at];
      residual[at] -= omega * second[at];
      next_rho += shadow[at] * residual[at];
      squares += residual[at] * residual[at];
    }
    beta = next_rho / rho * alpha / omega;
    rho = next_rho;
    if (!std::isfinite(beta)) break;
  }
  return std::isfinite(squares);
}

bool Krylov::solve(std::vector<double>& values, double reduction) {
  const std::size_t states = order_.size();
  double largest = 0;
  for (std::size_t at = 0; at < states; ++at) {
    residual_[at] = lower_.row_times(at, residual_.data(), values[order_[at]] * scale_[at]);
    largest = std::max(largest, std::abs(residual_[at]));
  }
  const double inverse = 1 / largest;  // Keeps the squares of a rare event's residuals in range.
  for (double& value : residual_) value *= inverse;
  if (--iterations_left_ < 0 || !iterate(reduction)) return false;
  for (std::size_t at = states; at-- > 0;) {
    solution_[at] = upper_.row_times(at, solution_.data(), solution_[at]);
    values[order_[at]] = solution_[at] * largest;
  }
  return true;
}

}  // namespace probspec::checking
