#include "platform/observe/debug/gdb_server.h"

#include <algorithm>

#include "platform/observe/debug/hex.h"

namespace nocvp {

GdbServer::GdbServer(Chip& chip, GdbConnection& connection)
    : Clocked(chip.clock(), Phase::kObserver), chip_(chip), connection_(connection) {
  for (const NodeId node : chip.plan().pe_nodes) {
    const Firmware* const program = chip.plan().firmware[raw(node)].get();
    const auto place = std::find(programs_.begin(), programs_.end(), program) - programs_.begin();
    programs_.resize(std::max<std::size_t>(programs_.size(), place + 1), program);
    threads_[node] = {node, static_cast<unsigned>(place + 1)};
    chip.processor(node).add_watcher(*this);
  }
}

void GdbServer::before_action(const Processor& processor) {
  if (!std::exchange(has_begun_, true)) {
    connection_.accept_client();
    current_ = &threads_.begin()->second;
    stop_reply_ = fmt::format("T05thread:{};", id_of(*current_));
    serve();
    return;
  }
  if (!connection_.is_open()) {
    return;
  }
  Thread& thread = threads_.at(processor.node());
  if (const std::optional<std::string> reason = reason_to_stop(thread, processor.core())) {
    stop(thread, Signal::kTrap, *reason);
  }
}

// GDB expects a watchpoint of either core to stop it before the access, and then steps over that.
std::optional<std::string> GdbServer::reason_to_stop(const Thread& thread, const Core& core) const {
  const auto points = points_.find(thread.process);
  const std::optional<NextInstruction> next =
      points == points_.end() || !thread.is_resumed ? std::nullopt : core.next_instruction();
  if (!next) {
    return std::nullopt;
  }
  for (const auto& [kind, address, bytes] : points->second) {
    if (kind <= kHardwareBreak && address == core.pc()) {
      return kind == kBreak ? "swbreak:;" : "hwbreak:;";
    }
    const bool is_watched =
        (next->stores && kind != kReadWatch) || (next->loads && kind != kWriteWatch);
    if (kind >= kWriteWatch && is_watched && next->data.overlaps({address, bytes})) {
      constexpr std::array kNames{"watch", "rwatch", "awatch"};
      const std::uint32_t hit = std::max(address, next->data.base);
      // GDB expects a MIPS address to be sign-extended to 64 bits.
      const bool extends = core.register_map().is_big_endian && hit >= bit(31);
      return fmt::format("{}:{}{:x};", kNames[kind - kWriteWatch], extends ? "ffffffff" : "", hit);
    }
  }
  return std::nullopt;
}

void GdbServer::after_action(const Processor& processor) {
  if (!connection_.is_open()) {
    return;
  }
  Thread& thread = threads_.at(processor.node());
  if (thread.is_stepping && !processor.is_waiting_on_bus()) {
    stop(thread, Signal::kTrap);
  }
}

bool GdbServer::step(Cycle /*now*/) {
  constexpr unsigned kStepsPerLook = 1024;
  if (++steps_ % kStepsPerLook != 0 || !has_begun_ || current_ == nullptr) {
    return false;
  }
  if (connection_.wants_stop()) {
    const auto resumed = std::find_if(threads_.begin(), threads_.end(),
                                      [](const auto& each) { return each.second.is_resumed; });
    stop(current_->is_resumed || resumed == threads_.end() ? *current_ : resumed->second,
         Signal::kInterrupt);
  } else if (!connection_.is_open()) {
    leave();
  }
  return false;
}

void GdbServer::stop(Thread& thread, Signal signal, const std::string& reason) {
  current_ = &thread;
  stop_reply_ = fmt::format("T{:02x}{}thread:{};", raw(signal), reason, id_of(thread));
  connection_.send(stop_reply_);
  serve();
}

void GdbServer::serve() {
  while (const std::optional<std::string> packet = connection_.receive()) {
    try {
      const std::optional<std::string> reply = answer(*packet);
      if (!reply) {
        return;
      }
      connection_.send(*reply);
    } catch (const BadPacket&) {
      connection_.send("E01");
    }
  }
  leave();
}

// Ends the debugging, and lets the chip run on at full speed.
void GdbServer::leave() {
  connection_.close();
  current_ = nullptr;
  for (const auto& entry : threads_) {
    chip_.processor(entry.first).mute_watcher(*this);
  }
}

void GdbServer::finish(const RunOutcome& outcome) {
  has_ended_ = true;
  const bool has_failed =
      outcome.status != RunStatus::kOk && outcome.status != RunStatus::kSaturated;
  if (has_failed && connection_.is_open()) {
    for (const std::string& line : outcome.reasons) {
      connection_.send("O" + to_hex("nocvp: " + line + "\n"));
    }
    const auto culprit = std::find_if(threads_.begin(), threads_.end(), [&](const auto& each) {
      const std::optional<HaltEvent>& halt = chip_.processor(each.first).halt();
      return halt && halt->failed();
    });
    const bool has_trapped =
        culprit != threads_.end() && chip_.processor(culprit->first).halt()->trap;
    stop(culprit == threads_.end() ? *current_ : culprit->second,
         has_trapped ? Signal::kFault : Signal::kAbort);
  }
  // GDB accepts the exit of only one process each time that it continues.
  while (connection_.is_open()) {
    const unsigned process = current_->process;
    connection_.send(fmt::format("W{:02x};process:{:x}", has_failed ? 1 : 0, process));
    for (auto each = threads_.begin(); each != threads_.end();) {
      each = each->second.process == process ? threads_.erase(each) : std::next(each);
    }
    if (threads_.empty()) {
      connection_.receive();
      return;
    }
    current_ = &threads_.begin()->second;
    serve();
  }
}

}  // namespace nocvp
