// Steps one block along the choices of a counterexample, into a waveform.

#include "platform/chip/scripted_choices.h"
#include "platform/observe/waves/vcd_writer.h"
#include "platform/tools/verify/verification.h"

namespace nocvp {
namespace {

bool is_block(VerifySubject subject) {
  return subject == VerifySubject::kBuffer || subject == VerifySubject::kLink ||
         subject == VerifySubject::kNi;
}

// Follows the marks of a block along one path.
class WaitJudge {
 public:
  explicit WaitJudge(std::optional<std::uint64_t> bound) : bound_(bound) {}

  // Call this after each step. Returns what is wrong, or an empty string.
  std::string judge(Subject& subject) {
    const std::uint64_t now = subject.cycle();
    const std::uint32_t marks = subject.observe().marks;
    const std::uint64_t seen = std::exchange(last_visits_[std::string(subject.save())], now);
    for (const unsigned mark : members<unsigned>(marks & ~std::exchange(marks_, marks))) {
      starts_[mark] = now;
    }
    for (const unsigned mark : members<unsigned>(marks)) {
      if (seen >= starts_[mark]) {
        return never_arrives(subject.name_of_mark(mark), now - seen);
      }
      if (bound_ && now - starts_[mark] >= *bound_) {
        return fmt::format("{} takes more than verify.latency_cycles, {}",
                           subject.name_of_mark(mark), *bound_);
      }
    }
    return "";
  }

 private:
  std::optional<std::uint64_t> bound_;
  std::uint32_t marks_ = 0;
  std::array<std::uint64_t, Subject::kMostMarks> starts_{};
  std::map<std::string, std::uint64_t> last_visits_;  // the last cycle in which each state was seen
};

}  // namespace

bool is_block_replay(const Config& config) {
  return is_block(config.verify.subject) && !config.run.choices.empty();
}

std::pair<ExecutionTrace, std::string> replay_block(const Config& config,
                                                    const OutputFolder& folder) {
  const std::unique_ptr<Subject> subject = make_subject(config);
  elaborate_subjects();
  std::vector<Signal> signals{{"", "under_way", Subject::kMostMarks}, {"", "occupancy", 32}};
  for (const Signal& signal :
       subject->signals() != nullptr ? subject->signals()->signals() : std::vector<Signal>{}) {
    signals.push_back(signal);
  }
  VcdWriter vcd(folder.create("waves.vcd"), std::llround(1e6 / config.clock_mhz));
  vcd.begin_scope("block");
  vcd.declare_clock();
  vcd.declare_cycle_counter();
  std::vector<std::string> codes(signals.size());
  std::transform(signals.begin(), signals.end(), codes.begin(),
                 [&](const Signal& signal) { return vcd.declare(signal.name, signal.bits); });
  vcd.end_scope();
  vcd.end_declarations();
  std::pair<ExecutionTrace, std::string> told;
  subject->story = &told.first;
  const ScriptedChoices script(config.run.choices);
  WaitJudge waits(config.verify.latency_cycles);
  for (std::vector<std::uint64_t> values(signals.size());;) {
    values[0] = subject->observe().marks;
    values[1] = subject->observe().occupancy;
    if (subject->signals() != nullptr) {
      subject->signals()->sample(Subject::kStart + subject->cycle(), &values[2]);
    }
    for (std::size_t index = 0; index < signals.size(); ++index) {
      vcd.change(Cycle{subject->cycle()}, codes[index], signals[index].bits, &values[index]);
    }
    if (subject->cycle() == config.run.cycles || subject->observe().is_final ||
        !told.second.empty()) {
      break;
    }
    if (subject->cycle() + 1 == config.run.cycles) {
      subject->check_sleepers_next();
    }
    try {
      subject->step();
    } catch (const std::logic_error& error) {
      told.second = error.what();
    }
    told.second = told.second.empty() ? waits.judge(*subject) : told.second;
  }
  vcd.close(Cycle{subject->cycle() + 1});
  return told;
}

}  // namespace nocvp
