#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "hw/util/choices.h"

namespace nocvp {

// While this object lives, the choose() calls of its thread follow a script. Past the end of the
// script they take the first option.
class ScriptedChoices final : public Chooser {
 public:
  explicit ScriptedChoices(std::vector<std::uint64_t> script)
      : script_(std::move(script)), before_(std::exchange(chooser, this)) {}
  ScriptedChoices(const ScriptedChoices&) = delete;
  ScriptedChoices& operator=(const ScriptedChoices&) = delete;
  ~ScriptedChoices() override { chooser = before_; }

  unsigned choose(unsigned count) override {
    return next_ < script_.size() ? std::min<std::uint64_t>(script_[next_++], count - 1) : 0;
  }

 private:
  std::vector<std::uint64_t> script_;
  std::size_t next_ = 0;
  Chooser* before_;
};

}  // namespace nocvp
