#include "formats/language/program.hpp"

namespace probspec::formats {

std::unique_ptr<const Program> parse_jani(Source source, support::Job&) {
  throw InputError("JANI is not read yet", source.path);
}

}  // namespace probspec::formats
