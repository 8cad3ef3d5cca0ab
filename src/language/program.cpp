#include "language/program.hpp"

#include <utility>

#include "language/further_labels.hpp"
#include "language/jani/translator.hpp"
#include "language/machine/build.hpp"
#include "language/prism/translator.hpp"

namespace probspec::language {

namespace {

class DescribedProgram final : public Program {
 public:
  DescribedProgram(std::unique_ptr<const Description> description, bool normalize)
      : description_(std::move(description)), normalize_(normalize) {}

  std::vector<std::string> open_constants() const override { return description_->open_constants(); }

  model::Chain build_chain(const Definitions& constants, support::Job& job) const override {
    return language::build_chain(translate(constants, Wanted::chain, job), job);
  }

  std::shared_ptr<const model::Mdp> build_mdp(const Definitions& constants, const Definitions& labels,
                                              support::Job& job) const override {
    return with_labels(language::build_mdp(translate(constants, Wanted::mdp, job), job), labels, job);
  }

 private:
  System translate(const Definitions& constants, Wanted wanted, const support::Job& job) const {
    System system = description_->translate(constants, wanted, job);
    system.normalize = normalize_;
    return system;
  }

  std::unique_ptr<const Description> description_;
  bool normalize_;
};

}  // namespace

std::unique_ptr<const Program> parse(Language language, io::Source source, bool normalize,
                                     support::Job& job) {
  const auto read = language == Language::prism ? read_prism : read_jani;
  return std::make_unique<const DescribedProgram>(read(std::move(source), job), normalize);
}

}  // namespace probspec::language
