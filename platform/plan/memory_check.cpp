#include "platform/plan/memory_check.h"

#include "platform/io/errors.h"
#include "platform/io/host_memory.h"

namespace nocvp {
namespace {

// These sizes were measured, and include SystemC's own records of modules and ports.
constexpr std::uint64_t kProgramBytes = std::uint64_t{64} << 20;
constexpr std::uint64_t kNodeBytes = 4000;
constexpr std::uint64_t kRouterPortBytes = 2000;
constexpr std::uint64_t kChannelBytes = 48;
constexpr std::uint64_t kFaultyLinkBytes = 1000;
constexpr std::uint64_t kPeBytes = 100'000;

struct MemoryNeed {
  std::uint64_t bytes;
  const char* key;
  const char* what;
  const char* remedy;
};

std::uint64_t buffer_bytes(const RunPlan& plan) {
  const FlitFormat& format = plan.format();
  const NetworkConfig& network = plan.config.network;
  const std::uint64_t input = plan.router->input_buffer_bytes != 0
                                  ? plan.router->input_buffer_bytes
                                  : format.buffer_flits * sizeof(Flit);
  return format.vc_stride() * (kChannelBytes + input + network.output_buffer_flits * sizeof(Flit));
}

}  // namespace

void check_memory(const RunPlan& plan) {
  const Config& config = plan.config;
  const FlitFormat& format = plan.format();
  const std::uint64_t flit_planes = config.network.moves_whole_packets() ? 0 : plan.planes;
  const std::uint64_t ports = flit_planes * plan.topology->routers * plan.topology->ports();
  const std::uint64_t kept_flits = std::uint64_t{format.vcs} * format.buffer_flits;
  const std::uint64_t pes = plan.pe_nodes.size();
  // The PEs' RAM is mostly untouched, so it counts only under a limit on the address space.
  const std::uint64_t ram_bytes =
      address_space_bytes() ? std::uint64_t{config.pe.memory_kib} * 1024 : 0;
  const std::array<MemoryNeed, 4> needs{{
      {plan.nodes() * kNodeBytes + ports * kRouterPortBytes, "network.size", "routers and links",
       "network.size, or choose a coarser network.level"},
      {ports * buffer_bytes(plan), "network.size", "buffers",
       "network.size, network.vcs or network.buffer_flits"},
      {flit_planes * plan.faults.by_connection.size() *
           (kFaultyLinkBytes + kept_flits * sizeof(Flit)),
       "network.size", "links that can fail", "network.size, network.vcs or network.buffer_flits"},
      {pes * (kPeBytes + ram_bytes + kept_flits * sizeof(Flit)), "pe.memory_kib", "PEs",
       "the number of PEs, or pe.memory_kib"},
  }};
  std::uint64_t total = kProgramBytes;
  const MemoryNeed* largest = needs.data();
  for (const MemoryNeed& need : needs) {
    total += need.bytes;
    largest = need.bytes > largest->bytes ? &need : largest;
  }
  if (total > host_memory_bytes()) {
    throw InputError(config.where(largest->key),
                     "this chip needs at least {} MiB, {} of them for its {}, and the limit of "
                     "this machine's memory is {} MiB; lower {}",
                     total >> 20, largest->bytes >> 20, largest->what, host_memory_bytes() >> 20,
                     largest->remedy);
  }
}

}  // namespace nocvp
