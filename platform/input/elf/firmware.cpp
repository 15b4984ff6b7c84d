#include "platform/input/elf/firmware.h"

#include <gelf.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>

#include "platform/input/elf/elf_target.h"
#include "platform/io/errors.h"

namespace nocvp {
namespace {

std::optional<GElf_Shdr> header_of(Elf_Scn* section) {
  GElf_Shdr header{};
  return gelf_getshdr(section, &header) != nullptr ? std::optional(header) : std::nullopt;
}

// Returns a section's entries, or none unless the section is complete and of that type.
template <class Entry>
std::vector<Entry> entries_of(Elf_Scn* section, GElf_Word type,
                              Entry* (*get)(Elf_Data*, int, Entry*)) {
  const std::optional<GElf_Shdr> header = header_of(section);
  Elf_Data* const data =
      header && header->sh_type == type ? elf_getdata(section, nullptr) : nullptr;
  std::vector<Entry> entries;
  for (Entry entry{}; data != nullptr && data->d_buf != nullptr &&
                      get(data, static_cast<int>(entries.size()), &entry) != nullptr;) {
    entries.push_back(entry);
  }
  return entries;
}

class ElfReader {
 public:
  ElfReader(const std::filesystem::path& path, AddressRange ram, const InstructionSet& isa,
            std::vector<AddressRange> other_memories)
      : name_(path.string()), ram_(ram), other_memories_(std::move(other_memories)), isa_(isa) {
    read_file(path);
    elf_version(EV_CURRENT);
    elf_.reset(elf_memory(bytes_.data(), bytes_.size()));
  }

