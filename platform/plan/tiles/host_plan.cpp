#include "platform/plan/tiles/host_plan.h"

#include <algorithm>
#include <fstream>
#include <map>
#include <set>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/tiles/tile_table.h"

namespace nocvp {
namespace {

constexpr std::uintmax_t kMostConsoleBytes = 64U << 20;
// The start-up code of picolibc and of our runtime has room for this many.
constexpr std::size_t kMostArguments = 62;
// sw/runtime starts here to fetch argv, so that a program without arguments loses no cycle.
constexpr const char* kEntryWithArguments = "_start_with_arguments";

std::string read_console_file(const std::filesystem::path& path, const std::string& key) {
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(path, error);
  if (error) {
    throw InputError(key, "{} {}; name a regular file, or give - for standard input", path.string(),
                     std::filesystem::exists(path, error) ? "is no regular file" : "is not there");
  }
  if (bytes > kMostConsoleBytes) {
    throw InputError(key, "{} is over the limit of 64 MiB; shorten it", path.string());
  }
  std::string text(bytes, '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(text.data(), static_cast<std::streamsize>(bytes))) {
    throw InputError(key, "{} cannot be read; check its permissions", path.string());
  }
  return text;
}

class HostPlanner {
 public:
  explicit HostPlanner(const HostSetup& setup)
      : setup_(setup), config_(setup.config), tiles_(config_.tiles, setup.firmware.size()) {}

  HostPlan plan() {
    HostPlan host;
    host.pes.resize(setup_.firmware.size());
    std::map<std::pair<const TileSettings*, std::string>, std::shared_ptr<const HostPlan::Pe>>
        kinds;
    bool has_semihosting = false;
    for (const NodeId node : setup_.pe_nodes) {
      const std::string lack = why_no_semihosting(node);
      has_semihosting = has_semihosting || lack.empty();
      std::shared_ptr<const HostPlan::Pe>& pe = kinds[{&tiles_[node], lack}];
      if (!pe) {
        pe = std::make_shared<const HostPlan::Pe>(plan_pe(tiles_[node], lack));
      }
      host.pes[raw(node)] = pe;
      if (!pe->arguments_key.empty()) {
        start_with_arguments(setup_.firmware[raw(node)]);
      }
    }
    if (std::error_code error; has_semihosting && !config_.host.folder.empty() &&
                               !std::filesystem::is_directory(config_.host.folder, error)) {
      throw InputError(config_.where("pe.host_files"), "{} is no folder; make it, or name another",
                       config_.host.folder.string());
    }
    setup_.warnings.insert(setup_.warnings.end(), warnings_.begin(), warnings_.end());
    return host;
  }

 private:
  // Returns the words that follow "has no effect" in a warning, or nothing.
  [[nodiscard]] std::string why_no_semihosting(NodeId node) const {
    if (std::binary_search(setup_.kernel_nodes.begin(), setup_.kernel_nodes.end(), node)) {
      return "on the kernel's PEs, whose tasks cannot use semihosting";
    }
    const InstructionSet& isa = *setup_.isas[raw(node)];
    return isa.elf_machine == EM_MIPS ? fmt::format("on {}, which has no semihosting", isa.name)
                                      : "";
  }

  HostPlan::Pe plan_pe(const TileSettings& tile, const std::string& lack) {
    HostPlan::Pe pe;
    const bool has_own = tile.has("arguments");
    const std::vector<std::string>& arguments = has_own ? tile.arguments : config_.host.arguments;
    const std::string key = has_own ? tile.where("arguments") : config_.where("pe.arguments");
    if (!arguments.empty() && lack.empty()) {
      check_arguments(arguments, key);
      pe.command_line = fmt::format("{}", fmt::join(arguments, " "));
      pe.arguments_key = key;
    } else if (!arguments.empty()) {
      warnings_.insert(fmt::format("{} has no effect {}", key, lack));
    }
    if (!config_.host.folder.empty() && !lack.empty()) {
      warnings_.insert(fmt::format("{} has no effect {}", config_.where("pe.host_files"), lack));
    }
    if (tile.has("console_input")) {
      plan_console(tile.console_input, tile.where("console_input"), pe);
    } else {
      plan_console(config_.host.console_input, config_.where("pe.console_input"), pe);
    }
    return pe;
  }

  void check_arguments(const std::vector<std::string>& arguments, const std::string& key) {
    for (const std::string& argument : arguments) {
      if (argument.empty() || argument.find_first_of({' ', '\0'}) != std::string::npos) {
        warnings_.insert(fmt::format(
            "{}: {} will not arrive as one argument, since semihosting passes one line that the "
            "program splits at spaces",
            key, in_quotes(argument)));
      }
    }
    if (arguments.size() > kMostArguments) {
      warnings_.insert(
          fmt::format("{}: picolibc and the runtime take only the first {} of these {}", key,
                      kMostArguments, arguments.size()));
    }
  }

  void plan_console(const std::filesystem::path& path, const std::string& key, HostPlan::Pe& pe) {
    if (path.empty()) {
      return;
    }
    pe.console_key = key;
    if (path == kStandardInput) {
      if (config_.file == kStandardInput || config_.file == "/dev/stdin") {
        throw InputError(key, "standard input holds the configuration; put one of them in a file");
      }
      return;
    }
    std::shared_ptr<const std::string>& bytes = console_files_[path];
    if (!bytes) {
      bytes = std::make_shared<const std::string>(read_console_file(path, key));
      setup_.input_files.push_back(path);
    }
    pe.console_file = bytes;
  }

  void start_with_arguments(std::shared_ptr<const Firmware>& firmware) {
    std::shared_ptr<const Firmware>& changed = with_arguments_[firmware];
    if (!changed) {
      changed = firmware;
      const auto address_of = [&](const char* name) -> std::optional<std::uint32_t> {
        for (const Firmware::Symbol& symbol : firmware->code_symbols) {
          if (symbol.name == name) {
            return symbol.range.base;
          }
        }
        return std::nullopt;
      };
      if (const std::optional<std::uint32_t> entry = address_of(kEntryWithArguments);
          entry && address_of("_start") == firmware->program.entry) {
        auto copy = std::make_shared<Firmware>(*firmware);
        copy->program.entry = *entry;
        changed = std::move(copy);
      }
    }
    firmware = changed;
  }

  const HostSetup& setup_;
  const Config& config_;
  TileTable tiles_;
  std::set<std::string> warnings_;
  std::map<std::filesystem::path, std::shared_ptr<const std::string>> console_files_;
  std::map<std::shared_ptr<const Firmware>, std::shared_ptr<const Firmware>> with_arguments_;
};

}  // namespace

void HostPlan::refuse_standard_input(const char* reader) const {
  for (const std::shared_ptr<const Pe>& pe : pes) {
    if (pe && pe->reads_standard_input()) {
      throw InputError(pe->console_key, "{} cannot share standard input; name a file in place of -",
                       reader);
    }
  }
}

HostPlan plan_host(const HostSetup& setup) {
  return setup.pe_nodes.empty() ? HostPlan{} : HostPlanner(setup).plan();
}

}  // namespace nocvp
