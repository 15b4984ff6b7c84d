#include "platform/plan/import/hemps_files.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <map>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

// Returns, by name, the folder's YAML files that have the one section and lack the other. If a
// file cannot be read, `unreadable` says why.
std::map<std::string, Setting::Pointer> memphis_halves(const std::filesystem::path& folder,
                                                       const char* wanted, const char* unwanted,
                                                       std::string& unreadable) {
  std::map<std::string, Setting::Pointer> halves;
  std::error_code error;
  for (const auto& entry :
       std::filesystem::directory_iterator(folder.empty() ? "." : folder, error)) {
    const std::string extension = lower_case(entry.path().extension().string());
    if ((extension != ".yaml" && extension != ".yml") || !entry.is_regular_file(error)) {
      continue;
    }
    try {
      const Setting::Pointer root = read_yaml_file(folder / entry.path().filename());
      if (hemps_member(*root, wanted) != nullptr && hemps_member(*root, unwanted) == nullptr) {
        halves[entry.path().filename().string()] = root;
      }
    } catch (const InputError& fault) {
      // The user did not name this file, so its faults must not stop the run.
      unreadable = fmt::format(" (one cannot be read: {})", fault.what());
    }
  }
  return halves;
}

// Returns the part of a file's name that a test case shares with its scenario, as testcase_a.yaml
// does with scenario_a.yaml.
std::string memphis_stem(const std::string& name) {
  std::string stem = lower_case(std::filesystem::path(name).stem().string());
  for (const char* const kind : {"testcase", "scenario"}) {
    boost::replace_all(stem, kind, "*");
  }
  return stem;
}

}  // namespace

const Setting* hemps_member(const Setting& map, const std::string& name) {
  for (const Setting::Entry& entry : map.entries) {
    if (lower_case(trimmed(entry.key->text)) == name) {
      return entry.value.get();
    }
  }
  return nullptr;
}

Setting::Pointer read_memphis_partner(const Setting& root) {
  const std::filesystem::path file = root.source->name;
  const bool is_test_case = hemps_member(root, "hw") != nullptr;
  const char* const wanted = is_test_case ? "apps" : "hw";
  std::map<std::string, Setting::Pointer> halves;
  std::string unreadable;
  if (std::error_code error; std::filesystem::is_regular_file(file, error)) {
    halves = memphis_halves(file.parent_path(), wanted, is_test_case ? "hw" : "apps", unreadable);
  }
  std::vector<std::string> names;
  for (const auto& [name, half] : halves) {
    if (halves.size() == 1 || memphis_stem(name) == memphis_stem(file.string())) {
      return half;
    }
    names.push_back(in_quotes(name));
  }
  throw InputError(
      file.string(),
      "this {} of Memphis needs a {} with the section {}, and {}; put just one beside it, or copy "
      "that section into this file",
      is_test_case ? "test case" : "scenario", is_test_case ? "scenario" : "test case", wanted,
      names.empty() ? "no YAML file in its folder is one" + unreadable
                    : fmt::format("its folder has several: {}", fmt::join(names, ", ")));
}

void refuse_hemps_project(const TextSource& file) {
  TextReader reader(file);
  for (std::string_view line; reader.next_line(line);) {
    const std::string heading = lower_case(trimmed(line));
    if (heading == "[project name]" || heading == "[tasks per pe]" || heading == "[dimensions]") {
      throw InputError(reader.where(),
                       "this is a project file (.hmp) of HeMPS 7 or earlier, and nocvp reads the "
                       "YAML test cases of HeMPS 8; write it as 'hw: {{mpsoc_dimension: [X,Y], "
                       "tasks_per_PE: N}}' and 'apps: [{{name: NAME}}]'");
    }
  }
}

}  // namespace nocvp
