#pragma once

namespace nocvp {

// Decides in place of chance: the model checker tries every way, and a replay follows its script.
class Chooser {
 public:
  virtual ~Chooser() = default;
  // Returns a choice below `count`, which is at least 2. Choice 0 is the plainest.
  virtual unsigned choose(unsigned count) = 0;
};

// The chooser of this thread, which is null except under the model checker or in a replay.
inline thread_local Chooser* chooser = nullptr;

inline unsigned choose(unsigned count) {
  return count < 2 || chooser == nullptr ? 0 : chooser->choose(count);
}

}  // namespace nocvp
