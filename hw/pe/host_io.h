#pragma once

#include <cstdint>
#include <systemc>

namespace nocvp {

// Where a PE's output and exit code go.
class HostIo : public virtual sc_core::sc_interface {
 public:
  virtual void print(char character) = 0;
  virtual void exit(std::int32_t code) = 0;
};

}  // namespace nocvp
