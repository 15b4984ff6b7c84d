// The keys of what is done with a chip: its energy, sweeps and proofs.

#include "platform/plan/keys/keys.h"

namespace nocvp {

using namespace values;

std::vector<Key> energy_keys(EnergyTable& table) {
  const auto cost = [](double& field) { return real(field, 0, 1e9); };
  return {
      {"energy.buffer_write_pj", cost(table.buffer_write_pj), "pJ",
       "Energy for writing 32 bits into a router's buffer"},
      {"energy.buffer_read_pj", cost(table.buffer_read_pj), "pJ",
       "Energy for reading 32 bits out of a router's buffer"},
      {"energy.crossbar_pj", cost(table.crossbar_pj), "pJ",
       "Energy for moving 32 bits through a router's crossbar"},
      {"energy.arbiter_pj", cost(table.arbiter_pj), "pJ",
       "Energy of the arbitration for each flit that wins a switch"},
      {"energy.link_pj", cost(table.link_pj), "pJ",
       "Energy for moving 32 bits from one router to the next"},
      {"energy.retransmission_pj", cost(table.retransmission_pj), "pJ",
       "Energy for 32 bits that a link sends again after an error"},
      {"energy.instruction_pj", cost(table.instruction_pj), "pJ",
       "Energy for each instruction that a PE retires"},
      {"energy.buffer_leakage_mw", cost(table.buffer_leakage_mw), "mW",
       "Leakage of a buffer with 8 slots of 32 bits"},
      {"energy.router_leakage_mw", cost(table.router_leakage_mw), "mW",
       "Leakage of a router for flits of 32 bits, without its buffers"},
      {"energy.link_leakage_mw", cost(table.link_leakage_mw), "mW",
       "Leakage of one direction of a link of 32 bits"},
      {"energy.pe_leakage_mw", cost(table.pe_leakage_mw), "mW", "Leakage of each PE"},
  };
}

std::vector<Key> sweep_keys(SweepConfig& sweep) {
  return {
      {"sweep.title", text(sweep.title), "", "Heading of a sweep's plots"},
      {"sweep.vary",
       unread(sweep.vary, Setting::Kind::kMap,
              "{network.vcs: [1, 2], traffic.rate: '0.1:0.5:0.1'}"),
       "", "Keys that a sweep varies, each with its values; the sweep runs every combination"},
      {"sweep.cases",
       unread(sweep.cases, Setting::Kind::kList, "[{name: deep, network.buffer_flits: 16}]"), "",
       "Sets of keys that go together; a sweep runs every combination of sweep.vary for each set"},
      {"sweep.seeds", whole(sweep.seeds, 1, kMaxSweepRuns), "",
       "Runs of each point of a sweep, whose seeds count up from the key seed"},
      {"sweep.x", text(sweep.x), "",
       "Varied key or metric on the horizontal axis of a sweep's plots; by default it is "
       "traffic.rate, or else the last varied key"},
      {"sweep.y", text(sweep.y), "",
       "Metric that a sweep plots, or several with commas between, of which sweep.precision judges "
       "the first; auto is latency_mean, or cycles if there are PEs"},
      {"sweep.precision", real(sweep.precision, 0, 1), "",
       "Makes a sweep add seeds until the 95% interval of sweep.y is within this share of its "
       "mean; 0 adds none"},
      {"sweep.max_seeds", whole(sweep.max_seeds, 1, kMaxSweepRuns), "",
       "Most seeds that sweep.precision may give one point"},
      {"sweep.saturation", flag(sweep.saturation), "",
       "Makes a sweep search for the rate at which each point saturates"},
  };
}

std::vector<Key> verify_keys(VerifyConfig& verify) {
  constexpr unsigned kMost = 1'000'000;
  return {
      {"verify.subject",
       choice(verify.subject,
              {"none", "buffer", "arbiter", "link", "ni", "network", "distributor"}),
       "",
       "Part of the chip whose states `nocvp verify` explores; with none it explores the network"},
      {"verify.packets", whole(verify.packets, 0, kMost), "packets",
       "Most packets that each source sends in a proof, or most tasks of the distributor; 0 means "
       "any number"},
      {"verify.in_flight", whole(verify.in_flight, 0, 32), "packets",
       "Most packets that each source has under way in a proof; 0 means any number"},
      {"verify.sources", nodes(verify.sources), "", "Nodes that may send packets in a proof"},
      {"verify.destinations", nodes(verify.destinations), "",
       "Nodes to which packets may be sent in a proof"},
      {"verify.packet_flits", whole_list(verify.packet_flits, 1, kMaxPacketFlits), "flits",
       "Lengths that a packet may have in a proof"},
      {"verify.stall_cycles", whole(verify.stall_cycles, 0, kMost), "cycles",
       "Most cycles in a row for which a sink may keep its credits in a proof"},
      {"verify.errors", whole_or_null(verify.errors), "errors",
       "Most errors that the verified link may suffer between two deliveries; null means any "
       "number"},
      {"verify.payloads", whole(verify.payloads, 1, 1024), "",
       "Number of different payloads that the states of the verified buffer tell apart"},
      {"verify.time_stamps", flag(verify.time_stamps), "",
       "Takes the ages of packets into the verified state, for properties that read them"},
      {"verify.gap_cycles", whole_list(verify.gap_cycles, 0, kMost), "cycles",
       "Times that may lie between two tasks of the verified distributor"},
      {"verify.task_cycles", whole_list(verify.task_cycles, 1, kMost), "cycles",
       "Amounts of work that a task of the verified distributor may have"},
      {"verify.latency_cycles", whole_or_null(verify.latency_cycles), "cycles",
       "Bound on the latency of every packet, which both `nocvp verify` and `nocvp run` check"},
      {"verify.memory_mib", whole(verify.memory_mib, 1, std::uint64_t{1} << 30), "MiB",
       "Host memory that the states of a proof may take before the verdict is incomplete"},
      {"verify.seconds", real(verify.seconds, 0, 1e9), "s",
       "Host time that the search of a proof may take before the verdict is incomplete"},
  };
}

}  // namespace nocvp
