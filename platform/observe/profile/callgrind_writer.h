#pragma once

#include <map>
#include <string>
#include <unordered_map>

#include "platform/input/dwarf/debug_info.h"
#include "platform/io/output_folder.h"
#include "platform/observe/profile/pe_profile.h"

namespace nocvp {

// Writes profiles in the format of Valgrind's Callgrind. It looks each source line up once for all
// PEs.
class CallgrindWriter {
 public:
  CallgrindWriter(const CodeNames& names, const OutputFolder& folder)
      : names_(names), folder_(folder) {}

  // `rows` are those of the profile's costs.
  void write(PeProfile& profile, const std::vector<CodeCosts::Row>& rows);

 private:
  struct Source {
    explicit Source(const std::filesystem::path& elf) : info(elf) {}

    DebugInfo info;
    std::unordered_map<std::uint32_t, SourceLine> lines;
    std::map<std::string, std::string> files_of_functions;
  };

  Source& source_at(NodeId node, CodeCosts::Place place);
  const SourceLine& line_at(NodeId node, CodeCosts::Place place);
  const SourceLine& line_of_call(NodeId node, CodeCosts::Place site);
  const std::string& file_of_function(NodeId node, CodeCosts::Place place, const std::string& name);
  std::string call_lines(PeProfile& profile, const CallGraph::Call& call);
  std::string escaped(const std::string& name);

  const CodeNames& names_;
  const OutputFolder& folder_;
  std::map<const Firmware*, Source> sources_;
  std::map<std::string, std::size_t> numbers_;
};

}  // namespace nocvp
