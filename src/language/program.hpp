// A model in the PRISM language or JANI: parsed once, and built for each choice of its open constants.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/source.hpp"
#include "model/chain.hpp"
#include "support/job.hpp"

namespace probspec::model {
class Mdp;
}

namespace probspec::language {

/// Its members may be called from several threads at once.
class Program {
 public:
  virtual ~Program() = default;

  virtual std::vector<std::string> open_constants() const = 0;
  /// `constants` gives single values to open constants, and names no others. The caller sets the chain's
  /// `path` and `constants`, and adds further labels with evaluate_condition().
  virtual model::Chain build_chain(const Definitions& constants, support::Job& job) const = 0;
  /// `labels` are further labels, which the chains that it induces will carry.
  virtual std::shared_ptr<const model::Mdp> build_mdp(const Definitions& constants, const Definitions& labels,
                                                      support::Job& job) const = 0;
};

enum class Language { prism, jani };

/// With `normalize`, the probabilities of each command are rescaled to sum to 1.
std::unique_ptr<const Program> parse(Language language, io::Source source, bool normalize, support::Job& job);

}  // namespace probspec::language
