#include "formats/input_names.hpp"

#include <fmt/core.h>

#include <map>
#include <set>
#include <utility>

#include "io/source.hpp"

namespace probspec::formats {

namespace {

std::string path_tail(const std::string& path, std::size_t parts) {
  std::size_t begin = path.size();
  for (; parts > 0; --parts) {
    begin = begin == 0 ? std::string::npos : path.rfind('/', begin - 1);
    if (begin == std::string::npos) return path;
  }
  return path.substr(begin + 1);
}

// For each path, as few of its last parts as tell it from the others.
std::map<std::string, std::string> distinct_tails(std::set<std::string> paths) {
  std::map<std::string, std::string> tails;
  for (std::size_t parts = 1; !paths.empty(); ++parts) {
    std::map<std::string, std::size_t> uses;
    for (const std::string& path : paths) ++uses[tails[path] = path_tail(path, parts)];
    std::erase_if(paths, [&](const std::string& path) { return uses[tails[path]] == 1; });
  }
  return tails;
}

}  // namespace

std::string with_selection(const std::string& name, const model::Log& log) {
  const std::string& selection = log.columns.selection;
  return selection.empty() ? name : name.empty() ? selection : name + " [" + selection + "]";
}

void give_names(std::vector<std::vector<LoadedInput>>& groups) {
  std::vector<LoadedInput*> all;
  for (std::vector<LoadedInput>& group : groups) {
    for (LoadedInput& loaded : group) all.push_back(&loaded);
  }
  std::set<std::string> paths;
  std::map<std::pair<std::string, std::string>, std::set<std::string>> values;  // By path and constant.
  for (const LoadedInput* loaded : all) {
    paths.insert(loaded->log ? loaded->log->path : loaded->chain->path);
    if (loaded->log) continue;
    for (const auto& [name, value] : loaded->chain->constants)
      values[{loaded->chain->path, name}].insert(value);
  }
  const auto tails = distinct_tails(std::move(paths));
  const auto chain_name = [&](const model::Chain& chain) {
    std::string varying;
    for (const auto& [name, value] : chain.constants) {
      if (values[{chain.path, name}].size() > 1) varying += (varying.empty() ? "" : ",") + name + "=" + value;
    }
    return tails.at(chain.path) + (varying.empty() ? "" : " (" + varying + ")");
  };
  std::map<std::string, std::size_t> uses;
  for (LoadedInput* loaded : all) {
    std::string& name = loaded->name;
    name = io::valid_utf8(loaded->log ? with_selection(tails.at(loaded->log->path), *loaded->log)
                                      : chain_name(*loaded->chain));
    while (++uses[name] > 1) name += fmt::format(" #{}", uses[name]);
  }
}

}  // namespace probspec::formats
