// A test case of HeMPS: the sections hw, sw and apps. An absent key has the value of its
// example.yaml. Memphis has hw and apps in two files.

#include <cmath>
#include <set>

#include "hw/tasks/task_registers.h"
#include "platform/config/field_reader.h"
#include "platform/io/text.h"
#include "platform/plan/import/foreign_settings.h"
#include "platform/plan/import/hemps_files.h"

namespace nocvp {
namespace {

constexpr double kHempsCyclesAMillisecond = 100'000;

std::pair<std::uint64_t, std::uint64_t> hemps_pair(ForeignSettings& given, const std::string& name,
                                                   const std::string& absent) {
  const std::vector<std::string> words = words_of(given.text(name, absent), ", ");
  if (words.size() != 2) {
    given.refuse(name, "give x and y, as in [2,1]");
  }
  return {foreign_whole(words[0], kMaxNodes, given.where(name)),
          foreign_whole(words[1], kMaxNodes, given.where(name))};
}

class HempsConverter {
 public:
  // In HeMPS, the test case is its own scenario.
  HempsConverter(const Setting& test_case, const Setting& scenario)
      : file_(test_case.source->name), given_(file_) {
    given_.add_all(test_case, {"hw", "sw", "apps"});
    if (&scenario != &test_case) {
      given_.add_all(scenario, {"apps"});
      result.simulator = "Memphis";
      result.note(file_,
                  "this test case is read together with the scenario " + scenario.source->name);
    }
    for (const char* const name : {"hw", "sw"}) {
      if (const Setting* const section = hemps_member(test_case, name)) {
        given_.add_all(*section);
      }
    }
    convert_chip();
    const Setting* const apps = hemps_member(scenario, "apps");
    if (apps == nullptr || apps->items.empty()) {
      given_.refuse("apps", "list the applications, each as '- name: NAME'");
    }
    Json list;
    for (const Setting::Pointer& app : apps->items) {
      list.push_back(convert_application(*app));
    }
    result.set("applications", list, given_.where("apps"));
    given_.pass_over({"repository_size_MB", "model_description"}, "they have no effect on the chip",
                     result);
    given_.pass_over(given_.untouched(), "HeMPS 8.5 does not read them either", result);
  }

  Conversion result{"HeMPS"};

 private:
  void convert_chip() {
    given_.require("master_location", "LB", "other place for HeMPS's master");
    given_.require("task_scheduler", "round_robin", "real-time scheduler");
    size_ = hemps_pair(given_, "mpsoc_dimension", "4,4");
    result.set("network.size", fmt::format("{}x{}", size_.first, size_.second),
               given_.where("mpsoc_dimension"));
    result.set("network.router", "hermes", file_);
    result.set("network.buffer_flits", given_.whole("noc_buffer_size", 8),
               given_.where("noc_buffer_size"));
    result.set("pe.isa", "mips1", file_);
    const std::uint64_t pages = given_.whole("tasks_per_PE", 3);
    const std::uint64_t page_kib = given_.whole("page_size_KB", 32);
    result.set("kernel.pages", pages, given_.where("tasks_per_PE"));
    result.set("kernel.page_kib", page_kib, given_.where("page_size_KB"));
    result.set("pe.memory_kib",
               std::max<std::uint64_t>(KERNEL_PAGE_BYTES / 1024 + pages * page_kib,
                                       PeParameters{}.memory_kib),
               given_.where("page_size_KB"));
    if (given_.has("cluster_dimension") && hemps_pair(given_, "cluster_dimension", "") != size_) {
      result.note(given_.where("cluster_dimension"),
                  "cluster_dimension is not carried over: nocvp has one master, and the other "
                  "clusters' masters are slaves");
    }
    given_.pass_over({"Peripherals"},
                     "our master holds the applications, and the mesh has no devices at its edge",
                     result);
    given_.pass_over({"physical_channels"}, "there is one network", result);
    given_.pass_over({"mapping_algorithm"},
                     "a task with no static mapping takes the nearest free page", result);
  }

  // Finds the task graph of an application, which nocvp-hemps has built or the user has written.
  std::string graph_of(const std::string& name, const std::string& where) {
    const std::filesystem::path folder = std::filesystem::absolute(file_).parent_path();
    const std::filesystem::path usual = folder / name / (name + ".yaml");
    std::filesystem::path built = folder / "build" / name / (name + ".yaml");
    for (const std::filesystem::path& tried : {usual, built}) {
      if (std::error_code error; std::filesystem::is_regular_file(tried, error)) {
        return tried;
      }
    }
    if (missing_.insert(name).second) {
      result.note(where,
                  fmt::format("the application {} is not built; in {}, run nocvp-hemps with the "
                              "folder of its C files, as in 'nocvp-hemps ../applications/{}'",
                              in_quotes(name), folder.string(), name));
      result.missing_file = result.missing_file.value_or(result.notes.back());
    }
    return built;
  }

  Json convert_application(const Setting& app) {
    ForeignSettings fields(app.where());
    fields.add_all(app, {"static_mapping"});
    if (fields.text("name", "").empty()) {
      fields.refuse("name", "write each application as '- name: NAME'");
    }
    Json entry{
        {"graph", graph_of(fields.text("name", ""), app.where())},
        {"cycle", std::llround(fields.real("start_time_ms", 0, 1e9) * kHempsCyclesAMillisecond)}};
    if (const Setting* const mapping = hemps_member(app, "static_mapping")) {
      if (mapping->kind == Setting::Kind::kList || mapping->kind == Setting::Kind::kScalar) {
        fields.refuse("static_mapping", "place each task as in 'TASK: [2,1]'");
      }
      ForeignSettings places(mapping->where());
      places.add_all(*mapping);
      for (const std::string& task : places.untouched()) {
        if (lower_case(task) == "cluster" && parse_whole(places.text(task, ""))) {
          places.refuse(task,
                        "that maps the application to a cluster, and nocvp has one master and no "
                        "clusters; remove it, or place each task as in 'TASK: [2,1]'");
        }
        const auto [x, y] = hemps_pair(places, task, "");
        if (x >= size_.first || y >= size_.second) {
          places.refuse(task, "give a place within mpsoc_dimension");
        }
        entry["mapping"][task] = y * size_.first + x;
      }
    }
    fields.pass_over({"cluster"},
                     "nocvp has no clusters, and maps an application anywhere on the chip", result);
    fields.pass_over(fields.untouched(), "HeMPS 8.5 does not read them either", result);
    return entry;
  }

  std::string file_;
  ForeignSettings given_;
  std::pair<std::uint64_t, std::uint64_t> size_;
  std::set<std::string> missing_;
};

}  // namespace

std::optional<Conversion> convert_hemps(const Setting& root) {
  const bool has_chip = hemps_member(root, "hw") != nullptr;
  const bool has_apps = hemps_member(root, "apps") != nullptr;
  if (has_chip == has_apps) {
    return has_chip ? std::optional(HempsConverter(root, root).result) : std::nullopt;
  }
  const Setting::Pointer partner = read_memphis_partner(root);
  return HempsConverter(has_chip ? root : *partner, has_chip ? *partner : root).result;
}

}  // namespace nocvp
