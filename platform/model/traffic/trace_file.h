#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>

#include "hw/noc/message_class.h"
#include "platform/io/csv_reader.h"

namespace nocvp {

// Streams the rows of a packet trace. A packet's id is its 0-based row.
class TraceFile {
 public:
  TraceFile(const std::filesystem::path& path, unsigned nodes);
  // With classes, the column `class` names one or gives its number.
  TraceFile(unsigned nodes, const TextSource& table, std::vector<MessageClass> classes = {});

  std::optional<PacketRequest> next();
  [[nodiscard]] std::string where() const { return csv_.where(); }

 private:
  [[nodiscard]] NodeId node(std::size_t column, const char* name) const;

  [[nodiscard]] ClassId message_class() const;

  std::vector<MessageClass> classes_;
  CsvReader csv_;
  unsigned nodes_;
  bool is_recording_ = false;
  std::uint64_t rows_ = 0;
};

// What a first pass over a trace finds.
struct TraceSurvey {
  std::uint64_t rows = 0;
  unsigned most_flits = 0;
  Cycle end{};  // the cycle after the last packet's creation
  // The most by which a row is earlier than one above it. Replay reads that far ahead.
  std::uint64_t disorder_cycles = 0;
  // Holds the rows that stand for the file, if that is another simulator's.
  std::optional<TextSource> converted{};
  std::vector<MessageClass> classes{};
};

// Reads a whole trace and checks every row. `objection` returns why the chip cannot send a packet
// and what to do about it, or an empty string.
TraceSurvey survey_trace(const std::filesystem::path& path, unsigned nodes,
                         const std::function<std::string(const PacketRequest&)>& objection);
TraceSurvey survey_trace_table(const TextSource& table, unsigned nodes,
                               const std::function<std::string(const PacketRequest&)>& objection,
                               const std::vector<MessageClass>& classes = {});

}  // namespace nocvp
