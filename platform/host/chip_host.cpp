#include "platform/host/chip_host.h"

#include <algorithm>
#include <cerrno>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostHostWarnings = 10;

}  // namespace

ChipHost::ChipHost(Chip& chip, Setup setup) : chip_(chip), setup_(std::move(setup)) {
  const RunPlan& plan = chip.plan();
  if (!plan.config.host.folder.empty()) {
    folder_.emplace(plan.config.host.folder, setup_.results);
  }
  for (const NodeId node : plan.pe_nodes) {
    chip.tile(node).pe()->connect(pes_.emplace_back(*this, node, *plan.host->pes[raw(node)]));
  }
}

void ChipHost::check_results_folder(const Config& config, const std::filesystem::path& results) {
  if (std::error_code error; std::filesystem::equivalent(config.host.folder, results, error)) {
    throw InputError(config.where("pe.host_files"),
                     "this is also the folder of the results, which firmware could overwrite; "
                     "choose another --out");
  }
}

bool ChipHost::takes_standard_input() const {
  return std::any_of(pes_.begin(), pes_.end(),
                     [](const OfPe& pe) { return pe.plan.reads_standard_input(); });
}

bool ChipHost::read_standard_input(int patience_ms) {
  constexpr std::size_t kReadAheadBytes = 4096;
  if (patience_ms == 0 && standard_input_.bytes().size() > most_taken_ + kReadAheadBytes) {
    return true;
  }
  const bool has_news = standard_input_.read_more(patience_ms);
  if (!has_news && patience_ms != 0 && setup_.show_prompts) {
    setup_.show_prompts();
  }
  return has_news;
}

std::vector<std::string> ChipHost::warnings() const {
  std::map<std::string, NodeId> causes = warnings_;
  bool has_failed = false;
  for (const OfPe& pe : pes_) {
    const std::optional<HaltEvent>& halt = chip_.processor(pe.node).halt();
    has_failed = has_failed || (halt && halt->failed());
    for (const auto& [file, name] : pe.written_files) {
      if (halt && !file.expired()) {
        causes.emplace(fmt::format("ended with {} open for writing, so the file lacks what was "
                                   "still in a buffer; close it first",
                                   in_quotes(name)),
                       pe.node);
      }
    }
  }
  std::vector<std::string> lines;
  lines.reserve(causes.size());
  for (const auto& [text, node] : causes) {
    lines.push_back(fmt::format("PE {} {}", raw(node), text));
  }
  if (lines.size() > kMostHostWarnings) {
    lines.resize(kMostHostWarnings);
    lines.emplace_back("the PEs gave cause for more such warnings");
  }
  // A failure ends the run, perhaps before the PEs have come to use a key.
  if (!has_failed) {
    const std::vector<std::string> unused = unused_key_warnings();
    lines.insert(lines.end(), unused.begin(), unused.end());
  }
  return lines;
}

std::vector<std::string> ChipHost::unused_key_warnings() const {
  // A key has had its effect if one of the PEs that it is for has used it.
  std::map<std::string, bool> is_used;
  for (const OfPe& pe : pes_) {
    if (!pe.plan.arguments_key.empty()) {
      is_used[pe.plan.arguments_key +
              " had no effect, since no PE asked for its arguments; link with the runtime and keep "
              "the symbols, or with picolibc's --crt0=semihost"] |= pe.has_asked_for_arguments;
    }
    if (!pe.plan.console_key.empty()) {
      is_used[pe.plan.console_key + " had no effect, since no PE read its console"] |=
          pe.has_listened;
    }
  }
  std::vector<std::string> lines;
  for (const auto& [warning, has_effect] : is_used) {
    lines.insert(lines.end(), has_effect ? 0 : 1, warning);
  }
  return lines;
}

std::string_view ChipHost::OfPe::waiting() const {
  if (plan.console_key.empty()) {
    return {};
  }
  return std::string_view(plan.console_file ? *plan.console_file : host_.standard_input_.bytes())
      .substr(taken_);
}

void ChipHost::OfPe::take(std::size_t bytes) {
  taken_ += bytes;
  if (plan.reads_standard_input()) {
    host_.most_taken_ = std::max(host_.most_taken_, taken_);
  }
}

bool ChipHost::OfPe::wait_for_more() {
  constexpr int kPatienceMs = 50;
  const std::atomic<bool>* const interrupt = host_.setup_.interrupt;
  while (plan.reads_standard_input() && waiting().empty() && !host_.standard_input_.has_ended() &&
         (interrupt == nullptr || !*interrupt)) {
    host_.read_standard_input(kPatienceMs);
  }
  return !waiting().empty();
}