  Firmware read() {
    const GElf_Ehdr header = checked_header();
    Firmware firmware;
    firmware.file = name_;
    firmware.program.entry = header.e_entry;
    firmware.program.word_bytes = header.e_ident[EI_CLASS] == ELFCLASS64 ? 8 : 4;
    read_segments(header, firmware);
    if ((!ram_.contains(header.e_entry) &&
         !(isa_.fetches_beyond_ram() && is_in_other_memory(header.e_entry, 2))) ||
        header.e_entry % isa_.instruction_alignment != 0) {
      throw InputError(name_,
                       "the entry point {:#x} is not an instruction in RAM; link it for {:#x}",
                       header.e_entry, ram_.base);
    }
    for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf_.get(), section)) != nullptr;) {
      read_symbols(section, firmware);
      read_relocations(section, firmware);
    }
    return firmware;
  }

 private:
  void read_file(const std::filesystem::path& path) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    std::ifstream file;
    if (!error) {
      file.open(path, std::ios::binary);
    }
    if (!file.is_open()) {
      throw InputError(name_, "cannot open this firmware ({}); check the path",
                       error ? error.message() : std::strerror(errno));
    }
    bytes_.resize(SELFMAG);
    if (!file.read(bytes_.data(), SELFMAG) || std::memcmp(bytes_.data(), ELFMAG, SELFMAG) != 0) {
      throw InputError(name_, "this is not an ELF file; {}", isa_.build_advice);
    }
    bytes_.resize(size);
    file.read(bytes_.data() + SELFMAG, static_cast<std::streamsize>(size - SELFMAG));
  }

  void require_bytes(std::uint64_t offset, std::uint64_t count, const char* part) const {
    if (offset > bytes_.size() || count > bytes_.size() - offset) {
      throw InputError(
          name_, "the ELF file is cut short (truncated) within {}; copy or build it again", part);
    }
  }

  void check_machine(bool is_big_endian, Elf32_Half stored) const {
    const unsigned machine = is_big_endian ? __builtin_bswap16(stored) : stored;
    for (const InstructionSet& other : kInstructionSets) {
      if (other.elf_machine == machine && other.is_big_endian == is_big_endian &&
          (machine != isa_.elf_machine || is_big_endian != isa_.is_big_endian)) {
        throw InputError(
            name_, "this ELF is for {}, and the PE is {}; set pe.isa or pe.node_isa to {}, or {}",
            other.family, isa_.name, read_elf_target(name_).instruction_set().name,
            isa_.build_advice);
      }
    }
    if (machine != isa_.elf_machine || is_big_endian != isa_.is_big_endian) {
      throw InputError(name_, "this ELF is for another machine, not for {}; {}", isa_.family,
                       isa_.build_advice);
    }
  }

  void check_registers(const GElf_Ehdr& header) const {
    const riscv::Isa core = riscv::parse_isa(isa_.riscv_isa).value_or(riscv::ParsedIsa{}).isa;
    const unsigned bits = header.e_ident[EI_CLASS] == ELFCLASS64 ? 64 : 32;
    const unsigned float_abi =
        isa_.elf_machine == EM_RISCV ? header.e_flags & EF_RISCV_FLOAT_ABI : 0;
    const auto remedy = [&] {
      return isa_.elf_machine != EM_RISCV
                 ? std::string(isa_.build_advice)
                 : fmt::format("set pe.isa to {}, or {}",
                               read_elf_target(name_).instruction_set().name, isa_.build_advice);
    };
    if (bits != core.xlen) {
      throw InputError(name_, "this ELF is {}-bit, and the PE is {}-bit {}; {}", bits, core.xlen,
                       isa_.family, remedy());
    }
    if (float_abi == EF_RISCV_FLOAT_ABI_QUAD) {
      throw InputError(name_, "this ELF needs quad-precision registers; {}", isa_.build_advice);
    }
    if (float_abi != EF_RISCV_FLOAT_ABI_SOFT &&
        !core.has(float_abi == EF_RISCV_FLOAT_ABI_SINGLE ? riscv::Extension::kF
                                                         : riscv::Extension::kD)) {
      throw InputError(name_, "this ELF needs floating-point registers that {} lacks; {}",
                       isa_.name, remedy());
    }
  }

  [[nodiscard]] GElf_Ehdr checked_header() const {
    require_bytes(0, sizeof(Elf32_Ehdr), "its header");
    // e_machine has the same offset in 32-bit and 64-bit ELF headers.
    Elf32_Half machine = 0;
    std::memcpy(&machine, bytes_.data() + offsetof(Elf32_Ehdr, e_machine), sizeof machine);
    check_machine(bytes_[EI_DATA] == ELFDATA2MSB, machine);
    require_bytes(0, bytes_[EI_CLASS] == ELFCLASS64 ? sizeof(Elf64_Ehdr) : 0, "its header");
    GElf_Ehdr header{};
    if (gelf_getehdr(elf_.get(), &header) == nullptr) {
      throw InputError(name_, "this ELF is damaged; copy it again, or {}", isa_.build_advice);
    }
    check_registers(header);
    if (header.e_type != ET_EXEC) {
      throw InputError(name_, "this ELF is an object file or a library; link a static executable");
    }
    if (isa_.elf_machine == EM_MIPS && (header.e_flags & EF_MIPS_ARCH) != EF_MIPS_ARCH_1) {
      throw InputError(name_, "this ELF is for a later MIPS than MIPS I; {}", isa_.build_advice);
    }
    const auto size_of = [&](Elf_Type type, std::size_t count) {
      return gelf_fsize(elf_.get(), type, count, EV_CURRENT);
    };
    require_bytes(header.e_phoff, size_of(ELF_T_PHDR, header.e_phnum), "its program headers");
    require_bytes(header.e_shoff, size_of(ELF_T_SHDR, header.e_shnum), "its section headers");
    if ((header.e_phoff | header.e_shoff) % size_of(ELF_T_ADDR, 1) != 0) {
      throw InputError(name_,
                       "this ELF is damaged: its headers are not aligned; copy or build it again");
    }
    return header;
  }

  void read_segments(const GElf_Ehdr& header, Firmware& firmware) const {
    Program& program = firmware.program;
    GElf_Phdr segment{};
    for (int index = 0;
         index < header.e_phnum && gelf_getphdr(elf_.get(), index, &segment) != nullptr; ++index) {
      if (segment.p_type != PT_LOAD || segment.p_memsz == 0) {
        continue;
      }
      require_bytes(segment.p_offset, segment.p_filesz, "a segment");
      drop_headers_below_ram(segment);
      if (!ram_.contains(segment.p_paddr) && segment.p_filesz == segment.p_memsz &&
          holds_only_metadata(segment.p_offset, segment.p_filesz)) {
        continue;
      }
      const std::uint64_t bytes = std::max(segment.p_filesz, segment.p_memsz);
      require_in_ram(segment.p_paddr,
                     segment.p_paddr == segment.p_vaddr ? bytes : segment.p_filesz);
      require_in_ram(segment.p_vaddr, bytes);
      if (ram_.contains(segment.p_vaddr)) {
        firmware.memory_end = std::max<std::uint64_t>(firmware.memory_end, segment.p_vaddr + bytes);
      }
      const auto start = bytes_.data() + segment.p_offset;
      if (segment.p_filesz != 0) {
        program.segments.push_back(
            {static_cast<std::uint32_t>(segment.p_paddr), {start, start + segment.p_filesz}});
      }
    }
    if (program.segments.empty()) {
      throw InputError(name_, "this ELF has nothing to load; link a static executable");
    }
  }

  // Returns whether a part of the file holds nothing that the program reads. The linker puts the
  // ELF's headers, its notes and the ABI flags of MIPS at an address of its own choice.
  [[nodiscard]] bool holds_only_metadata(std::uint64_t offset, std::uint64_t bytes) const {
    constexpr GElf_Word kMipsAbiFlags = 0x7000'002a;
    bool has_sections = false;
    for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf_.get(), section)) != nullptr;) {
      const std::optional<GElf_Shdr> header = header_of(section);
      if (!header || ((header->sh_flags & SHF_ALLOC) != 0 && header->sh_offset - offset < bytes &&
                      header->sh_type != SHT_NOTE && header->sh_type != SHT_MIPS_REGINFO &&
                      header->sh_type != kMipsAbiFlags)) {
        return false;
      }
      has_sections = true;
    }
    return has_sections;
  }

  // With -Ttext=0x80000000 the linker puts the ELF's own headers in the page below the code.
  void drop_headers_below_ram(GElf_Phdr& segment) const {
    const std::uint64_t below = ram_.base - segment.p_paddr;
    if (segment.p_offset != 0 || segment.p_paddr >= ram_.base || below >= segment.p_filesz ||
        !(holds_only_metadata(0, below) || elf_nextscn(elf_.get(), nullptr) == nullptr)) {
      return;
    }
    segment.p_offset += below;
    segment.p_paddr += below;
    segment.p_vaddr += below;
    segment.p_filesz -= below;
    segment.p_memsz = std::max(segment.p_memsz, below) - below;
  }

  [[nodiscard]] bool is_in_other_memory(std::uint64_t address, std::uint64_t bytes) const {
    return std::any_of(other_memories_.begin(), other_memories_.end(),
                       [&](const AddressRange& range) { return range.contains(address, bytes); });
  }

  void require_in_ram(std::uint64_t address, std::uint64_t bytes) const {
    if (bytes == 0 || ram_.contains(address, bytes) || is_in_other_memory(address, bytes)) {
      return;
    }
    const std::uint64_t end = address + bytes;
    if ((address | bytes | (end - 1)) >> 32 != 0) {
      throw InputError(name_,
                       "the segment at {:#x} reaches beyond the 4 GiB that a PE has addresses for; "
                       "link it for {:#x}",
                       address, ram_.base);
    }
    if (address == kUartRange.base) {
      throw InputError(
          name_,
          "the segment at {0:#x} lies on the UART, where picolibc's linker script puts "
          "code by default; link with -mcmodel=medany "
          "-Wl,--defsym=__flash={1:#x},--defsym=__flash_size={2:#x},"
          "--defsym=__ram={3:#x},--defsym=__ram_size={2:#x}",
          address, ram_.base, ram_.bytes / 2, ram_.base + ram_.bytes / 2);
    }
    const bool more_would_do = AddressRange{ram_.base, kMaxRamBytes}.contains(address, bytes);
    throw InputError(
        name_, "the segment from {:#x} to {:#x} is outside RAM, which is {:#x} to {:#x}; {}",
        address, end - 1, ram_.base, ram_.base + ram_.bytes - 1,
        more_would_do
            ? fmt::format("set pe.memory_kib to {} plus room for the stack and the heap",
                          (end - ram_.base + 1023) / 1024)
            : fmt::format("link it for {:#x}, or give the PE that memory, as with --set "
                          "'tiles={{all: {{ram_base: {:#x}}}}}', or with `regions` beside its RAM",
                          ram_.base, address & ~0xfffU));
  }

  void read_symbols(Elf_Scn* section, Firmware& firmware) const {
    const GElf_Shdr header = header_of(section).value_or(GElf_Shdr{});
    for (const GElf_Sym& symbol : entries_of(section, SHT_SYMTAB, gelf_getsym)) {
      const char* const text = elf_strptr(elf_.get(), header.sh_link, symbol.st_name);
      const std::string name = text == nullptr || symbol.st_shndx == SHN_UNDEF ? "" : text;
      if (name == "tohost") {
        firmware.program.tohost = symbol.st_value;
      } else if (name == "fromhost") {
        firmware.program.fromhost = symbol.st_value;
      } else if (!name.empty() && name[0] != '$' && name[0] != '.' && is_code(symbol)) {
        firmware.code_symbols.push_back({name,
                                         {static_cast<std::uint32_t>(symbol.st_value),
                                          static_cast<std::uint32_t>(symbol.st_size)}});
      }
    }
  }

  void read_relocations(Elf_Scn* section, Firmware& firmware) const {
    const std::optional<GElf_Shdr> header = header_of(section);
    // Plasma's page register makes MIPS relocations (SHT_REL) needless, but their presence marks
    // the program as a task.
    firmware.is_relocatable = firmware.is_relocatable || (header && header->sh_type == SHT_REL);
    if (!header || header->sh_type != SHT_RELA) {
      return;
    }
    const std::optional<GElf_Shdr> target = header_of(elf_getscn(elf_.get(), header->sh_info));
    const auto symbols =
        entries_of(elf_getscn(elf_.get(), header->sh_link), SHT_SYMTAB, gelf_getsym);
    if (!target || (target->sh_flags & SHF_ALLOC) == 0 || symbols.empty()) {
      return;
    }
    firmware.is_relocatable = true;
    for (const GElf_Rela& entry : entries_of(section, SHT_RELA, gelf_getrela)) {
      const unsigned type = GELF_R_TYPE(entry.r_info);
      const std::size_t symbol = GELF_R_SYM(entry.r_info);
      // A symbol outside the RAM, such as a weak one that is missing, stays where it is.
      if ((type == R_RISCV_32 || type == R_RISCV_64 || type == R_RISCV_HI20) &&
          symbol < symbols.size() && ram_.contains(symbols[symbol].st_value) &&
          AddressRange{ram_.base, firmware.memory_end - ram_.base}.contains(entry.r_offset, 4)) {
        firmware.relocations.push_back(entry.r_offset - ram_.base);
      }
    }
  }

  [[nodiscard]] bool is_code(const GElf_Sym& symbol) const {
    const std::optional<GElf_Shdr> section = header_of(elf_getscn(elf_.get(), symbol.st_shndx));
    const unsigned type = GELF_ST_TYPE(symbol.st_info);
    return section && (section->sh_flags & SHF_EXECINSTR) != 0 &&
           (type == STT_FUNC || type == STT_NOTYPE);
  }

  std::string name_;
  AddressRange ram_;
  std::vector<AddressRange> other_memories_;
  const InstructionSet& isa_;
  std::vector<char> bytes_;
  std::unique_ptr<Elf, int (*)(Elf*)> elf_{nullptr, elf_end};
};

}  // namespace

