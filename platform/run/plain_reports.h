// Rewords SystemC's reports in plain words. Linking nocvp turns this on, unless the program has a
// report handler of its own.
#pragma once

#include <cstdint>
#include <string>
#include <systemc>

namespace nocvp {

// A report whose what() gives the cause and the remedy, without SystemC's codes and source lines.
class PlainReport final : public sc_core::sc_report {
 public:
  explicit PlainReport(const sc_core::sc_report& report);

  [[nodiscard]] const char* what() const noexcept override { return text_.c_str(); }

 private:
  std::string text_;
};

struct Failure {
  // Where a failure came from. kModel includes a user's modules.
  enum class Source : std::uint8_t { kModel, kInput, kHost };

  Source source = Source::kModel;
  std::string message;
};

// Describes the exception that is being handled, whatever its type. Call it in a catch block.
Failure current_failure();

}  // namespace nocvp
