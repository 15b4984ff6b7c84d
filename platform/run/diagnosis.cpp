#include "platform/run/diagnosis.h"

#include "hw/memory/core_port.h"

#include "hw/tasks/task_registers.h"
#include "platform/plan/tiles/host_plan.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostPesNamed = 8;

std::string code_place(const Chip& chip, NodeId node, std::uint32_t pc) {
  const std::string function = chip.plan().firmware[raw(node)]->function_at(pc);
  return fmt::format("{:#010x}{}", pc, function.empty() ? "" : " in " + function);
}

// Appends a line for each PE of which `describe` has something to say.
template <class Describe>
std::vector<std::string> lines_for_pes(const Chip& chip, std::vector<std::string> lines,
                                       Describe describe) {
  std::size_t found = 0;
  for (const NodeId node : chip.plan().pe_nodes) {
    const std::string text = describe(node, chip.processor(node));
    if (!text.empty() && found++ < kMostPesNamed) {
      lines.push_back(fmt::format("PE {} {}", raw(node), text));
    }
  }
  if (found > kMostPesNamed) {
    lines.push_back(fmt::format("and {} more PEs", found - kMostPesNamed));
  }
  return lines;
}

std::string describe_trap(const Chip& chip, NodeId node, const UnhandledTrap& trap) {
  std::string text = fmt::format("met a trap with no handler: {} at pc {}", trap.cause,
                                 code_place(chip, node, trap.pc));
  if (trap.address) {
    text += fmt::format(", address {:#010x}", *trap.address);
    if (const CorePort* const port = chip.processor(node).port();
        trap.cause.find("misaligned") == std::string::npos && *trap.address >= kRamBase &&
        !chip.plan().cores[raw(node)].ram().contains(*trap.address) &&
        (port == nullptr || !port->serves(*trap.address))) {
      text += " (no memory lies there; the key tiles can add one)";
    }
  }
  if (!trap.detail.empty()) {
    text += "; " + trap.detail;
  }
  // After a wild jump, the return address is the only lead.
  if (!chip.plan().cores[raw(node)].ram().contains(trap.pc)) {
    text += ", return address " + code_place(chip, node, trap.return_address);
  }
  return text;
}

std::string describe_running(const Chip& chip, NodeId node, const Processor& processor) {
  if (processor.halt()) {
    return "";
  }
  const Core& core = processor.core();
  std::string text = fmt::format("{} at pc {}", core.asleep() ? "sleeps" : "runs",
                                 code_place(chip, node, core.pc()));
  if (processor.is_waiting_on_memory()) {
    text += chip.plan().memory.request_class == ClassId{0}
                ? ", where it waits for a memory; its access shares the VCs of messages, which the "
                  "classes memory_request and memory_reply would keep apart"
                : ", where it waits for a memory";
  } else if (processor.is_waiting_on_bus()) {
    text += ", where it waits for a device to answer";
  }
  if (chip.tile(node).pe()->waits_for_console()) {
    text += chip.plan().host->pes[raw(node)]->console_key.empty()
                ? "; it waits for console input, and pe.console_input gives it none"
                : "; it waits for console input, and has read all that pe.console_input gave";
  }
  if (const std::string masked = chip.tile(node).pe()->masked_interrupt();
      core.asleep() && !masked.empty()) {
    text += "; " + masked;
  }
  const DmaNi& ni = *chip.tile(node).dma_ni();
  if (const auto message = ni.message_being_sent()) {
    text +=
        fmt::format("; it is sending {} bytes to node {}", message->bytes, message->destination);
  }
  if (const auto message = ni.waiting_message()) {
    text += fmt::format("; a message from node {} waits to be read", message->source);
  }
  return text;
}

std::vector<std::string> with_running_pes(const Chip& chip, const std::string& first_line) {
  std::vector<std::string> lines =
      chip.tasks() == nullptr ? std::vector<std::string>{} : chip.tasks()->waits();
  // What the tasks wait for says more than the place where their kernels sleep.
  const bool tasks_explain = !lines.empty();
  lines.insert(lines.begin(), first_line);
  return lines_for_pes(chip, lines, [&](NodeId node, const Processor& processor) {
    const KernelPlan* const kernel = chip.plan().kernel.get();
    const bool is_idle_kernel = tasks_explain && processor.core().asleep() &&
                                (node == kernel->master || kernel->slave_index(node));
    return is_idle_kernel ? "" : describe_running(chip, node, processor);
  });
}

}  // namespace

