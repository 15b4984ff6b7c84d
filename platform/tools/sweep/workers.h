#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <list>
#include <string>
#include <vector>

#include "platform/tools/sweep/run_row.h"

namespace nocvp {

struct Job {
  std::uint64_t id = 0;
  Json config;
  std::vector<std::filesystem::path> files;  // the files that the run reads
};

struct DoneJob {
  std::uint64_t id = 0;
  RunRow row;
};

// Something that does several runs at a time.
class Workers {
 public:
  virtual ~Workers() = default;

  [[nodiscard]] virtual bool has_room() const = 0;
  virtual void start(const Job& job) = 0;
  // Returns the jobs that have ended. If there is none yet, it waits for at most `milliseconds`.
  virtual std::vector<DoneJob> collect(int milliseconds) = 0;
};

// Starts a child process on this machine for each run, since SystemC elaborates only once. No child
// outlives this process.
class LocalWorkers final : public Workers {
 public:
  using Simulate = std::function<RunResult(Config)>;

  LocalWorkers(unsigned processes, Simulate simulate)
      : processes_(processes), simulate_(std::move(simulate)) {}
  LocalWorkers(const LocalWorkers&) = delete;
  LocalWorkers& operator=(const LocalWorkers&) = delete;
  ~LocalWorkers() override;

  [[nodiscard]] unsigned processes() const { return processes_; }
  [[nodiscard]] bool has_room() const override { return children_.size() < processes_; }
  void start(const Job& job) override;
  std::vector<DoneJob> collect(int milliseconds) override;

 private:
  struct Child {
    std::uint64_t job;
    int process;
    int pipe;
    std::string said;
  };

  [[noreturn]] void work(const Job& job, int pipe) const;
  static RunRow bury(const Child& child);

  unsigned processes_;
  Simulate simulate_;
  std::list<Child> children_;
};

}  // namespace nocvp
