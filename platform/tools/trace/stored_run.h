#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "hw/noc/packet.h"
#include "hw/router/router_kind.h"

namespace nocvp {

// A row of packets.csv.
struct PacketRow : PacketRequest {
  std::optional<Cycle> head_in;
  std::optional<Cycle> tail_out;
  std::uint64_t routers = 0;
  std::string status;
  std::string reason;  // why the packet was dropped, if it was
};

// A row of flits.csv about a flit. Its texts are valid only during the visit.
struct FlitRow {
  Cycle cycle;
  std::string_view event;
  PacketId packet;
  std::uint64_t flit;
  NodeId node;
  std::string_view port;
  std::uint64_t vc;
  std::uint64_t plane = 0;
};

struct StoredLink {
  NodeId to{};
  unsigned latency_cycles = 1;
};

// Returns the path of a result file, or of its compressed copy if only that exists. Traces are
// large, and users often compress them.
std::filesystem::path stored_file(const std::filesystem::path& folder, const char* name);

// Reads back the files of a run with a flit trace.
class StoredRun {
 public:
  explicit StoredRun(std::filesystem::path folder);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] const CycleRange& window() const { return window_; }
  [[nodiscard]] const HeadTiming& timing() const { return timing_; }
  [[nodiscard]] const HeadTiming& timing_of(NodeId router) const {
    return raw(router) < timing_by_router_.size() ? timing_by_router_[raw(router)] : timing_;
  }
  [[nodiscard]] bool flits_travel_alone() const { return flits_travel_alone_; }
  // The link into a router from a node's interface, or from another router's output.
  [[nodiscard]] std::optional<StoredLink> link_from(NodeId sender, bool is_router,
                                                    const std::string& port) const;
  [[nodiscard]] bool has_flits() const { return has_flits(folder_); }
  static bool has_flits(const std::filesystem::path& folder);

  // A visitor returns whether it wants more rows.
  void visit_packets(const std::function<bool(const PacketRow&)>& visit) const;
  // `visit_other` gets the name of each event that is not about a flit.
  void visit_flits(const std::function<bool(const FlitRow&)>& visit,
                   const std::function<void(std::string_view)>& visit_other = {}) const;

 private:
  [[nodiscard]] std::filesystem::path file(const char* name) const {
    return stored_file(folder_, name);
  }
  void read_summary();

  std::filesystem::path folder_;
  CycleRange window_;
  HeadTiming timing_;
  std::vector<HeadTiming> timing_by_router_;
  bool flits_travel_alone_ = false;
  std::map<std::tuple<NodeId, bool, std::string>, StoredLink> links_;
};

}  // namespace nocvp
