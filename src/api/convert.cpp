#include "formats/output.hpp"
#include "probspec/error.hpp"
#include "probspec/load.hpp"

namespace probspec {

Paths convert(const Chain& /*chain*/, const std::filesystem::path& out, Context& /*context*/) {
  throw InputError("no format can be written yet", out.string());
}

void save_text(const std::filesystem::path& out, std::string_view text) {
  formats::write_files({{out, text}});
}

}  // namespace probspec
