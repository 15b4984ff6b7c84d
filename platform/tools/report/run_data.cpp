#include "platform/tools/report/run_data.h"

#include <algorithm>
#include <cmath>

#include "platform/io/csv_reader.h"
#include "platform/io/json_file.h"
#include "platform/run/summary.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostDrawnLinks = 16384;
constexpr std::size_t kMostListedItems = 4096;

// Takes the entries of `by_link` one by one, since all those of a large chip would fill the memory.
class LinkTable {
 public:
  void add(const Json& link) {
    const auto figure = [&](const char* name) {
      return link.at(name).is_number() ? link.at(name).get<double>() : 0;
    };
    const auto to = link.at("to").get<std::size_t>();
    const bool is_ejection = link.at("kind") == "ejection";
    if (!is_ejection && to < 2 * std::size_t{kMaxNodes}) {
      buffers_.resize(std::max(buffers_.size(), to + 1));
      buffers_[to].first += figure("buffer_utilisation");
      ++buffers_[to].second;
    }
    if (link.at("kind") == "router") {
      const Json stopped = link.value("stopped_cycle", Json());
      links_.push_back({link.at("from"), to, link.at("flits"), figure("utilisation"),
                        figure("buffer_utilisation"), stopped});
    } else if (!is_ejection) {
      attachments_.push_back(to);
    }
  }

  Json take() {
    const std::size_t all = links_.size();
    if (all > kMostDrawnLinks) {
      const auto rank = [](const Json& link) {
        return std::pair(!link[5].is_null(), link[2].get<std::uint64_t>());
      };
      std::stable_sort(links_.begin(), links_.end(), [&](const Json& left, const Json& right) {
        return rank(left) > rank(right);
      });
      links_.resize(kMostDrawnLinks);
    }
    Json buffers = Json::array();
    for (const auto& [sum, count] : buffers_) {
      buffers.push_back(std::round(1e6 * sum / std::max(count, 1U)) / 1e6);
    }
    return {
        {"links", links_}, {"all_links", all}, {"buffers", buffers}, {"attachments", attachments_}};
  }

 private:
  std::vector<Json> links_;
  // by router: the sum and the count of its buffers' utilisations
  std::vector<std::pair<double, unsigned>> buffers_;
  std::vector<std::size_t> attachments_;
};

Json timeline_data(const std::filesystem::path& file) {
  CsvReader csv(file, {"cycle", "cycles", "flits_injected", "flits_ejected"});
  const std::size_t columns = csv.add_other_columns();
  Json table;
  for (std::size_t row = 0; row < kMostListedItems && csv.next_row(); ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      const std::string& name = csv.name(column);
      const bool is_ours = column < 4 || name == "latency_mean" || name.rfind("pe_", 0) == 0 ||
                           name.rfind("task_", 0) == 0 || name.find("_mw") != std::string::npos;
      if (is_ours) {
        table[name].push_back(column >= 4 && csv.text(column).empty() ? Json()
                                                                      : Json(csv.real(column)));
      }
    }
  }
  return table;
}

}  // namespace

Json run_data(const std::filesystem::path& folder, Cycle playback_from) {
  const std::filesystem::path file = folder / "summary.json";
  LinkTable links;
  std::string member;
  Json summary = read_result_json(
      file, kSummaryFormat, [&](int depth, Json::parse_event_t event, Json& value) {
        if (depth == 1 && event == Json::parse_event_t::key) {
          member = value;
          return member != "by_node";
        }
        if (member == "by_link" && depth == 2 && event == Json::parse_event_t::object_end) {
          links.add(value);
          return false;
        }
        return true;
      });
  require_members(summary, file,
                  {"status", "cycles", "packets", "latency_cycles", "throughput", "network",
                   "by_link", "config"});
  Json data{{"title", ""}, {"left_out", Json::array()}};
  const auto cut = [&](Json& list, const char* what) {
    if (list.size() > kMostListedItems) {
      data["left_out"].push_back(
          fmt::format("Of {} {}, the page has the first {}.", list.size(), what, kMostListedItems));
      list.erase(list.begin() + kMostListedItems, list.end());
    }
  };
  cut(summary["tasks"], "tasks");
  cut(summary["faults"], "faults");
  if (summary.contains("workload")) {
    summary["workload"].erase("tasks");
  }
  summary["config"].erase("faults");
  data["run"] = std::move(summary);
  data["graph"] = links.take();
  std::error_code error;
  if (std::filesystem::exists(folder / "timeline.csv", error)) {
    data["timeline"] = timeline_data(folder / "timeline.csv");
  }
  if (StoredRun::has_flits(folder)) {
    data["playback"] = playback_data(StoredRun(folder), playback_from);
  }
  return data;
}

}  // namespace nocvp
