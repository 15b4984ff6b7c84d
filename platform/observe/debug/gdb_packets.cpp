// How a GdbSession answers each packet. An empty reply says that it does not know one.

#include <algorithm>

#include "platform/observe/debug/gdb_session.h"
#include "platform/observe/debug/gdb_target.h"
#include "platform/observe/debug/hex.h"

namespace nocvp {

std::string GdbSession::id_of(NodeId node) const {
  return fmt::format("p{:x}.{:x}", tracker_.process_of(node), raw(node) + 1);
}

// Returns the threads that an id names, of which there is at least one. In pPROCESS.THREAD either
// part may be left out, and -1 and 0 match any.
std::vector<NodeId> GdbSession::threads_named(std::string_view id) const {
  const auto number = [](std::string_view digits) {
    return digits.empty() || digits == "-1" ? 0 : hex_number(digits);
  };
  const std::uint64_t process = take_prefix(id, "p") ? number(take_field(id, '.')) : 0;
  const std::uint64_t wanted = number(id);
  std::vector<NodeId> found;
  for (const NodeId node : threads_) {
    if ((process == 0 || process == tracker_.process_of(node)) &&
        (wanted == 0 || wanted == raw(node) + 1)) {
      found.push_back(node);
    }
  }
  if (found.empty()) {
    throw BadPacket();
  }
  return found;
}

// GDB does not say which thread the user has selected. It is taken to be the last one that GDB has
// read, or has asked to be alive.
GdbSession::Reply GdbSession::answer(std::string_view packet) {
  const std::string whole(packet);
  const char command = packet.empty() ? ' ' : packet.front();
  packet.remove_prefix(packet.empty() ? 0 : 1);
  switch (command) {
    case '?': return stop_reply_;
    case 'g':
    case 'p':
    case 'm': selected_ = current_; return inspect(current_, whole);
    case 'G':
    case 'P':
    case 'M':
    case 'X': return change(whole);
    case 'Z':
    case 'z': return set_point(packet, command == 'Z');
    case 'H': return choose_thread(packet);
    case 'T': selected_ = threads_named(packet).front(); return "OK";
    case 'c': set_paces("c"); return go_forward();
    case 's': set_paces("s:" + id_of(current_) + ";c"); return go_forward();
    case 'b': return packet == "c" || packet == "s" ? go_back(packet == "s") : "";
    case 'D': return release(packet);
    case 'k':
      was_killed_ = true;
      connection_.close();
      return std::nullopt;
    case 'q': return answer_query(packet);
    case 'v': return answer_verbose(packet);
    default: return "";
  }
}

std::string GdbSession::choose_thread(std::string_view packet) {
  if (take_prefix(packet, "g")) {
    const std::vector<NodeId> named = threads_named(packet);
    current_ = std::count(named.begin(), named.end(), current_) != 0 ? current_ : named.front();
  } else if (take_prefix(packet, "c")) {
    resumed_id_ = packet;
  }
  return "OK";
}

// GDB detaches from or kills one process at a time, and the chip can only go on or end as a whole.
GdbSession::Reply GdbSession::release(std::string_view packet) {
  if (take_prefix(packet, ";")) {
    drop_process(hex_number(packet));
    if (!threads_.empty()) {
      return "OK";
    }
  }
  connection_.send("OK");
  connection_.close();
  return std::nullopt;
}

GdbSession::Reply GdbSession::answer_verbose(std::string_view packet) {
  if (packet == "Cont?") {
    return "vCont;c;C;s;S";
  }
  if (take_prefix(packet, "Cont;")) {
    set_paces(packet);
    return go_forward();
  }
  if (take_prefix(packet, "Kill")) {
    was_killed_ = true;
    return release(packet);
  }
  return "";
}

// Takes a list of vCont actions, in which the first that names a thread holds for it.
void GdbSession::set_paces(std::string_view actions) {
  std::fill(course_.paces.begin(), course_.paces.end(), Course::Pace::kIgnored);
  while (!actions.empty()) {
    std::string_view action = take_field(actions, ';');
    const std::string_view kind = take_field(action, ':').substr(0, 1);
    for (const NodeId node : threads_named(action)) {
      if (Course::Pace& pace = course_.paces[raw(node)]; pace == Course::Pace::kIgnored) {
        pace = kind == "s" || kind == "S" ? Course::Pace::kSteps : Course::Pace::kRuns;
      }
    }
  }
}

std::string GdbSession::set_point(std::string_view packet, bool is_set) {
  const std::uint64_t kind = hex_number(take_field(packet, ','));
  const AddressRange range = GdbTarget(chip_, current_).range_of(take_field(packet, ';'));
  if (kind > DebugPoint::kAccessWatch) {
    return "";
  }
  const DebugPoint point{tracker_.process_of(current_), static_cast<DebugPoint::Kind>(kind),
                         range.base, range.bytes};
  std::vector<DebugPoint>& points = course_.points;
  points.erase(std::remove(points.begin(), points.end(), point), points.end());
  if (is_set) {
    points.push_back(point);
  }
  return "OK";
}

std::string GdbSession::answer_query(std::string_view packet) {
  if (take_prefix(packet, "Supported")) {
    return fmt::format(
        "PacketSize={:x};multiprocess+;swbreak+;hwbreak+;vContSupported+;qXfer:features:read+;"
        "qXfer:threads:read+;qXfer:exec-file:read+;ReverseContinue+;ReverseStep+",
        GdbConnection::kMostPacketBytes);
  }
  if (take_prefix(packet, "Xfer:")) {
    return transfer(packet);
  }
  if (take_prefix(packet, "Rcmd,")) {
    return inspect(selected_, "qRcmd," + std::string(packet));
  }
  if (take_prefix(packet, "Attached")) {
    return "1";
  }
  return packet == "C" ? "QC" + id_of(current_) : "";
}

std::string GdbSession::transfer(std::string_view packet) {
  const std::string_view object = take_field(packet, ':');
  take_field(packet, ':');
  const std::string_view annex = take_field(packet, ':');
  const std::uint64_t offset = hex_number(take_field(packet, ','));
  const std::uint64_t length =
      std::min<std::uint64_t>(hex_number(packet), GdbConnection::kMostPacketBytes / 2);
  std::string whole;
  if (object == "features") {
    whole = GdbTarget(chip_, current_).description();
  } else if (object == "threads") {
    whole = "<threads>";
    for (const NodeId node : threads_) {
      whole += fmt::format(R"(<thread id="{}">{}</thread>)", id_of(node), inspect(node, "qState"));
    }
    whole += "</threads>";
  } else if (object == "exec-file") {
    const NodeId node = annex.empty() ? current_ : threads_named("p" + std::string(annex)).front();
    whole = chip_.plan().firmware[raw(node)]->file.string();
  } else {
    return "";
  }
  const std::string part = whole.substr(std::min<std::uint64_t>(offset, whole.size()), length);
  return (offset + part.size() < whole.size() ? "m" : "l") + part;
}

}  // namespace nocvp
