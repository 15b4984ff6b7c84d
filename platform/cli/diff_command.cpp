#include "platform/cli/command.h"
#include "platform/cli/run_report.h"
#include "platform/io/text.h"
#include "platform/tools/diff/packet_diff.h"
#include "platform/tools/trace/stored_run.h"

namespace nocvp {
namespace {

std::filesystem::path packet_times_of(const std::filesystem::path& operand) {
  std::error_code error;
  if (!std::filesystem::is_directory(operand, error)) {
    return operand;
  }
  std::filesystem::path file = stored_file(operand, "packets.csv");
  if (!std::filesystem::exists(file, error)) {
    throw InputError(operand.string(), "there is no packets.csv here; run again with --flits");
  }
  return file;
}

void print_errors(const std::map<std::int64_t, std::uint64_t>& errors, std::uint64_t packets) {
  double sum = 0;
  std::map<std::uint64_t, std::uint64_t> sizes;
  // Bins double in width away from 0.
  std::map<std::int64_t, std::uint64_t> bins;
  for (const auto& [error, count] : errors) {
    sum += static_cast<double>(error) * static_cast<double>(count);
    sizes[std::abs(error)] += count;
    bins[error == 0 ? 0
                    : (error < 0 ? -1 : 1) *
                          static_cast<std::int64_t>(bit(bits_for(std::abs(error)) - 1))] += count;
  }
  const auto size_at = [&](double share) {
    auto size = sizes.begin();
    for (std::uint64_t seen = size->second;
         static_cast<double>(seen) < share * static_cast<double>(packets); seen += size->second) {
      ++size;
    }
    return size->first;
  };
  print_row(
      "arrival",
      fmt::format("the second is {:+.2f} cycles on average; in size, p50 {}, p99 {}, max {}",
                  sum / static_cast<double>(packets), size_at(0.5), size_at(0.99), size_at(1)));
  for (const auto& [start, count] : bins) {
    const std::int64_t end = 2 * start + (start < 0 ? 1 : -1);
    const std::string range =
        std::abs(start) <= 1
            ? fmt::format("{:+}", start)
            : fmt::format("{:+} to {:+}", std::min(start, end), std::max(start, end));
    print_row("", fmt::format("{:>18} {:>9}  {}", start == 0 ? "0" : range, count,
                              std::string((40 * count + packets - 1) / packets, '#')));
  }
}

}  // namespace

int diff_command(const Command& command, const Arguments& arguments) {
  namespace po = boost::program_options;
  std::vector<std::string> operands;
  std::string tolerance_text = "0";
  po::options_description options("Options", 100);
  options.add_options()("tolerance", po::value(&tolerance_text)->value_name("CYCLES"),
                        "by which two times may differ");
  if (!parse_operands(command, arguments, options, operands, 2)) {
    return kExitSuccess;
  }
  if (operands.size() != 2) {
    throw InputError(
        "diff",
        "name two things to compare: each the --out of a run, or a CSV with src,dst,tail_out");
  }
  const std::uint64_t tolerance = read_whole_flag("--tolerance", tolerance_text);
  const PacketDiff diff =
      diff_packets(packet_times_of(operands[0]), packet_times_of(operands[1]), tolerance);
  const bool has_hops = StoredRun::has_flits(operands[0]) && StoredRun::has_flits(operands[1]);
  const std::optional<Parting> hop =
      has_hops ? diff_hops(stored_file(operands[0], "flits.csv"),
                           stored_file(operands[1], "flits.csv"), tolerance)
               : std::nullopt;
  std::uint64_t packets = 0;
  for (const auto& entry : diff.errors) {
    packets += entry.second;
  }
  const bool differ = diff.first || hop;
  print_row("result",
            fmt::format("{}{}", differ ? "they differ" : "no difference",
                        tolerance == 0 ? "" : fmt::format(" beyond {} cycles", tolerance)));
  print_row("packets", fmt::format("{} arrive in both, {} differ, {} are in or arrive in only one",
                                   packets, diff.differing, diff.unmatched));
  if (packets != 0) {
    print_errors(diff.errors, packets);
  }
  if (diff.first) {
    print_row("first packet", diff.first->text);
  }
  if (differ) {
    print_row(
        "first hop",
        hop ? hop->text
            : std::string(has_hops ? "none" : "unknown; that takes two folders with a flits.csv"));
  }
  return differ ? kExitSystemFailed : kExitSuccess;
}

}  // namespace nocvp
