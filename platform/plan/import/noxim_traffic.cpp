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
};

// Noxim sends while t_on < cycle % t_period < t_off, and a negative time stands for none.
void require_always_on(const ForeignLines& lines, const std::filesystem::path& file,
                       std::uint64_t run_cycles) {
  constexpr double kUsualResetCycles = 1000;
  const auto time = [&](std::size_t index) {
    const std::string word = index < lines.words.size() ? lines.words[index] : "-1";
    return word[0] == '-' && parse_real(word)
               ? -1
               : static_cast<double>(foreign_whole(word, 0xffff'ffff, lines.where()));
  };
  const double on = time(4);
  const double off = time(5);
  const double period = time(6);
  const bool never_ends = off < 0 || (period > 0 && off >= period);
  const auto end = static_cast<double>(run_cycles);
  if (on > 0 || (!never_ends && off < end) || lines.words.size() > 7) {
    throw InputError(lines.where(),
                     "nocvp has no flows that are switched on and off; remove t_on, t_off and "
                     "t_period, or use a traffic.trace");
  }
  if (!never_ends && off < end + kUsualResetCycles) {
    InputWarnings::add(file.string(),
                       "a flow whose t_off is the end of the run stays on, while Noxim counts its "
                       "reset_time too and so stops it that much sooner");
  }
}

}  // namespace

TextSource as_traffic_table(const std::filesystem::path& file, double usual_rate) {
  return as_traffic_table(file, usual_rate, std::numeric_limits<std::uint64_t>::max());
}

// A line is: SOURCE DESTINATION [RATE [RATE_AFTER_A_PACKET [ON [OFF [PERIOD]]]]]
TextSource as_traffic_table(const std::filesystem::path& file, double usual_rate,
                            std::uint64_t run_cycles) {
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
    const double rate = gives(2) ? foreign_share(words[2], lines.where()) : usual_rate;
    flows.push_back({lines.id(0), lines.id(1), rate, !gives(2), lines.line()});
    pauses[lines.id(0)] += gives(3) ? rate - foreign_share(words[3], lines.where()) : 0;
    require_always_on(lines, file, run_cycles);
  }
  lines.add_row("src,dst,packet_rate", 1);
  for (const NoximFlow& flow : flows) {
    const double pause = pauses[flow.source];
    const std::string rate = fmt::format("{:e}", flow.rate == 0 ? 0 : flow.rate / (1 + pause));
    lines.add_row(fmt::format("{},{},{}", flow.source, flow.destination,
                              flow.is_usual && pause == 0 ? "" : rate),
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