std::string Firmware::function_at(std::uint32_t address) const {
  const Symbol* last_before = nullptr;
  for (const Symbol& symbol : code_symbols) {
    if (symbol.range.contains(address)) {
      return symbol.name;
    }
    if (symbol.range.base <= address &&
        (last_before == nullptr || symbol.range.base >= last_before->range.base)) {
      last_before = &symbol;
    }
  }
  const bool is_loaded = std::any_of(program.segments.begin(), program.segments.end(),
                                     [&](const Program::Segment& segment) {
                                       return address - segment.address < segment.bytes.size();
                                     });
  return is_loaded && last_before != nullptr && last_before->range.bytes == 0 ? last_before->name
                                                                              : "";
}

Firmware read_firmware(const std::filesystem::path& path, AddressRange ram,
                       const InstructionSet& isa, const std::vector<AddressRange>& other_memories) {
  return ElfReader(path, ram, isa, other_memories).read();
}

// The firmware lies beside the program in a build folder, and in lib/nocvp once it is installed.
std::filesystem::path& own_firmware_folder() {
  static std::filesystem::path folder = [] {
    std::error_code error;
    const std::filesystem::path beside =
        std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
    return std::filesystem::exists(beside / "sw", error) ? beside / "sw"
                                                         : beside.parent_path() / "lib/nocvp/sw";
  }();
  return folder;
}

}  // namespace nocvp