std::vector<std::string> explain_firmware_failure(const Chip& chip) {
  return lines_for_pes(chip, {}, [&](NodeId node, const Processor& processor) -> std::string {
    const std::optional<HaltEvent>& halt = processor.halt();
    if (!halt || !halt->failed()) {
      return "";
    }
    return halt->trap ? describe_trap(chip, node, *halt->trap)
                      : fmt::format("exited with code {}", halt->exit_code.value_or(0));
  });
}

std::vector<std::string> explain_deadlock(const Chip& chip, std::uint64_t damaged_messages) {
  std::vector<std::string> lines =
      with_running_pes(chip, "deadlock: no message can move, and nothing can wake a sleeping PE");
  if (damaged_messages != 0) {
    lines.push_back(fmt::format(
        "{} of the PEs' messages were dropped or corrupted{}", damaged_messages,
        chip.plan().ni.reliable ? "; an NI gives up on a node that is cut off, or after ni.retries "
                                  "resends, so raise that or set links.protection to retransmit"
                                : "; with ni.reliable they are sent again"));
  }
  return lines;
}

std::vector<std::string> explain_cycle_limit(Chip& chip, Cycle limit) {
  const char* const remedy = limit == chip.clock().last_cycle()
                                 ? "SystemC's time ends here; raise clock_mhz for more cycles"
                                 : "raise run.max_cycles if it needs longer";
  return with_running_pes(
      chip, fmt::format("the run had not ended after {} cycles; {}", raw(limit), remedy));
}

std::vector<std::string> explain_saturation(const Chip& chip, std::optional<NodeId> overloaded,
                                            std::uint64_t late_packets, std::uint32_t classes) {
  if (chip.plan().trace && chip.workload()->flooded_node() && overloaded) {
    return {fmt::format(
        "the network is saturated: over 4,000,000 packets of the trace wait, most of them at node "
        "{}, and its later rows were not read; spread them over more cycles",
        raw(*overloaded))};
  }
  std::vector<std::string> names;
  for (const unsigned index : members<unsigned>(classes & low_bits(chip.plan().classes.size()))) {
    names.push_back(chip.plan().classes[index].name);
  }
  const std::string sign =
      overloaded
          ? fmt::format("packets {}{}{}pile up at node {}", names.empty() ? "" : "of ",
                        fmt::join(names, ", "), names.empty() ? "" : " ", raw(*overloaded))
          : fmt::format("{} measured packets did not arrive within run.drain_cycles", late_packets);
  const char* const remedy = chip.plan().classes.empty()
                                 ? "lower traffic.rate to measure latency"
                                 : "lower traffic.rate, or a class's own rate, to measure latency";
  return {fmt::format("the network is saturated: {}; {}", sign,
                      !chip.plan().faults.links_can_fail()
                          ? remedy
                          : "the load is too high for it, or for what its faults leave of it")};
}

std::vector<std::string> late_receiver_warnings(const Chip& chip, Cycle end) {
  std::vector<std::string> lines;
  const std::vector<TaskRecord> tasks =
      chip.tasks() == nullptr ? std::vector<TaskRecord>{} : chip.tasks()->records(end);
  const RunPlan& plan = chip.plan();
  for (unsigned id = 0; id < tasks.size() && lines.size() < kMostPesNamed; ++id) {
    const TaskRecord& task = tasks[id];
    if (plan.kernel->graph_task(id).vni == VNI_RECEIVES && task.state && task.started != kNever &&
        raw(task.started) > plan.config.vni.start_cycle &&
        chip.tile(task.state->node).vni()->counts().dropped != 0) {
      lines.push_back(fmt::format(
          "{} started only in cycle {}, so some frames may have been dropped before it ran; raise "
          "vni.start_cycle, or give it a mapping if it waited for a page",
          plan.kernel->label(id), raw(task.started)));
    }
  }
  return lines;
}

std::vector<std::string> unread_message_warnings(const Chip& chip) {
  return lines_for_pes(chip, {}, [&](NodeId node, const Processor& processor) {
    const std::uint64_t unread = chip.tile(node).dma_ni()->unread_messages();
    const std::optional<HaltEvent>& halt = processor.halt();
    return halt && !halt->failed() && unread != 0
               ? fmt::format("ended without reading {} of its messages", unread)
               : "";
  });
}

}  // namespace nocvp
