#include "platform/run/memory_results.h"

#include <algorithm>

#include "hw/memory/core_port.h"
#include "hw/memory/dma_engine.h"
#include "platform/io/errors.h"

namespace nocvp {
namespace {

MemoryResult result_of(const Chip& chip, const MemoryNode& node, Cycle end) {
  const MemoryFigures figures = node.controller()->figures();
  MemoryResult result{node.id(),       node.plan().timing.value_or(MemoryTiming{}).kind,
                      figures.reads,   figures.writes,
                      figures.atomics, figures.bytes};
  result.megabytes_per_second = static_cast<double>(figures.bytes) * chip.plan().config.clock_mhz /
                                static_cast<double>(raw(end));
  result.queued_cycles = ratio(figures.queued_cycles, figures.answered);
  result.latency_cycles = ratio(figures.latency_cycles, figures.answered);
  if (node.has_foreign_memory()) {
    result.timing = "tlm";
    result.queued_cycles.reset();
  }
  result.row_hit_share = figures.row_hit_share;
  return result;
}

void warn_of_stale_reads(const Chip& chip, std::vector<std::string>& warnings) {
  constexpr std::size_t kMostListed = 8;
  const StaleReads& reads = chip.fabric().memory->stale_reads();
  std::size_t listed = 0;
  for (const auto& [place, read] : reads) {
    if (listed++ == kMostListed) {
      warnings.push_back(
          fmt::format("{} further instructions met stale data", reads.size() - kMostListed));
      return;
    }
    const auto [reader, pc] = place;
    if (read.is_write_back) {
      warnings.push_back(
          fmt::format("PE {} wrote a cache line back at pc {:#010x}, and undid a write of PE {} to "
                      "{:#010x} ({} "
                      "times); give each writer lines of its own, or use the policy write_through",
                      raw(reader), pc, raw(read.writer), read.address, read.times));
      continue;
    }
    const std::string function = chip.plan().firmware[raw(reader)]->function_at(pc);
    warnings.push_back(
        fmt::format("PE {} read a stale value at {:#010x}, which PE {} had changed, {}{}{} ({} "
                    "times); caches are "
                    "not coherent, so the writer must clean the line and the reader invalidate it",
                    raw(reader), read.address, raw(read.writer),
                    pc == 0 ? "by DMA" : fmt::format("at pc {:#010x}", pc),
                    function.empty() ? "" : " in ", function, read.times));
  }
}

void warn_of_lines_missing_from_dumps(const Chip& chip, std::vector<std::string>& warnings) {
  for (const NodeId node : chip.plan().pe_nodes) {
    const std::vector<Cache::Line>& lines = chip.processor(node).port()->dcache().lines();
    if (std::any_of(lines.begin(), lines.end(), [&](const Cache::Line& line) {
          return line.is_valid && line.is_dirty &&
                 chip.plan().memory.range_at(line.address)->is_dumped;
        })) {
      warnings.push_back(
          fmt::format("a dump lacks stores that are still in the cache of PE {}; call "
                      "noc_cache_clean before the "
                      "program ends",
                      raw(node)));
      return;
    }
  }
}

}  // namespace

void add_memory_results(const Chip& chip, RunResult& result) {
  if (!chip.plan().memory.is_used()) {
    return;
  }
  const MemorySystem& system = *chip.fabric().memory;
  for (PeResult& pe : result.pes) {
    const CorePortCounts& counts = chip.processor(pe.node).port()->counts();
    pe.memory = {counts.icache.hits,    counts.icache.misses,
                 counts.dcache.hits,    counts.dcache.misses,
                 counts.write_backs,    counts.requests,
                 counts.stalled_cycles, chip.tile(pe.node).dma()->bytes_moved()};
  }
  for (std::uint32_t node = 0; node < chip.plan().nodes(); ++node) {
    if (system.plan().nodes[node].timing) {
      result.memories.push_back(result_of(chip, system.node(NodeId{node}), result.outcome.end));
    }
  }
  warn_of_stale_reads(chip, result.warnings);
  warn_of_lines_missing_from_dumps(chip, result.warnings);
  if (system.lost_accesses() != 0) {
    result.warnings.push_back(fmt::format(
        "{} memory accesses were lost in the network, and became bus errors; ni.reliable resends "
        "those that have a way",
        system.lost_accesses()));
  }
}

void dump_memories(const Chip& chip, const OutputFolder& folder) {
  for (const SharedRange& shared : chip.plan().memory.ranges) {
    if (shared.is_dumped) {
      OutputFile file = folder.create(fmt::format("memory-{}.bin", raw(shared.nodes.front())));
      MemoryNode& node = chip.fabric().memory->node(shared.nodes.front());
      for (std::uint32_t done = 0; done < shared.range.bytes;) {
        const std::uint32_t address = shared.range.base + done;
        std::string bytes(std::min(shared.span_at(address), 1U << 16), '\0');
        if (!node.access_directly(false, address, bytes_of(bytes[0]), bytes.size(), true)) {
          throw InputError("tiles", "the target at {:#x} has no transport_dbg; leave `dump` out",
                           address);
        }
        file << bytes;
        done += bytes.size();
      }
      file.close();
    }
  }
}

}  // namespace nocvp
