#pragma once

#include "hw/noc/ids.h"

namespace nocvp {

// Something that writes files while a run goes on.
class Recorder {
 public:
  virtual ~Recorder() = default;

  // Completes and closes the files. `end` is the first cycle that was not simulated.
  virtual void finish(Cycle end) = 0;
};

}  // namespace nocvp
