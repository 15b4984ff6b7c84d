#pragma once

#include <functional>
#include <memory>

#include "hw/kernel/signals.h"
#include "hw/link/protected_link.h"
#include "hw/state/state_codec.h"
#include "platform/config/values.h"

namespace nocvp {

// What happened along one path, for people and for a replay.
struct ExecutionTrace {
  std::vector<std::string> lines;
  std::vector<PacketRequest> packets;
  std::vector<std::uint64_t> arrivals;  // two numbers for each task: its arrival cycle and its work
  std::vector<std::uint64_t> choices;   // the choices that a replay has to be told
  bool keeps_choices = true;
};

using Story = ExecutionTrace;  // the name in the first release, kept for users' code

// Thrown when a property does not hold.
struct Violation : std::logic_error {
  Violation(std::string name, const std::string& text)
      : std::logic_error(text), property(std::move(name)) {}

  std::string property;
};

// The `property` of verify.json that a block's own check stands for.
inline const char* property_name(Breach breach) {
  switch (breach) {
    case Breach::kOverflow: return "overflow";
    case Breach::kCredits: return "credits";
    case Breach::kWakeUp: return "wake_up";
    case Breach::kOrder: break;
  }
  return "order";
}

inline std::string never_arrives(const std::string& name, std::uint64_t loop_cycles) {
  return fmt::format("{} never arrives if the last {} cycles repeat for ever", name, loop_cycles);
}

// What the model checker explores: blocks of the simulator in a bounded environment, which takes
// all its decisions through choose().
class Subject {
 public:
  // The cycle that the first state, and each loaded state, is set in. It is large so that the times
  // of past events stay above 0.
  static constexpr Cycle kStart{std::uint64_t{1} << 32};
  static constexpr unsigned kMostMarks = 32;

  // What the analyses need to know about a state.
  struct Figures {
    std::uint32_t marks = 0;      // a bit for each packet under way, or for each busy PE
    std::uint32_t cycles = 1;     // the cycles until the next state
    std::uint32_t occupancy = 0;  // the flits in the fullest buffer, or the tasks in the chip
    bool is_final = false;
  };

  virtual ~Subject() = default;

  std::string_view save() {
    codec_.begin_saving();
    codec_.now = now_;
    visit_state(codec_);
    return codec_.saved();
  }
  void load(std::string_view state) {
    codec_.begin_loading(state);
    codec_.now = now_ = kStart;
    visit_state(codec_);
  }

  // Goes on to the next state. Throws a Violation, or the block's own ModelError.
  virtual void step() = 0;
  [[nodiscard]] virtual Figures observe() const = 0;

  [[nodiscard]] bool has_modules() const { return domain_ != nullptr; }
  // Makes the next step fail if a module that is not due in it has work.
  void check_sleepers_next() {
    if (has_modules()) {
      domain_->check_sleepers_in(now_ + 1);
    }
  }

  // These describe the bounds and the checked properties in words, for the verdict.
  [[nodiscard]] virtual std::string bounds() const = 0;
  [[nodiscard]] virtual std::vector<std::string> properties() const = 0;
  [[nodiscard]] virtual std::string name_of_mark(unsigned mark) const {
    return fmt::format("flit {}", mark);
  }
  // Returns the signals for the waveform of a block that no chip can replay, or null.
  virtual SignalSource* signals() { return nullptr; }

  [[nodiscard]] std::uint64_t cycle() const { return now_ - kStart; }

  ExecutionTrace* story = nullptr;

 protected:
  virtual void visit_state(StateCodec& state) = 0;

  template <class... Arguments>
  void tell(fmt::format_string<Arguments...> text, Arguments&&... arguments) {
    if (story != nullptr) {
      story->lines.push_back(fmt::format("cycle {}: {}", cycle(),
                                         fmt::format(text, std::forward<Arguments>(arguments)...)));
    }
  }

  Cycle now_ = kStart;
  StateCodec codec_;
  ClockDomain* domain_ = nullptr;  // the clock that steps the subject's modules, if it has any
};

using LinkMaker =
    std::function<std::unique_ptr<ProtectedLink>(const char*, Fabric&, const FaultyLinkSetup&)>;

// These functions make the subjects, and throw an InputError for bounds that they cannot take. Call
// elaborate_subjects() before the first step.
std::unique_ptr<Subject> make_subject(const Config& config);
std::unique_ptr<Subject> make_buffer_subject(const Config& config);
std::unique_ptr<Subject> make_ni_subject(const Config& config);
std::unique_ptr<Subject> make_link_subject(const Config& config, const LinkMaker& make_link = {});
std::unique_ptr<Subject> make_network_subject(const Config& config);
std::unique_ptr<Subject> make_distributor_subject(const Config& config);
void elaborate_subjects();

// Returns the configuration with the keys set that verify.subject implies.
Config settled_for_verify(Config config);

}  // namespace nocvp
