#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platform/input/dwarf/elf_image.h"
#include "platform/input/dwarf/frame_rule.h"

namespace nocvp {

struct SourceLine {
  std::string file;  // the whole path, or empty if it is not known
  unsigned line = 0;
};

struct SourceFrame {
  std::string function;
  SourceLine place;
};

// Answers questions from an ELF's DWARF, which it opens at the first one. Where that is missing or
// damaged, the answer is empty.
class DebugInfo {
 public:
  explicit DebugInfo(const std::filesystem::path& file);
  ~DebugInfo();

  [[nodiscard]] const ElfImage& image() const { return image_; }

  SourceLine line_at(std::uint32_t address);
  // Returns the functions that an instruction belongs to: the inlined ones from the innermost on,
  // and then the one that holds them. There is always one, though it may have no name.
  std::vector<SourceFrame> frames_at(std::uint32_t address);
  // Reads .debug_frame, or else .eh_frame.
  std::optional<FrameRule> frame_rule_at(std::uint32_t address);
  std::optional<std::uint32_t> member_offset(std::string_view structure, std::string_view member);

 private:
  struct Sections;

  Sections& sections();

  ElfImage image_;
  std::unique_ptr<Sections> sections_;
};

}  // namespace nocvp
