// A Markov chain as it was read.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/graph.hpp"
#include "model/probability_table.hpp"
#include "model/valuations.hpp"
#include "probspec/chain.hpp"
#include "support/bitset.hpp"

namespace probspec::model {

struct Label {
  std::string name;
  support::Bitset states;
  std::string definition;  ///< Its PRISM expression, if the model file itself does not have this label.
};

struct Branch {
  State target = 0;
  ProbabilityId probability = 0;
};

/// Something that reading mended. It becomes a warning later, so that threads do not change their order.
struct Notice {
  std::string text;
  std::string once_key;  ///< As in Job::warn.
};

/// Every state is reachable and has a move. A row's targets are distinct and rising, and its probabilities
/// are 1e-300 or more and sum to 1 within 1e-13; the solvers take them as weights, which removes what is
/// left. The same holds for `initial`.
struct Chain {
  Graph graph;
  std::vector<ProbabilityId> probability_id;  ///< By edge.
  ProbabilityTable table;
  std::vector<Branch> initial;
  std::vector<Label> labels;  ///< With distinct names, "init" and "deadlock" among them.
  Valuations valuations;
  std::string path;
  Definitions constants;  ///< The open constants that were given a value.
  std::vector<Notice> notices;

  double probability(Edge edge) const { return table.value[probability_id[edge]]; }
  const Label* find_label(std::string_view name) const {
    for (const Label& label : labels) {
      if (label.name == name) return &label;
    }
    return nullptr;
  }
};

inline bool is_built_in(std::string_view label) {
  return label == "init" || label == "deadlock";
}

}  // namespace probspec::model
