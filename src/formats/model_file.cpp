#include "formats/model_file.hpp"

#include <algorithm>

#include "formats/explicit/readers.hpp"
#include "formats/file_names.hpp"
#include "formats/umb/read_umb.hpp"
#include "io/lines.hpp"
#include "language/further_labels.hpp"

namespace probspec::formats {

namespace {

std::optional<io::Source> read_companion(const std::filesystem::path& file, std::string_view extension,
                                         support::Job& job) {
  const auto companion = find_companion(file, extension);
  if (!companion || *companion == file) return std::nullopt;
  return io::read_source(*companion, job);
}

}  // namespace

TextFormat text_format(const io::Source& source, std::string_view extension, const support::Job& job) {
  io::Lines lines(source, "//", job);
  const auto next_content = [&] {
    while (lines.next()) {
      if (!lines.rest().starts_with('#') || lines.rest() == "#DECLARATION") return true;
    }
    return false;
  };
  if (!next_content()) throw InputError("the file holds no model: it is empty, or all comments", source.path);
  const std::string_view first = lines.rest();
  if (first[0] == '{') return TextFormat::jani;
  if (first[0] == '@') return TextFormat::drn;
  const bool declares_labels =
      first[0] == '#' || (io::is_digit(first[0]) && first.find("=\"") != std::string_view::npos);
  if (declares_labels || (first[0] == '(' && extension == ".sta")) return TextFormat::companion;
  if (io::is_digit(first[0]) && first.find_first_not_of("0123456789 \t") == std::string_view::npos) {
    return TextFormat::listed;
  }
  // Storm's transitions and the PRISM language both open with the model's type.
  const bool one_word = io::is_identifier(first);
  const bool has_more = next_content();
  if (one_word && has_more && io::is_digit(lines.rest()[0])) return TextFormat::listed;
  if (extension != ".tra" && extension != ".pexp" && extension != ".drn" && extension != ".jani") {
    return TextFormat::prism;
  }
  if (source.text.find("endmodule") != std::string::npos) return TextFormat::prism;
  return extension == ".drn" ? TextFormat::drn : extension == ".jani" ? TextFormat::jani : TextFormat::listed;
}

namespace {

class ListedMdp final : public language::Program {
 public:
  explicit ListedMdp(std::shared_ptr<const model::Mdp> mdp) : mdp_(std::move(mdp)) {}

  std::vector<std::string> open_constants() const override { return {}; }

  model::Chain build_chain(const Definitions&, support::Job&) const override {
    throw InternalError("a file that was opened as an MDP is asked for a chain");
  }

  std::shared_ptr<const model::Mdp> build_mdp(const Definitions&, const Definitions& labels,
                                              support::Job& job) const override {
    return language::with_labels(mdp_, labels, job);
  }

 private:
  std::shared_ptr<const model::Mdp> mdp_;
};

std::string unpacked_bytes(const std::filesystem::path& file, support::Job& job) {
  return io::decompress(io::read_bytes(file, job), file.string(), job);
}

ModelFile opened(Listed listed) {
  if (listed.mdp) return {std::make_unique<const ListedMdp>(std::move(listed.mdp))};
  return {.chain = std::move(listed.chain)};
}

ModelFile open_as(std::string bytes, const std::filesystem::path& file, support::Job& job,
                  ListingOptions options) {
  const std::string path = file.string();
  const std::string extension = FileName(file).extension;
  if (io::is_tar(bytes)) {
    const std::vector<io::Member> members = io::tar_members(bytes, path, job);
    const auto is_index = [](const io::Member& member) { return member.name == "index.json"; };
    if (std::any_of(members.begin(), members.end(), is_index))
      return opened(read_umb(members, path, options, job));
    if (extension == ".umb" && members.size() != 1) throw InputError("the archive lacks index.json", path);
  }
  io::Source source = io::decode_unpacked(std::move(bytes), path, job);
  switch (text_format(source, extension, job)) {
    case TextFormat::prism:
      return {language::parse(language::Language::prism, std::move(source), options.normalize, job)};
    case TextFormat::jani:
      return {language::parse(language::Language::jani, std::move(source), options.normalize, job)};
    case TextFormat::drn: return opened(read_drn(source, options, job));
    case TextFormat::companion:
      throw InputError("this file holds only labels or states; give the .tra file that it belongs to", path);
    case TextFormat::listed: break;
  }
  ExplicitFiles files{std::move(source)};
  if (extension != ".pexp") {
    files.labels = read_companion(file, ".lab", job);
    files.states = read_companion(file, ".sta", job);
  }
  return opened(read_explicit(files, options, job));
}

}  // namespace

ModelFile open_model(const std::filesystem::path& file, support::Job& job, bool normalize) {
  return open_model_bytes(unpacked_bytes(file, job), file, job, normalize);
}

ModelFile open_model_bytes(std::string unpacked, const std::filesystem::path& file, support::Job& job,
                           bool normalize) {
  return open_as(std::move(unpacked), file, job, {.normalize = normalize});
}

std::unique_ptr<const language::Program> open_mdp(const std::filesystem::path& file, support::Job& job,
                                                  bool normalize) {
  return open_as(unpacked_bytes(file, job), file, job, {.wants_mdp = true, .normalize = normalize}).program;
}

}  // namespace probspec::formats
