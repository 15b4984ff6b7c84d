#include "platform/input/dwarf/debug_info.h"

#include <dwarf.h>
#include <elfutils/libdw.h>

#include <algorithm>
#include <cstdlib>

namespace nocvp {
namespace {

// A damaged file may nest its entries without end.
constexpr unsigned kDeepestDwarfScope = 200;

std::string_view entry_name(Dwarf_Die& entry) {
  const char* const name = dwarf_diename(&entry);
  return name == nullptr ? "" : name;
}

std::optional<Dwarf_Word> entry_number(Dwarf_Die& entry, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Word value = 0;
  return dwarf_formudata(dwarf_attr(&entry, name, &attribute), &value) == 0 ? std::optional(value)
                                                                            : std::nullopt;
}

std::vector<Dwarf_Die> entry_children(Dwarf_Die& parent) {
  std::vector<Dwarf_Die> children;
  Dwarf_Die child;
  for (int end = dwarf_child(&parent, &child); end == 0; end = dwarf_siblingof(&child, &child)) {
    children.push_back(child);
  }
  return children;
}

std::string whole_source_path(Dwarf_Die& unit, const char* file) {
  Dwarf_Attribute attribute;
  const char* const folder = dwarf_formstring(dwarf_attr(&unit, DW_AT_comp_dir, &attribute));
  return file == nullptr ? ""
                         : (std::filesystem::path(folder == nullptr ? "" : folder) / file)
                               .lexically_normal()
                               .string();
}

// Appends the functions below `scope` that hold the address, the outermost first.
void append_function_entries(Dwarf_Die& scope, std::uint32_t address, unsigned depth,
                             std::vector<Dwarf_Die>& functions) {
  if (depth == kDeepestDwarfScope) {
    return;
  }
  const std::size_t count = functions.size();
  for (Dwarf_Die& child : entry_children(scope)) {
    const int tag = dwarf_tag(&child);
    if (tag != DW_TAG_namespace && dwarf_haspc(&child, address) != 1) {
      continue;
    }
    if (tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine) {
      functions.push_back(child);
    }
    append_function_entries(child, address, depth + 1, functions);
    if (functions.size() != count) {
      return;
    }
  }
}

SourceLine line_of_inlined_call(Dwarf_Die& unit, Dwarf_Die& call) {
  Dwarf_Files* files = nullptr;
  const std::optional<Dwarf_Word> file = entry_number(call, DW_AT_call_file);
  if (!file || dwarf_getsrcfiles(&unit, &files, nullptr) != 0) {
    return {};
  }
  return {whole_source_path(unit, dwarf_filesrc(files, *file, nullptr, nullptr)),
          static_cast<unsigned>(entry_number(call, DW_AT_call_line).value_or(0))};
}

std::optional<std::int32_t> offset_of_saved_register(Dwarf_Frame* frame, int number) {
  std::array<Dwarf_Op, 3> room{};
  Dwarf_Op* steps = nullptr;
  std::size_t count = 0;
  if (dwarf_frame_register(frame, number, room.data(), &steps, &count) != 0 || count != 2 ||
      steps[0].atom != DW_OP_call_frame_cfa || steps[1].atom != DW_OP_plus_uconst) {
    return std::nullopt;
  }
  return static_cast<std::int32_t>(steps[1].number);
}

std::optional<FrameRule> rule_in_call_frames(Dwarf_CFI* table, std::uint32_t address) {
  Dwarf_Frame* frame = nullptr;
  if (table == nullptr || dwarf_cfi_addrframe(table, address, &frame) != 0) {
    return std::nullopt;
  }
  const std::unique_ptr<void, void (*)(void*)> owner(frame, std::free);
  Dwarf_Op* top = nullptr;
  std::size_t count = 0;
  if (dwarf_frame_cfa(frame, &top, &count) != 0 || count != 1 || top->atom != DW_OP_bregx ||
      top->number >= kGeneralRegisters) {
    return std::nullopt;
  }
  FrameRule rule{static_cast<unsigned>(top->number), static_cast<std::int32_t>(top->number2)};
  for (unsigned number = 0; number < kGeneralRegisters; ++number) {
    rule.saved_at[number] = offset_of_saved_register(frame, static_cast<int>(number));
  }
  return rule;
}

}  // namespace

struct DebugInfo::Sections {
  struct UnitRange {
    Dwarf_Addr start;
    Dwarf_Addr end;
    std::size_t unit;
  };

