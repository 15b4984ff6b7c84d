#include "platform/model/traffic/trace_file.h"

#include <algorithm>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

enum TraceColumn : std::uint8_t { kCycleColumn, kSourceColumn, kDestinationColumn, kFlitsColumn };

}  // namespace

TraceFile::TraceFile(const std::filesystem::path& path, unsigned nodes) : TraceFile(nodes, path) {}

TraceFile::TraceFile(unsigned nodes, const TextSource& table)
    : csv_(table, {"cycle", "src", "dst", "flits"}),
      nodes_(nodes),
      is_recording_(csv_.pass_over("after")) {
  // A trace is often made from recording.csv or packets.csv, so their result columns get no
  // warning.
  for (const char* const result : {"sent", "arrived", "created", "head_in", "head_out", "tail_out",
                                   "routers", "status", "reason"}) {
    csv_.pass_over(result);
  }
}

std::optional<PacketRequest> TraceFile::next() {
  if (!csv_.next_row()) {
    return std::nullopt;
  }
  if (is_recording_ && csv_.whole(kFlitsColumn) == 0) {
    while (csv_.next_row()) {
      if (csv_.whole(kFlitsColumn) != 0) {
        throw InputError(where(),
                         "this packet follows a row with no flits; move those rows to the end");
      }
    }
    return std::nullopt;
  }
  const Cycle created{csv_.whole(kCycleColumn, 0, raw(kNever) - 1)};
  return PacketRequest{
      PacketId{rows_++}, node(kSourceColumn, "src"), node(kDestinationColumn, "dst"),
      static_cast<unsigned>(csv_.whole(kFlitsColumn, 1, kMaxPacketFlits)), created};
}

NodeId TraceFile::node(std::size_t column, const char* name) const {
  const std::optional<std::uint64_t> id = parse_whole(csv_.text(column));
  if (id && *id >= nodes_) {
    throw InputError(where(),
                     "{} is {}, and the network has no node {}; use 0 to {}, or a larger "
                     "network.size",
                     name, *id, *id, nodes_ - 1);
  }
  return static_cast<NodeId>(id ? *id : csv_.whole(column, 0, nodes_ - 1));
}

TraceSurvey survey_trace(const std::filesystem::path& path, unsigned nodes,
                         const std::function<std::string(const PacketRequest&)>& objection) {
  return survey_trace_table(path, nodes, objection);
}

TraceSurvey survey_trace_table(const TextSource& table, unsigned nodes,
                               const std::function<std::string(const PacketRequest&)>& objection) {
  std::error_code error;
  if (std::filesystem::is_other(table.path, error)) {
    throw InputError(table.path.string(),
                     "a trace is read twice, which a pipe cannot be; save it to a file");
  }
  TraceSurvey survey;
  if (table.text) {
    survey.converted = table;
  }
  TraceFile file(nodes, table);
  while (const std::optional<PacketRequest> packet = file.next()) {
    if (const std::string reason = objection(*packet); !reason.empty()) {
      throw InputError(file.where(), "{}", reason);
    }
    ++survey.rows;
    survey.most_flits = std::max(survey.most_flits, packet->flits);
    survey.end = std::max(survey.end, packet->created + 1);
    survey.disorder_cycles = std::max(survey.disorder_cycles, survey.end - packet->created - 1);
  }
  return survey;
}

}  // namespace nocvp
