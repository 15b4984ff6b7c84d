#pragma once

#include <cstdint>
#include <map>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace nocvp::test {

// A row of a CSV file, by column name.
struct Row : std::map<std::string, std::string> {
  [[nodiscard]] std::uint64_t number(const std::string& column) const {
    return std::stoull(at(column));
  }
  [[nodiscard]] double real(const std::string& column) const { return std::stod(at(column)); }
};

std::vector<Row> read_table(const std::filesystem::path& path);

std::string nocvp_program();
std::string source_file(const std::string& relative);
// The program that also has the example router and the recipes of docs/extending.md.
std::string extended_program();
// An application of sw/apps, or a program of tests/firmware.
std::string firmware(const std::string& name);
// The flags for KEY=VALUE settings.
Words set(const Words& assignments);
// The start of a command that runs on this machine, whoever the user and however few the cores.
Words mpirun();

struct Simulation : ProcessResult {
  std::filesystem::path folder;
  nlohmann::json summary;

  [[nodiscard]] std::string file(const std::string& name) const { return read_file(folder / name); }
  [[nodiscard]] std::vector<Row> table(const std::string& name) const {
    return read_table(folder / name);
  }
  // The summary without `host` and `config`.
  [[nodiscard]] nlohmann::json results() const;
};

// A temporary folder in which commands run.
class Workspace {
 public:
  Workspace() : Workspace(nocvp_program()) {}
  // Its commands run that program, which is built on nocvp.
  explicit Workspace(std::string program) : Workspace(Words{std::move(program)}) {}
  explicit Workspace(Words command);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  // Returns the file's whole path.
  std::string write(const std::string& name, const std::string& content);

  ProcessResult nocvp(const Words& arguments);
  // `nocvp run` into a new folder. Throws if that leaves no summary.
  Simulation simulate(const Words& arguments);
  // Replays rows of cycle,src,dst,flits.
  Simulation replay(const std::string& rows, const Words& arguments = {});

  // Both return the ELF's path. `assemble` puts `_start` at the start of the RAM.
  std::string compile(const Words& arguments);
  std::string assemble(const std::string& code, const Words& flags = {});

 private:
  Words command_;
  std::filesystem::path path_;
  unsigned files_ = 0;
};

}  // namespace nocvp::test
