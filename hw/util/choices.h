#pragma once

namespace nocvp {

// Decides in place of chance: the model checker tries every way, and a replay follows its script.
class Chooser {
 public:
  virtual ~Chooser() = default;
  // One of `count`, which is at least 2. The first is the plainest.
  virtual unsigned choose(unsigned count) = 0;
};

// Null in a usual run.
inline thread_local Chooser* chooser = nullptr;

inline unsigned choose(unsigned count) {
  return count < 2 || chooser == nullptr ? 0 : chooser->choose(count);
}

}  // namespace nocvp