  explicit Sections(Elf* elf)
      : dwarf(elf == nullptr ? nullptr : dwarf_begin_elf(elf, DWARF_C_READ, nullptr), dwarf_end),
        eh_frame(elf == nullptr ? nullptr : dwarf_getcfi_elf(elf), dwarf_cfi_end) {
    // The units' own ranges are used, because Clang writes no .debug_aranges.
    Dwarf_Die unit;
    for (Dwarf_CU* at = nullptr;
         dwarf_get_units(dwarf.get(), at, &at, nullptr, nullptr, &unit, nullptr) == 0;) {
      if (unit.addr == nullptr) {
        continue;
      }
      Dwarf_Addr base = 0;
      UnitRange range{0, 0, units.size()};
      for (std::ptrdiff_t next = 0;
           (next = dwarf_ranges(&unit, next, &base, &range.start, &range.end)) > 0;) {
        ranges.push_back(range);
      }
      units.push_back(unit);
    }
    // The linker moves the code that it drops to address 0, so the highest start must win.
    std::stable_sort(ranges.begin(), ranges.end(),
                     [](const auto& left, const auto& right) { return left.start > right.start; });
  }

  Dwarf_Die* unit_at(std::uint32_t address) {
    const auto found = std::find_if(ranges.begin(), ranges.end(), [&](const UnitRange& range) {
      return range.start <= address && address < range.end;
    });
    return found == ranges.end() ? nullptr : &units[found->unit];
  }

  std::unique_ptr<Dwarf, int (*)(Dwarf*)> dwarf;
  std::unique_ptr<Dwarf_CFI, int (*)(Dwarf_CFI*)> eh_frame;
  std::vector<Dwarf_Die> units;
  std::vector<UnitRange> ranges;
};

DebugInfo::DebugInfo(const std::filesystem::path& file) : image_(file) {}

DebugInfo::~DebugInfo() = default;

DebugInfo::Sections& DebugInfo::sections() {
  if (!sections_) {
    sections_ = std::make_unique<Sections>(image_.elf());
  }
  return *sections_;
}

SourceLine DebugInfo::line_at(std::uint32_t address) {
  Dwarf_Die* const unit = sections().unit_at(address);
  Dwarf_Line* const row = unit == nullptr ? nullptr : dwarf_getsrc_die(unit, address);
  int line = 0;
  if (row == nullptr || dwarf_lineno(row, &line) != 0) {
    return {};
  }
  return {whole_source_path(*unit, dwarf_linesrc(row, nullptr, nullptr)),
          static_cast<unsigned>(line)};
}

std::vector<SourceFrame> DebugInfo::frames_at(std::uint32_t address) {
  std::vector<SourceFrame> frames{{"", line_at(address)}};
  if (Dwarf_Die* const unit = sections().unit_at(address)) {
    std::vector<Dwarf_Die> functions;
    append_function_entries(*unit, address, 0, functions);
    for (std::size_t depth = functions.size(); depth-- > 0;) {
      frames.back().function = entry_name(functions[depth]);
      if (depth != 0) {
        frames.push_back({"", line_of_inlined_call(*unit, functions[depth])});
      }
    }
  }
  // The symbol is surer, since an assembler's DWARF has the sizes from before the linker shortened
  // the code. Only a name of C++ reads better in DWARF.
  if (const ElfImage::Symbol* const symbol = image_.function_at(address);
      symbol != nullptr && (frames.back().function.empty() || symbol->name.substr(0, 2) != "_Z")) {
    frames.back().function = symbol->name.substr(0, symbol->name.find('.'));
  }
  return frames;
}

std::optional<FrameRule> DebugInfo::frame_rule_at(std::uint32_t address) {
  const std::optional<FrameRule> rule =
      rule_in_call_frames(dwarf_getcfi(sections().dwarf.get()), address);
  return rule ? rule : rule_in_call_frames(sections().eh_frame.get(), address);
}

std::optional<std::uint32_t> DebugInfo::member_offset(std::string_view structure,
                                                      std::string_view member) {
  for (Dwarf_Die& unit : sections().units) {
    for (Dwarf_Die& type : entry_children(unit)) {
      if (dwarf_tag(&type) != DW_TAG_structure_type || entry_name(type) != structure) {
        continue;
      }
      for (Dwarf_Die& field : entry_children(type)) {
        if (entry_name(field) == member) {
          return entry_number(field, DW_AT_data_member_location);
        }
      }
    }
  }
  return std::nullopt;
}

}  // namespace nocvp
