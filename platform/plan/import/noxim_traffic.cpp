// Reads the traffic table and the hard-coded traffic of Noxim.

#include <algorithm>
#include <limits>
#include <map>
#include <vector>

#include "hw/util/random.h"
#include "platform/input/foreign/foreign_lines.h"
#include "platform/input/foreign/foreign_tables.h"
#include "platform/io/errors.h"
#include "platform/io/input_warnings.h"
#include "platform/io/text.h"
#include "platform/plan/import/foreign_settings.h"

namespace nocvp {
namespace {

struct NoximFlow {
  unsigned source;
  unsigned destination;
  double rate;
  bool is_usual;
  std::uint64_t line;
  std::string times;
};

// Returns the cells on_cycle,off_cycle,period_cycles of a line, or nothing if its flow is never on.
// Noxim sends while t_on < cycle % t_period < t_off, and a negative time stands for none. A flow
// that pauses only in the first cycle of a long period counts as always on.
std::optional<std::string> time_cells(const ForeignLines& lines) {
  constexpr std::uint64_t kLongPeriod = 1000;
  const auto time = [&](std::size_t index) -> std::optional<std::uint64_t> {
    const std::string word = index < lines.words.size() ? lines.words[index] : "-1";
    return word[0] == '-' && parse_real(word)
               ? std::nullopt
               : std::optional(foreign_whole(word, 0xffff'ffff, lines.where()));
  };
  if (lines.words.size() > 7) {
    throw InputError(lines.where(), "a flow of Noxim has at most 7 numbers; remove the others");
  }
  const std::uint64_t on = time(4).value_or(0) + 1;
  const std::uint64_t period = time(6).value_or(0);
  const std::optional<std::uint64_t> off = time(5);
  if (on == 1 && (period == 0 ? !off : period >= kLongPeriod && off.value_or(period) >= period)) {
    return ",,";
  }
  if (on >= off.value_or(on + 1) || (period != 0 && on >= period)) {
    return std::nullopt;
  }
  return fmt::format("{},{},{}", on, off ? std::to_string(*off) : "", period);
}

}  // namespace

// A line is: SOURCE DESTINATION [RATE [RATE_AFTER_A_PACKET [ON [OFF [PERIOD]]]]]
TextSource as_traffic_table(const std::filesystem::path& file, double usual_rate) {
  ForeignLines lines(file);
  const std::vector<std::string>& words = lines.words;
  if (words.size() < 2 || !parse_whole(words[0]) || !parse_whole(words[1])) {
    return file;
  }
  std::vector<NoximFlow> flows;
  // for each source, by how much a packet lowers the chance of the next
  std::map<unsigned, double> pauses;
  for (; !words.empty(); lines.next()) {
    // A negative rate stands for the default.
    const auto gives = [&](std::size_t index) {
      return index < words.size() && parse_real(words[index]).value_or(0) >= 0;
    };
    const std::optional<std::string> times = time_cells(lines);
    const double given_rate = gives(2) ? foreign_share(words[2], lines.where()) : usual_rate;
    const double rate = times ? given_rate : 0;
    flows.push_back(
        {lines.id(0), lines.id(1), rate, times && !gives(2), lines.line(), times.value_or(",,")});
    pauses[lines.id(0)] += times && gives(3) ? rate - foreign_share(words[3], lines.where()) : 0;
  }
  lines.add_row("src,dst,packet_rate,on_cycle,off_cycle,period_cycles", 1);
  for (const NoximFlow& flow : flows) {
    const double pause = pauses[flow.source];
    const std::string rate = fmt::format("{:e}", flow.rate == 0 ? 0 : flow.rate / (1 + pause));
    lines.add_row(fmt::format("{},{},{},{}", flow.source, flow.destination,
                              flow.is_usual && pause == 0 ? "" : rate, flow.times),
                  flow.line);
  }
  return lines.table();
}

// A line is SOURCE DESTINATION, or -1 for the end of a cycle.
TextSource as_trace_table(const std::filesystem::path& file, unsigned least_flits,
                          unsigned most_flits, std::uint64_t seed) {
  ForeignLines lines(file);
  const std::vector<std::string>& words = lines.words;
  const auto ends_cycle = [&] { return words[0] == "-1" && words.size() <= 2; };
  if (words.empty() ||
      !(ends_cycle() || (words.size() == 2 && parse_whole(words[0]) && parse_whole(words[1])))) {
    return file;
  }
  RandomStream random(seed, "trace lengths");
  std::uint64_t cycle = 0;
  lines.add_row("cycle,src,dst,flits", 1);
  for (; !words.empty(); lines.next()) {
    if (ends_cycle()) {
      ++cycle;
    } else if (words.size() != 2) {
      throw InputError(lines.where(),
                       "this is no line of Noxim's hard-coded traffic; write 'SOURCE DESTINATION', "
                       "or -1 to end a cycle");
    } else {
      const unsigned flits =
          least_flits + random.below(std::max(least_flits, most_flits) - least_flits + 1);
      lines.add_row(fmt::format("{},{},{},{}", cycle, lines.id(0), lines.id(1), flits),
                    lines.line());
    }
  }
  if (cycle == 0) {
    InputWarnings::add(file.string(),
                       "this is read as Noxim's hard-coded traffic, and with no line -1 all its "
                       "packets are created in cycle 0");
  }
  return lines.table();
}

}  // namespace nocvp
