#include "platform/model/tasks/task_ledger.h"

#include <array>

#include "hw/pe/riscv/disassembler.h"
#include "hw/tasks/task_registers.h"

namespace nocvp {
namespace {

// The kernel runs a task in user mode, with the FPU on and with a wfi that traps.
std::string explain_illegal_in_task(std::uint32_t bits, riscv::Isa isa) {
  constexpr std::uint32_t kStatusRegister = 0x300;
  constexpr std::uint32_t kFloatsOnAndWaitTraps = 3U << 13 | 1U << 21;
  riscv::CsrFile csrs(isa);
  csrs.write(kStatusRegister, kFloatsOnAndWaitTraps, {});
  csrs.leave_trap();
  return riscv::explain_illegal(bits, isa, csrs);
}

std::vector<std::string> first_few(std::vector<std::string> lines) {
  constexpr std::size_t kMostTasksNamed = 12;
  if (const std::size_t count = lines.size(); count > kMostTasksNamed) {
    lines.resize(kMostTasksNamed);
    lines.push_back(fmt::format("and {} more tasks", count - kMostTasksNamed));
  }
  return lines;
}

}  // namespace

void TaskRecord::account_until(Cycle now) {
  const std::uint64_t cycles = now - std::exchange(since, now);
  const unsigned kind = state ? state->kind : unsigned{EVENT_ALLOCATED};
  running_cycles += kind == EVENT_RUNNING ? cycles : 0;
  ready_cycles += kind == EVENT_READY && started != kNever ? cycles : 0;
  blocked_cycles += kind > EVENT_RUNNING && kind < EVENT_ENDED ? cycles : 0;
}

bool TaskRecord::has_trapped() const { return stop && stop->kind == EVENT_TRAPPED; }

const char* TaskRecord::status() const {
  constexpr std::array kByEvent{"allocated", "ready", "running", "blocked", "blocked", "blocked"};
  if (stop) {
    return has_trapped() ? "trapped" : "exited";
  }
  return state ? kByEvent.at(std::min<std::size_t>(state->kind, kByEvent.size() - 1))
               : "unallocated";
}

void TaskLedger::on(const TaskEvent& event) {
  TaskRecord& record = records_[event.task];
  const Cycle now = clock_.now();
  record.account_until(now);
  switch (event.kind) {
    case EVENT_SENT: ++record.messages_sent; return;
    case EVENT_RECEIVED: ++record.messages_received; return;
    case EVENT_ALLOCATED:
      record.allocated = now;
      record.page = event.detail;
      break;
    case EVENT_READY:
      record.preemptions += record.state && record.state->kind == EVENT_RUNNING ? 1 : 0;
      break;
    case EVENT_RUNNING: record.started = std::min(record.started, now); break;
    case EVENT_EXITED:
    case EVENT_TRAPPED: record.stop = event; break;
    case EVENT_ENDED: record.ended = now; break;
    default: break;
  }
  record.state = event;
}

std::vector<TaskRecord> TaskLedger::records(Cycle end) const {
  std::vector<TaskRecord> records = records_;
  for (TaskRecord& record : records) {
    record.account_until(end);
  }
  return records;
}

std::uint32_t TaskLedger::page_offset(unsigned id) const {
  return KERNEL_PAGE_BYTES + records_[id].page * page_bytes_;
}

std::string TaskLedger::describe_failure(unsigned id, const TaskEvent& stop) const {
  if (stop.kind == EVENT_EXITED) {
    return fmt::format("exited with code {}", static_cast<std::int32_t>(stop.value));
  }
  constexpr std::array kFaults{
      "instruction access fault", "load access fault", "store access fault",
      "illegal instruction",      "breakpoint",        "data access fault",
      "arithmetic overflow"};
  const AddressRange page{kRamBase + page_offset(id), page_bytes_};
  const std::string function =
      page.contains(stop.value)
          ? plan_.graph_task(id).program->function_at(stop.value - page.base + kRamBase)
          : "";
  std::string text =
      fmt::format("met a trap: {} at pc {:#010x}{}", kFaults[stop.detail % kFaults.size()],
                  stop.value, function.empty() ? "" : " in " + function);
  if (stop.detail == FAULT_LOAD || stop.detail == FAULT_STORE || stop.detail == FAULT_DEVICE) {
    text += fmt::format(", address {:#010x}", stop.address);
  }
  if (const auto parsed = riscv::parse_isa(plan_.riscv_isa);
      parsed && stop.detail == FAULT_INSTRUCTION) {
    text += "; " + explain_illegal_in_task(stop.address, parsed->isa);
  }
  return fmt::format("{}; its page is {:#010x} to {:#010x}{}", text, page.base,
                     page.base + page.bytes - 1,
                     plan_.is_big_endian ? ", which it sees at 0x80000000" : "");
}

std::vector<std::string> TaskLedger::failures() const {
  std::vector<std::string> lines;
  for (unsigned id = 0; id < records_.size(); ++id) {
    if (const TaskRecord& record = records_[id]; record.stop && record.has_failed()) {
      lines.push_back(fmt::format("task {} on PE {} {}", plan_.label(id), raw(record.stop->node),
                                  describe_failure(id, *record.stop)));
    }
  }
  return first_few(std::move(lines));
}

std::vector<std::string> TaskLedger::waits() const {
  std::vector<std::string> lines;
  for (const PlannedApplication& application : plan_.applications) {
    if (!records_[application.first_task].state) {
      lines.push_back(application.arrival > clock_.now()
                          ? fmt::format("{} arrives only in cycle {}", application.name,
                                        raw(application.arrival))
                          : application.name + " waits to be admitted");
    }
  }
  for (unsigned id = 0; id < records_.size(); ++id) {
    const std::optional<TaskEvent>& state = records_[id].state;
    if (!state || state->kind <= EVENT_RUNNING || state->kind == EVENT_ENDED) {
      continue;
    }
    const std::vector<GraphTask>& peers =
        plan_.applications[plan_.tasks[id].application].graph->tasks;
    const std::string& peer = peers[state->detail % peers.size()].name;
    std::string awaited = "its last messages to be received";
    if (state->kind == EVENT_WAITS_FOR_MESSAGE) {
      awaited = "a message from " + peer;
    } else if (state->kind == EVENT_WAITS_FOR_PIPE) {
      awaited = "room in its pipe, to send to " + peer;
    } else if (state->kind == EVENT_WAITS_FOR_VNI) {
      awaited = "its VNI";
    }
    lines.push_back(
        fmt::format("task {} on PE {} waits for {}", plan_.label(id), raw(state->node), awaited));
  }
  return first_few(std::move(lines));
}

}  // namespace nocvp