void ChipHost::OfPe::note_listener() {
  if (!std::exchange(has_listened, true) && plan.reads_standard_input()) {
    host_.standard_input_.start();
    host_.listeners_.push_back(node);
    if (host_.setup_.journal != nullptr && !host_.standard_input_.has_ended()) {
      host_.setup_.journal->spoil(
          "a PE reads from a terminal or a pipe; give pe.console_input a file");
    }
  }
}

HostFolder::Outcome ChipHost::OfPe::in_folder(
    const std::string& action, const std::function<HostFolder::Outcome(HostFolder&)>& call) {
  if (!host_.folder_) {
    warn(fmt::format("could not {}: it can reach no file until pe.host_files names a folder",
                     action));
    return {ENOENT};
  }
  const auto make_call = [&, &folder = *host_.folder_] { return call(folder); };
  HostJournal* const journal = host_.setup_.journal;
  HostFolder::Outcome outcome = journal != nullptr ? journal->pass(action, make_call) : make_call();
  if (outcome.refusal != nullptr) {
    warn(fmt::format("could not {}: {}", action, outcome.refusal));
  }
  return outcome;
}

HostSystem::Opened ChipHost::OfPe::open(const std::string& name, FileMode mode) {
  const HostFolder::Outcome outcome = in_folder(
      "open " + in_quotes(name), [&](HostFolder& folder) { return folder.open(name, mode); });
  if (outcome.file && mode.writes) {
    // The host gives a removed file's number to a new one, so the number alone does not tell.
    const std::string base_name = name.substr(name.rfind('/') + 1);
    const Writer first =
        host_.first_writers_.emplace(std::pair(outcome.id, base_name), Writer{node, mode.appends})
            .first->second;
    if (first.node != node && !(first.appends && mode.appends)) {
      warn(fmt::format(
          "opened {} for writing, as another PE did, so one may overwrite what the other wrote; "
          "give each a file of its own, or let all append",
          in_quotes(name)));
    }
    // Others hold the file too, so this handle counts its owners apart.
    const std::shared_ptr<HostFile> handle(
        std::make_shared<std::shared_ptr<HostFile>>(outcome.file), outcome.file.get());
    written_files.erase(std::remove_if(written_files.begin(), written_files.end(),
                                       [](const auto& each) { return each.first.expired(); }),
                        written_files.end());
    written_files.emplace_back(handle, name);
    return {handle, outcome.error};
  }
  return {outcome.file, outcome.error};
}

int ChipHost::OfPe::remove(const std::string& name) {
  return in_folder("remove " + in_quotes(name),
                   [&](const HostFolder& folder) { return folder.remove(name); })
      .error;
}

int ChipHost::OfPe::rename(const std::string& from, const std::string& to) {
  return in_folder(fmt::format("rename {} to {}", in_quotes(from), in_quotes(to)),
                   [&](const HostFolder& folder) { return folder.rename(from, to); })
      .error;
}

std::string ChipHost::OfPe::temporary_name(unsigned number) const {
  return fmt::format("pe-{}-{}.tmp", raw(node), number);
}

std::optional<std::string> ChipHost::OfPe::command_line(std::uint64_t room_bytes) {
  has_asked_for_arguments = true;
  if (plan.command_line.size() < room_bytes) {
    return plan.command_line;
  }
  if (!plan.arguments_key.empty()) {
    warn(fmt::format("got no arguments: it has room for {} bytes, and {} needs {}; shorten them",
                     room_bytes, plan.arguments_key, plan.command_line.size() + 1));
  }
  return std::nullopt;
}

AddressRange ChipHost::OfPe::free_ram() const {
  const RunPlan& run = host_.chip_.plan();
  const AddressRange ram = run.cores[raw(node)].ram();
  const std::uint32_t end = run.firmware[raw(node)]->memory_end;
  const std::uint32_t used = ram.contains(end - 1) ? (end - ram.base + 15) / 16 * 16 : 0;
  return {ram.base + used, ram.bytes - used};
}

// One more than the most is kept, to tell that there were more.
void ChipHost::OfPe::warn(const std::string& text) {
  std::map<std::string, NodeId>& warnings = host_.warnings_;
  NodeId& lowest = warnings.emplace(text, node).first->second;
  lowest = std::min(lowest, node);
  if (warnings.size() > kMostHostWarnings + 1) {
    warnings.erase(std::prev(warnings.end()));
  }
}

}  // namespace nocvp
