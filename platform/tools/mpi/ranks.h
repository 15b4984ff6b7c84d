#pragma once

#include <atomic>
#include <optional>
#include <string>

namespace nocvp {

// The processes that mpirun has started. Open MPI is in a module of its own, which is loaded only
// under mpirun, so nocvp starts and runs without it. Destroying this is the end of MPI.
class Ranks {
 public:
  struct Letter {
    unsigned from = 0;
    std::string bytes;
  };

  virtual ~Ranks() = default;

  [[nodiscard]] virtual unsigned rank() const = 0;
  [[nodiscard]] virtual unsigned count() const = 0;
  // Letters from one rank to another keep their order. A long one waits for its receiver.
  virtual void send(unsigned to, const std::string& bytes) = 0;
  virtual std::optional<Letter> try_receive() = 0;

  // Once this flag is set, a letter that does not get through soon is given up.
  const std::atomic<bool>* interrupt = nullptr;
};

}  // namespace nocvp

extern "C" nocvp::Ranks* nocvp_join_ranks();
