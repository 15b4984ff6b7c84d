#include "platform/model/traffic/trace_file.h"

#include <algorithm>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

enum TraceColumn : std::uint8_t {
  kCycleColumn,
  kSourceColumn,
  kDestinationColumn,
  kFlitsColumn,
  kClassColumn
};

}  // namespace

TraceFile::TraceFile(const std::filesystem::path& path, unsigned nodes) : TraceFile(nodes, path) {}

TraceFile::TraceFile(unsigned nodes, const TextSource& table, std::vector<MessageClass> classes)
    : classes_(std::move(classes)),
      csv_(table, {"cycle", "src", "dst", "flits"},
           std::vector<std::string>(classes_.empty() ? 0 : 1, "class")),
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
  PacketRequest packet{
      PacketId{rows_++}, node(kSourceColumn, "src"), node(kDestinationColumn, "dst"),
      static_cast<unsigned>(csv_.whole(kFlitsColumn, 1, kMaxPacketFlits)), created};
  packet.message_class = message_class();
  return packet;
}

ClassId TraceFile::message_class() const {
  const std::string name = classes_.empty() ? "" : lower_case(csv_.text(kClassColumn));
  if (name.empty()) {
    return ClassId{0};
  }
  std::vector<std::string> names;
  names.reserve(classes_.size());
  for (const MessageClass& each : classes_) {
    names.push_back(each.name);
  }
  const std::size_t named = std::find(names.begin(), names.end(), name) - names.begin();
  const std::size_t index = named < names.size() ? named : parse_whole(name).value_or(named);
  if (index >= names.size()) {
    throw InputError(where(), "class is {}; give one of {}, or its number from 0", in_quotes(name),
                     fmt::join(names, ", "));
  }
  return static_cast<ClassId>(index);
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
                               const std::function<std::string(const PacketRequest&)>& objection,
                               const std::vector<MessageClass>& classes) {
  std::error_code error;
  if (std::filesystem::is_other(table.path, error)) {
    throw InputError(table.path.string(),
                     "a trace is read twice, which a pipe cannot be; save it to a file");
  }
  TraceSurvey survey;
  if (table.text) {
    survey.converted = table;
  }
  survey.classes = classes;
  TraceFile file(nodes, table, classes);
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
