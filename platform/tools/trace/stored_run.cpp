#include "platform/tools/trace/stored_run.h"

#include "platform/io/csv_reader.h"
#include "platform/io/errors.h"
#include "platform/io/json_file.h"
#include "platform/io/output_folder.h"
#include "platform/run/summary.h"

namespace nocvp {

StoredRun::StoredRun(std::filesystem::path folder) : folder_(std::move(folder)) {
  std::error_code error;
  if (!std::filesystem::exists(file("summary.json"), error)) {
    throw InputError(folder_.string(),
                     "there is no summary.json here; name the --out folder of a run");
  }
  if (!std::filesystem::exists(file("packets.csv"), error)) {
    throw InputError(folder_.string(), "there is no flit trace here; run again with --flits");
  }
  read_summary();
}

std::filesystem::path stored_file(const std::filesystem::path& folder, const char* name) {
  std::error_code error;
  const std::filesystem::path packed = folder / (std::string(name) + ".gz");
  return !std::filesystem::exists(folder / name, error) && std::filesystem::exists(packed, error) &&
                 !OutputFolder(folder, {}, OutputFolder::Job::kAddition).is_left_over(name)
             ? packed
             : folder / name;
}

bool StoredRun::has_flits(const std::filesystem::path& folder) {
  std::error_code error;
  return std::filesystem::exists(stored_file(folder, "flits.csv"), error);
}

void StoredRun::read_summary() {
  const nlohmann::ordered_json summary = read_result_json(file("summary.json"), kSummaryFormat);
  try {
    window_.from = Cycle{summary.at("window").at("first_cycle").get<std::uint64_t>()};
    window_.to = after(window_.from, summary.at("window").at("cycles").get<std::uint64_t>());
    const auto& network = summary.at("network");
    network.at("injection_cycles").get_to(timing_.injection_cycles);
    network.at("router_cycles").get_to(timing_.router_cycles);
    network.at("link_cycles").get_to(timing_.link_cycles);
    for (const auto& cycles : network.value("cycles_by_router", nlohmann::ordered_json::array())) {
      timing_by_router_.push_back({timing_.injection_cycles, cycles.at(0), cycles.at(1)});
    }
    flits_travel_alone_ = summary.contains("deflection");
    for (const auto& link : summary.at("by_link")) {
      if (link.at("kind") != "ejection") {
        links_[{NodeId{link.at("from").get<std::uint32_t>()}, link.at("kind") == "router",
                link.at("port")}] = {NodeId{link.at("to").get<std::uint32_t>()},
                                     link.at("latency_cycles")};
      }
    }
  } catch (const nlohmann::json::exception& error) {
    refuse_damaged(file("summary.json"), error.what());
  }
}

std::optional<StoredLink> StoredRun::link_from(NodeId sender, bool is_router,
                                               const std::string& port) const {
  const auto link = links_.find({sender, is_router, port});
  return link == links_.end() ? std::nullopt : std::optional(link->second);
}

void StoredRun::visit_packets(const std::function<bool(const PacketRow&)>& visit) const {
  enum : std::uint8_t {
    kId,
    kSource,
    kDestination,
    kFlits,
    kCreated,
    kTailOut,
    kRouters,
    kStatus,
    kHeadIn,
    kReason
  };
  CsvReader csv(file("packets.csv"), {"id", "src", "dst", "flits", "created", "tail_out", "routers",
                                      "status", "head_in", "reason"});
  for (bool more = true; more && csv.next_row();) {
    PacketRow row;
    row.id = PacketId{csv.whole(kId)};
    row.source = static_cast<NodeId>(csv.whole(kSource, 0, kMaxNodes - 1));
    row.destination = static_cast<NodeId>(csv.whole(kDestination, 0, kMaxNodes - 1));
    row.flits = csv.whole(kFlits, 1, kMaxPacketFlits);
    row.created = Cycle{csv.whole(kCreated)};
    if (!csv.text(kTailOut).empty()) {
      row.tail_out = Cycle{csv.whole(kTailOut, raw(row.created))};
    }
    row.routers = csv.whole(kRouters);
    row.status = csv.word(kStatus);
    row.reason = csv.word(kReason);
    if (!csv.text(kHeadIn).empty()) {
      row.head_in = Cycle{csv.whole(kHeadIn)};
    }
    more = visit(row);
  }
}

void StoredRun::visit_flits(const std::function<bool(const FlitRow&)>& visit,
                            const std::function<void(std::string_view)>& visit_other) const {
  enum : std::uint8_t { kCycle, kEvent, kPacket, kFlit, kNode, kPort, kVc, kPlane };
  if (!has_flits()) {
    throw InputError(folder_.string(), "there is no flits.csv here; run again with --flits");
  }
  CsvReader csv(file("flits.csv"), {"cycle", "event", "packet", "flit", "node", "port", "vc"},
                {"plane"});
  Cycle cycle{};
  for (bool more = true; more && csv.next_row();) {
    if (Cycle{csv.whole(kCycle)} < cycle) {
      throw InputError(csv.where(),
                       "this row is earlier than the one above; sort the file by cycle");
    }
    cycle = Cycle{csv.whole(kCycle)};
    if (csv.text(kPacket).substr(0, 2) == "-1") {
      if (visit_other) {
        visit_other(csv.word(kEvent));
      }
      continue;
    }
    more = visit({cycle, csv.word(kEvent), PacketId{csv.whole(kPacket)}, csv.whole(kFlit),
                  static_cast<NodeId>(csv.whole(kNode, 0, kMaxNodes - 1)), csv.word(kPort),
                  csv.whole(kVc), csv.has(kPlane) ? csv.whole(kPlane) : 0});
  }
}

}  // namespace nocvp
