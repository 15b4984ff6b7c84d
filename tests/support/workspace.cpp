#include "tests/support/workspace.h"

#include <fmt/format.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace nocvp::test {
namespace {

Words cells_of(const std::string& line) {
  Words cells(1);
  bool is_quoted = false;
  for (std::size_t index = 0; index < line.size(); ++index) {
    if (line[index] == '"') {
      is_quoted = !is_quoted;
      cells.back().append(is_quoted && index > 0 && line[index - 1] == '"' ? 1 : 0, '"');
    } else if (line[index] == ',' && !is_quoted) {
      cells.emplace_back();
    } else {
      cells.back() += line[index];
    }
  }
  return cells;
}

}  // namespace

std::vector<Row> read_table(const std::filesystem::path& path) {
  std::istringstream text(read_file(path));
  std::string line;
  std::getline(text, line);
  const Words columns = cells_of(line);
  std::vector<Row> rows;
  while (std::getline(text, line)) {
    const Words cells = cells_of(line);
    Row& row = rows.emplace_back();
    for (std::size_t index = 0; index < cells.size(); ++index) {
      row[columns.at(index)] = cells[index];
    }
  }
  return rows;
}

std::string nocvp_program() { return NOCVP_BUILD_DIR "/nocvp"; }

std::string extended_program() { return NOCVP_BUILD_DIR "/tests/nocvp_with_example"; }

std::string source_file(const std::string& relative) { return NOCVP_SOURCE_DIR "/" + relative; }

std::string firmware(const std::string& name) {
  const std::string application = NOCVP_BUILD_DIR "/sw/" + name + ".elf";
  return std::filesystem::exists(application) ? application
                                              : NOCVP_BUILD_DIR "/tests/" + name + ".elf";
}

Words set(const Words& assignments) {
  Words flags;
  for (const std::string& assignment : assignments) {
    flags.insert(flags.end(), {"--set", assignment});
  }
  return flags;
}

Words mpirun() {
  return {NOCVP_MPIRUN, "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader"};
}

nlohmann::json Simulation::results() const {
  nlohmann::json kept = summary;
  kept.erase("host");
  kept.erase("config");
  return kept;
}

Workspace::Workspace(Words command) : command_(std::move(command)) {
  std::string name = std::filesystem::temp_directory_path() / "nocvp-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw std::runtime_error("cannot make " + name);
  }
  path_ = name;
}

Workspace::~Workspace() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Workspace::write(const std::string& name, const std::string& content) {
  std::filesystem::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

ProcessResult Workspace::nocvp(const Words& arguments) {
  return run_process(command_ + arguments, path_);
}

Simulation Workspace::simulate(const Words& arguments) {
  const std::filesystem::path folder = path_ / fmt::format("run-{}", files_++);
  const ProcessResult process = nocvp(Words{"run", "--out", folder} + arguments);
  if (!std::filesystem::exists(folder / "summary.json")) {
    throw std::runtime_error(fmt::format("nocvp ended with {}: {}", process.status, process.err));
  }
  return {process, folder, nlohmann::json::parse(read_file(folder / "summary.json"))};
}

Simulation Workspace::replay(const std::string& rows, const Words& arguments) {
  const std::string trace =
      write(fmt::format("trace-{}.csv", files_++), "cycle,src,dst,flits\n" + rows);
  return simulate(set({"traffic.trace=" + trace}) + arguments);
}

std::string Workspace::compile(const Words& arguments) {
  std::string elf = path_ / fmt::format("program-{}.elf", files_++);
  const ProcessResult gcc = run_process(
      Words{NOCVP_RISCV_GCC, "-march=rv32imac", "-misa-spec=2.2", "-mabi=ilp32", "-o", elf} +
          arguments,
      path_);
  if (gcc.status != 0) {
    throw std::runtime_error(gcc.err);
  }
  return elf;
}

std::string Workspace::assemble(const std::string& code, const Words& flags) {
  const std::string source = write(fmt::format("program-{}.s", files_++),
                                   ".option norelax\n.globl _start\n_start:\n" + code + "\n");
  return compile(Words{"-nostdlib", "-Wl,-N,-Ttext=0x80000000", source} + flags);
}

}  // namespace nocvp::test
