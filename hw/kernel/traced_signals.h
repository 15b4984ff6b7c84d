#pragma once

#include <cstdint>
#include <deque>
#include <stdexcept>
#include <string>
#include <utility>

#include "hw/kernel/signals.h"

namespace nocvp {

// Returns the name of a module's twin on a plane. That of plane 0 has the plain name.
inline std::string name_on_plane(const std::string& name, unsigned plane) {
  return plane == 0 ? name : name + "_plane" + std::to_string(plane);
}

// Where a signal stands in the waveform.
struct SignalScope {
  enum class Kind : std::uint8_t { kNode, kRouter, kChip };

  static SignalScope node(NodeId id, std::string module) {
    return {Kind::kNode, id, std::move(module)};
  }
  static SignalScope router(NodeId id, unsigned plane = 0) {
    return {Kind::kRouter, id, name_on_plane("router", plane)};
  }
  static SignalScope chip(std::string module) { return {Kind::kChip, {}, std::move(module)}; }

  Kind kind;
  NodeId id;
  std::string module;
};

// A value of up to 64 bits that a component shows in the waveform. It is 0 until it is set, and
// keeps its value until it is set again. Any step or SystemC process may set it.
class TracedSignal {
 public:
  TracedSignal(SignalScope scope, Signal signal)
      : scope_(std::move(scope)), signal_(std::move(signal)) {}

  void set(std::uint64_t value) {
    if (std::exchange(value_, value) != value && watcher_ != nullptr) {
      watcher_->on(value);
    }
  }

  [[nodiscard]] std::uint64_t value() const { return value_; }
  [[nodiscard]] const SignalScope& scope() const { return scope_; }
  [[nodiscard]] const Signal& signal() const { return signal_; }
  void watch(Listener<std::uint64_t>& watcher) { watcher_ = &watcher; }

 private:
  std::uint64_t value_ = 0;
  Listener<std::uint64_t>* watcher_ = nullptr;
  SignalScope scope_;
  Signal signal_;
};

// The signals that the components of one chip have declared.
class TracedSignals {
 public:
  // A module calls this in its constructor, and keeps the reference.
  TracedSignal& add(SignalScope scope, Signal signal) {
    if (signal.bits == 0 || signal.bits > 64) {
      throw std::logic_error("the signal '" + signal.name + "' must have from 1 to 64 bits");
    }
    return signals_.emplace_back(std::move(scope), std::move(signal));
  }

  std::deque<TracedSignal>& all() { return signals_; }

 private:
  std::deque<TracedSignal> signals_;
};

}  // namespace nocvp
