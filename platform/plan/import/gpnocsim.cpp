// gpNoCsim's nocSimParameter.txt: blocks of `KEY = value`, each of which inherits from the last.

#include <cmath>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/import/foreign_settings.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostGpNocsimBlocks = 10000;

// Splits a line into its name and its value. A comma inside the value is kept, since it can be a
// decimal comma.
std::pair<std::string, std::string> gpnocsim_setting(std::string_view line) {
  constexpr std::string_view kSeparators = " \t=:,;";
  line = trimmed(line);
  const std::size_t end = std::min(line.find_first_of(kSeparators), line.size());
  std::string_view value =
      line.substr(std::min(line.find_first_not_of(kSeparators, end), line.size()));
  value = value.substr(0, value.find_last_not_of(kSeparators) + 1);
  return {std::string(trimmed(line.substr(0, end))), std::string(value)};
}

bool is_gpnocsim(const TextSource& file) {
  const ForeignSettings::Names signs = words_of(
      "current_net number_of_ip_node avg_inter_arrival avg_message_length current_vc_count "
      "num_flit_per_buffer num_cycle");
  TextReader reader(file);
  for (std::string_view line; reader.line_number() < 100 && reader.next_line(line);) {
    if (std::count(signs.begin(), signs.end(), lower_case(gpnocsim_setting(line).first)) != 0) {
      return true;
    }
  }
  return false;
}

std::vector<ForeignSettings> read_gpnocsim_blocks(const TextSource& file) {
  std::vector<ForeignSettings> blocks{ForeignSettings(file.path)};
  TextReader reader(file);
  for (std::string_view line; reader.next_line(line);) {
    const auto [name, value] = gpnocsim_setting(line);
    if (name.empty() && !blocks.back().empty()) {
      blocks.emplace_back(file.path);
    } else if (!name.empty() && name[0] != '#' && name.rfind("//", 0) != 0) {
      blocks.back().add(name, value, reader.where());
    }
    if (blocks.size() > kMostGpNocsimBlocks) {
      throw InputError(reader.where(), "this is over the limit of {} blocks; split the file",
                       kMostGpNocsimBlocks);
    }
  }
  if (blocks.back().empty()) {
    blocks.pop_back();
  }
  return blocks;
}

void convert_gpnocsim_network(ForeignSettings& given, Conversion& result) {
  const std::uint64_t net = given.whole("CURRENT_NET", 2);
  if (net > 2) {
    given.refuse("CURRENT_NET",
                 "nocvp lacks that network, so give 0, 1 or 2 for a fat tree, a mesh or a torus");
  }
  const std::uint64_t nodes = given.whole("NUMBER_OF_IP_NODE", 100, 2, kMaxNodes);
  const double root = std::sqrt(nodes);
  const std::string size = net == 0 ? std::to_string(bit((bits_for(nodes - 1) + 1) / 2 * 2))
                                    : fmt::format("{}x{}", std::ceil(root), std::floor(root));
  result.set("network.topology", std::array{"fat_tree", "mesh", "torus"}[net],
             given.where("CURRENT_NET"));
  result.set("network.size", size, given.where("NUMBER_OF_IP_NODE"));
  result.set("network.routing", net == 1 ? "yx" : "auto", given.where("CURRENT_NET"));
  if (net == 2) {
    result.note(given.where("CURRENT_NET"),
                "nocvp's torus routes x first, with a dateline and half the VCs in each class");
  }
  result.set("network.vcs", given.whole("CURRENT_VC_COUNT", 4), given.where("CURRENT_VC_COUNT"));
  for (const char* const key : {"network.buffer_flits", "network.output_buffer_flits"}) {
    result.set(key, given.whole("NUM_FLIT_PER_BUFFER", 2), given.where("NUM_FLIT_PER_BUFFER"));
  }
  for (const char* const stage : {"network.route_cycles", "network.vc_allocation_cycles",
                                  "network.switch_traversal_cycles", "network.credit_cycles"}) {
    result.set(stage, 0, given.where(""));
  }
  result.set("ni.interleave", true, given.where(""));
  result.set("ni.queue_packets", 200, given.where(""));
}

