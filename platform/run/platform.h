#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "hw/bridge/socket_adapter.h"
#include "hw/vni/vni.h"
#include "platform/chip/run_status.h"
#include "platform/model/tasks/task_ledger.h"
#include "platform/observe/statistics/metrics.h"
#include "platform/plan/run_plan.h"

namespace nocvp {

struct RunOptions {
  std::filesystem::path out = "nocvp-out";
  bool writes_files = true;
  bool waves = false;
  bool flits = false;
  bool profile = false;
  bool instructions = false;
  bool record = false;
  std::optional<std::uint16_t> gdb_port;            // 0 takes any free port
  std::function<void(std::uint16_t)> awaits_gdb;    // called with the port before the wait for GDB
  std::function<void(const std::string&)> console;  // gets the PEs' lines, each behind "[pe N]"
  const std::atomic<bool>* interrupt = nullptr;     // ends the run once set
  std::function<void(Cycle)> progress;              // called about four times a second
};

struct PeMemoryResult {
  std::uint64_t icache_hits = 0;
  std::uint64_t icache_misses = 0;
  std::uint64_t dcache_hits = 0;
  std::uint64_t dcache_misses = 0;
  std::uint64_t write_backs = 0;
  std::uint64_t requests = 0;
  std::uint64_t stalled_cycles = 0;  // of its tile's clock
  std::uint64_t dma_bytes = 0;
};

// All cycles here are the network's. The means are over the accesses, and nothing without any.
struct MemoryResult {
  NodeId node{};
  std::string timing;
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;
  std::uint64_t atomics = 0;
  std::uint64_t bytes = 0;
  double megabytes_per_second = 0;
  std::optional<double> queued_cycles{};
  std::optional<double> latency_cycles{};
  std::optional<double> row_hit_share{};
};

struct PeResult {
  NodeId node{};
  std::optional<std::int32_t> exit_code;
  std::uint64_t instructions = 0;
  std::uint64_t cycles = 0;                // of its tile's clock
  std::optional<PeMemoryResult> memory{};  // nothing on a chip that has only the PEs' RAM
};

struct RunResult {
  RunOutcome outcome;
  Metrics metrics;
  std::vector<PeResult> pes;
  std::vector<TaskRecord> tasks;  // by task id
  std::vector<VniCounts> vnis;    // in the order of RunPlan::vni_nodes
  bool has_picture = false;
  WorkloadFigures workload;
  // The radio figures of a co-simulation in a sweep, summed over its nodes.
  struct {
    double received = 0;
    double lost = 0;
    double latency_ns = 0;
  } air;
  std::vector<std::string> warnings;
  double host_seconds = 0;  // the time of the simulation alone, without its set-up
  std::uint64_t module_steps = 0;
  bool credits_audited = false;
  std::vector<MemoryResult> memories;
};

class Chip;
class MessagePort;

// A chip, built from a configuration. SystemC allows one in a process, and runs it once.
class Platform {
 public:
  // Plans and builds the chip, and writes nothing. Throws an InputError for anything that would
  // keep the run from starting.
  explicit Platform(Config config);
  // Wraps a chip that its owner runs, as a co-simulation does with several in one process.
  explicit Platform(Chip& chip) : chip_(chip) {}

  [[nodiscard]] const RunPlan& plan() const;
  [[nodiscard]] const sc_core::sc_time& period() const;
  Probes& probes();
  // Gives the program's own modules their keys, and a place for their statistics and signals.
  Fabric& fabric();

  // Maps a TLM target into a PE's address space. Call this and the functions below before the run;
  // they throw an InputError if the node or the range does not suit. The target sees addresses from
  // 0. Its b_transport may wait, or add a delay; the core stalls meanwhile.
  void map_target(NodeId pe, AddressRange range, tlm::tlm_target_socket<>& target);
  // This overload takes any other target socket of the TLM base protocol, of any width.
  template <unsigned kBusBits>
  void map_target(NodeId pe, AddressRange range, tlm::tlm_base_target_socket_b<kBusBits>& target) {
    require_room(pe, range);
    auto adapter = std::make_unique<SocketAdapter<kBusBits>>(
        sc_core::sc_gen_unique_name("socket_adapter"), target);
    map_target(pe, range, adapter->socket);
    keep(std::move(adapter));
  }
  // Lets a TLM initiator read and write the RAM of a PE, and every memory that the PE can reach.
  // Its b_transport must be called from a thread, and returns when the access has ended.
  void map_initiator(NodeId pe, tlm::tlm_base_initiator_socket_b<>& initiator);
  // Puts a TLM target in the place of the memory that the key `tiles` gives a node. The target
  // holds the data and sets the timing, and sees addresses from 0.
  void map_memory(NodeId node, tlm::tlm_base_target_socket_b<>& target);
  // Connects a signal to a PE's external interrupt, which is high while `level` is.
  void add_interrupt(NodeId pe, sc_core::sc_signal_in_if<bool>& level);
  // Returns the message port of a node, which must be in the configuration's `own_nodes`.
  MessagePort& port(NodeId node);

  // Runs the kernel, with all other processes of the program, and writes the result files. A
  // second call throws a std::logic_error, and leaves those files alone.
  RunResult run(const RunOptions& options);

 private:
  void require_pe(NodeId node) const;
  void require_room(NodeId pe, AddressRange range) const;
  static void keep(std::unique_ptr<sc_core::sc_module> adapter);

  Chip& chip_;
};

}  // namespace nocvp
