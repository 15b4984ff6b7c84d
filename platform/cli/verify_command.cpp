#include <unistd.h>

#include <thread>

#include "platform/cli/command.h"
#include "platform/cli/run_report.h"
#include "platform/io/input_warnings.h"
#include "platform/io/plain_text.h"
#include "platform/tools/verify/verification.h"

namespace nocvp {
namespace {

void print_ranges(const Json& summary) {
  for (const auto& [member, label] :
       {std::pair{"latency_cycles", "latency"}, {"occupancy", "occupancy"}}) {
    if (summary.contains(member)) {
      print_row(label, fmt::format("{} to {}{}", summary[member]["least"].dump(),
                                   summary[member]["most"].dump(), *label == 'l' ? " cycles" : ""));
    }
  }
  unsigned pe = 0;
  for (const Json& range : summary.value("pe_utilisation", Json::array())) {
    print_row(
        fmt::format("PE {} busy", pe++).c_str(),
        fmt::format("{:.3f} to {:.3f}", range["least"].get<double>(), range["most"].get<double>()));
  }
}

// A proof for short packets says nothing of the longer ones that the file's own traffic has.
void warn_of_other_lengths(const Config& config) {
  const std::vector<std::uint64_t>& lengths = config.verify.packet_flits;
  const unsigned longest = config.traffic.longest_packet_flits();
  const bool is_given =
      config.origins.count("traffic.packet_flits") != 0 || longest != TrafficConfig{}.packet_flits;
  if (is_given && config.origins.count("verify.packet_flits") == 0 &&
      longest > *std::max_element(lengths.begin(), lengths.end())) {
    print_lines("warning: ",
                {fmt::format("the verdict is for packets of {} flits, and the section traffic, "
                             "which verify does not read, has {}; add that to verify.packet_flits",
                             fmt::join(lengths, " or "), longest)});
  }
}

void print_verdict(const Verdict& verdict, const std::filesystem::path& folder) {
  constexpr std::size_t kMostPrintedLines = 60;
  const Json& summary = verdict.summary;
  const bool is_violated = summary["verdict"] == "violated";
  print_row("verdict", summary["verdict"].get<std::string>() +
                           (is_violated ? ": " + summary["property"].get<std::string>() : ""));
  if (summary["verdict"] == "proved") {
    print_row(
        "holds",
        fmt::format("{}", fmt::join(summary["properties"].get<std::vector<std::string>>(), "; ")));
  }
  print_row("bounds", summary["bounds"]);
  print_row("explored",
            fmt::format("{} states and {} transitions, in {:.1f} s", summary["states"].dump(),
                        summary["transitions"].dump(), summary["host"]["seconds"].get<double>()));
  print_ranges(summary);
  if (verdict.example) {
    const std::vector<std::string>& lines = verdict.example->story.lines;
    const std::string files = (folder / verdict.example->name).string();
    print_row(is_violated ? "in words" : "worst case", files + ".txt");
    print_row("replay", fmt::format("nocvp run {} --vcd --out {}", shell_word(files + ".yaml"),
                                    shell_word((folder / "replay").string())));
    for (std::size_t line = lines.size() - std::min(lines.size(), kMostPrintedLines);
         is_violated && line < lines.size(); ++line) {
      fmt::print("  {}\n", lines[line]);
    }
  }
  if (summary.contains("reason")) {
    fmt::print("{}{}\n",
               summary.contains("cycle") ? fmt::format("In cycle {}: ", summary["cycle"].dump())
                                         : "No proof: ",
               summary["reason"].get<std::string>());
  }
}

}  // namespace

int replay_block_command(const Config& config, const std::filesystem::path& out) {
  const auto [story, wrong] = replay_block(config, OutputFolder(out, {config.file}));
  fmt::print("{}\n", fmt::join(story.lines, "\n"));
  print_row("waveform", (out / "waves.vcd").string());
  if (!wrong.empty()) {
    print_lines("", {wrong});
  }
  return wrong.empty() ? kExitSuccess : kExitSystemFailed;
}

int verify_command(const Command& command, const Arguments& arguments) {
  ConfigFlags flags;
  std::string threads = std::to_string(std::clamp(std::thread::hardware_concurrency(), 1U, 16U));
  flags.options.add_options()("jobs,j", boost::program_options::value(&threads)->value_name("N"),
                              "threads; by default one for each core");
  if (!flags.parse(command, arguments)) {
    return kExitSuccess;
  }
  leave_out_hardware(arguments.hardware);
  const Config config = settled_for_verify(flags.load(arguments));
  std::vector<std::unique_ptr<Subject>> subjects(
      std::clamp<std::uint64_t>(read_whole_flag("-j", threads), 1, 256));
  const InputWarnings of_files;
  std::generate(subjects.begin(), subjects.end(), [&] { return make_subject(config); });
  print_lines("warning: ", config.import_notes);
  print_lines("warning: ", of_files.lines());
  warn_of_other_lengths(config);
  elaborate_subjects();
  Explorer explorer(std::move(subjects));
  const OutputFolder folder(flags.out, {config.file});
  const bool is_terminal = isatty(STDERR_FILENO) != 0;
  double shown_seconds = 0;
  const Verdict verdict =
      verify(config, explorer,
             {&catch_interrupts(), [&](const StateGraph& graph, double seconds) {
                if (seconds - shown_seconds > (is_terminal ? 0.5 : 10)) {
                  shown_seconds = seconds;
                  fmt::print(stderr, "{}{} states, {} still to expand, {} MiB, {:.0f} s{}",
                             is_terminal ? "\x1b[K" : "nocvp: ", graph.size(),
                             graph.size() - graph.closed(), graph.bytes() >> 20, seconds,
                             is_terminal ? '\r' : '\n');
                }
              }});
  fmt::print(stderr, "{}", is_terminal ? "\x1b[K" : "");
  write_verdict(folder, config, explorer.graph(), verdict);
  print_verdict(verdict, folder.path());
  if (verdict.summary.value("reason", "") == "it was interrupted") {
    return kExitInterrupted;
  }
  return verdict.summary["verdict"] == "proved" ? kExitSuccess : kExitSystemFailed;
}

}  // namespace nocvp