Conversion convert_gpnocsim_block(ForeignSettings& given) {
  Conversion result{"gpNoCsim"};
  convert_gpnocsim_network(given, result);
  given.require("ASYNCHRONOUS", "false", "nodes with clocks of their own");
  given.require("TRAFFIC_TYPE", "0", "such traffic");
  const std::uint64_t bits = given.whole("FLIT_LENGTH", 64, 1);
  const std::uint64_t flits =
      std::max<std::uint64_t>(8 * given.whole("AVG_MESSAGE_LENGTH", 100) / bits, 2);
  result.set("network.flit_bits", bits, given.where("FLIT_LENGTH"));
  result.set("traffic.packet_flits", flits, given.where("AVG_MESSAGE_LENGTH"));
  result.set("traffic.lengths", given.flag("FIXED_MESSAGE_LENGTH", false) ? "fixed" : "exponential",
             given.where("FIXED_MESSAGE_LENGTH"));
  // An exponential gap, rounded down and plus one, is the same as a Bernoulli trial in each cycle
  // with this probability.
  const double chance =
      -std::expm1(-1 / static_cast<double>(given.whole("AVG_INTER_ARRIVAL", 20, 1)));
  result.set_rate(chance * static_cast<double>(flits), given.where("AVG_INTER_ARRIVAL"));
  const std::uint64_t cycles = given.whole("NUM_CYCLE", 300, 1);
  result.set("run.warmup_cycles",
             std::llround(given.real("WARM_UP_CYCLE", 0.1, 1000) * static_cast<double>(cycles)),
             given.where("WARM_UP_CYCLE"));
  result.set("run.cycles", cycles, given.where("NUM_CYCLE"));
  given.pass_over({"TRACE", "DEBUG"}, "nocvp writes results of its own", result);
  given.pass_over(
      words_of("WK_W WK_L WK_ADJ_NODE LOCALITY_PROBABILITY CURRENT_ADJ_SWITCH CURRENT_LINK_COUNT"),
      "they have no effect with these settings", result);
  return result;
}

// The first block becomes the configuration. Each block also becomes a case of its sweep, with the
// keys in which the blocks differ.
void add_gpnocsim_cases(const std::vector<Conversion>& blocks, Conversion& result) {
  Json cases;
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    cases.push_back({{"name", fmt::format("block {}", block + 1)}});
  }
  for (std::size_t index = 0; index < blocks[0].entries.size(); ++index) {
    const Conversion::Entry& first = blocks[0].entries[index];
    const bool differs = std::any_of(blocks.begin(), blocks.end(), [&](const Conversion& block) {
      return block.entries[index].value != first.value;
    });
    for (std::size_t block = 0; differs && block < blocks.size(); ++block) {
      cases[block][first.key] = blocks[block].entries[index].value;
    }
  }
  result.set("sweep.cases", cases, result.entries[0].where);
}

}  // namespace

std::optional<Conversion> convert_gpnocsim(const TextSource& file) {
  if (!is_gpnocsim(file)) {
    return std::nullopt;
  }
  std::vector<Conversion> blocks;
  std::vector<std::string> notes;
  std::uint64_t runs = 0;
  ForeignSettings earlier(file.path);
  for (ForeignSettings& given : read_gpnocsim_blocks(file)) {
    given.inherit(earlier);
    Conversion& block = blocks.emplace_back(convert_gpnocsim_block(given));
    runs = std::max(runs, given.whole("NUM_RUN", 4, 1));
    given.pass_over(given.untouched(), "gpNoCsim does not read them either", block);
    Config trial;
    block.apply(trial);
    std::copy_if(
        block.notes.begin(), block.notes.end(), std::back_inserter(notes),
        [&](const std::string& note) { return std::count(notes.begin(), notes.end(), note) == 0; });
    earlier = std::move(given);
  }
  Conversion result = blocks[0];
  result.notes = notes;
  result.set("sweep.seeds", runs, earlier.where("NUM_RUN"));
  if (blocks.size() > 1) {
    add_gpnocsim_cases(blocks, result);
  }
  if (runs * blocks.size() > 1) {
    result.note(
        file.path.string(),
        fmt::format(
            "`nocvp sweep` does {} runs of {}, and `nocvp run` only the first", runs,
            blocks.size() == 1 ? "it" : fmt::format("each of its {} blocks", blocks.size())));
  }
  return result;
}

}  // namespace nocvp
