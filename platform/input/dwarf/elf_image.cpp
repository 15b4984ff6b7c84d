#include "platform/input/dwarf/elf_image.h"

#include <gelf.h>

#include <cstddef>
#include <fstream>

namespace nocvp {
namespace {

std::vector<char> bytes_of_image(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  std::vector<char> bytes(error ? 0 : size);
  std::ifstream(path, std::ios::binary).read(bytes.data(), bytes.size());
  return bytes;
}

ElfImage::Machine machine_of_image(const std::vector<char>& bytes) {
  if (bytes.size() < sizeof(Elf32_Ehdr)) {
    return ElfImage::Machine::kOther;
  }
  const auto byte = [&](std::size_t index) {
    return static_cast<unsigned char>(bytes[offsetof(Elf32_Ehdr, e_machine) + index]);
  };
  const bool is_wide = bytes[EI_CLASS] == ELFCLASS64;
  if (bytes[EI_DATA] == ELFDATA2LSB && byte(0) == EM_RISCV && byte(1) == 0) {
    return is_wide ? ElfImage::Machine::kRv64 : ElfImage::Machine::kRv32;
  }
  return bytes[EI_DATA] == ELFDATA2MSB && byte(0) == 0 && byte(1) == EM_MIPS && !is_wide
             ? ElfImage::Machine::kMips
             : ElfImage::Machine::kOther;
}

std::string_view string_in_image(Elf* elf, std::size_t table, std::size_t offset) {
  const char* const text = elf_strptr(elf, table, offset);
  return text == nullptr ? "" : text;
}

void append_image_symbols(Elf* elf, Elf_Data* table, std::size_t names,
                          std::vector<ElfImage::Symbol>& symbols) {
  std::string_view source;
  GElf_Sym entry;
  for (int index = 0; gelf_getsym(table, index, &entry) != nullptr; ++index) {
    const std::string_view name = string_in_image(elf, names, entry.st_name);
    const unsigned type = GELF_ST_TYPE(entry.st_info);
    if (type == STT_FILE) {
      source = name.substr(name.rfind('/') + 1);
    } else if (type <= STT_FUNC && entry.st_shndx != SHN_UNDEF && !name.empty() && name[0] != '$' &&
               name[0] != '.') {
      symbols.push_back(
          {name,
           GELF_ST_BIND(entry.st_info) == STB_LOCAL ? source : "",
           {static_cast<std::uint32_t>(entry.st_value), static_cast<std::uint32_t>(entry.st_size)},
           type == STT_OBJECT});
    }
  }
}

}  // namespace

ElfImage::ElfImage(const std::filesystem::path& file)
    : bytes_(bytes_of_image(file)), elf_(nullptr, elf_end), machine_(machine_of_image(bytes_)) {
  // libdw reads call frames only for the machines that it knows, and many of its versions do not
  // know MIPS. The rules that compilers write down mean the same on each machine.
  if (machine_ == Machine::kMips) {
    bytes_[offsetof(Elf32_Ehdr, e_machine) + 1] = static_cast<char>(EM_RISCV);
  }
  elf_version(EV_CURRENT);
  elf_.reset(elf_memory(bytes_.data(), bytes_.size()));
  read_sections();
}

void ElfImage::read_sections() {
  std::size_t names = 0;
  if (elf_getshdrstrndx(elf(), &names) != 0) {
    return;
  }
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf(), section)) != nullptr;) {
    GElf_Shdr header;
    if (gelf_getshdr(section, &header) == nullptr) {
      continue;
    }
    if (header.sh_type == SHT_SYMTAB) {
      append_image_symbols(elf(), elf_getdata(section, nullptr), header.sh_link, symbols_);
    } else if ((header.sh_flags & SHF_ALLOC) != 0 && header.sh_size != 0) {
      const bool has_code = (header.sh_flags & SHF_EXECINSTR) != 0 &&
                            header.sh_type == SHT_PROGBITS && header.sh_offset < bytes_.size() &&
                            header.sh_size <= bytes_.size() - header.sh_offset;
      sections_.push_back(
          {string_in_image(elf(), names, header.sh_name),
           {static_cast<std::uint32_t>(header.sh_addr), static_cast<std::uint32_t>(header.sh_size)},
           has_code ? bytes_.data() + header.sh_offset : nullptr});
    }
  }
}

std::optional<std::uint32_t> ElfImage::address_of(std::string_view name,
                                                  std::string_view source) const {
  for (const Symbol& symbol : symbols_) {
    // GCC adds a dot and a number to the name of a function's static variable.
    if (symbol.source == source && symbol.name.substr(0, symbol.name.find('.')) == name) {
      return symbol.range.base;
    }
  }
  return std::nullopt;
}

const ElfImage::Symbol* ElfImage::function_at(std::uint32_t address) const {
  const Symbol* holder = nullptr;
  const Symbol* label = nullptr;
  for (const Symbol& symbol : symbols_) {
    const Symbol*& best = symbol.range.contains(address) ? holder : label;
    if (!symbol.is_variable && symbol.range.base <= address &&
        (best == nullptr || symbol.range.base > best->range.base)) {
      best = &symbol;
    }
  }
  if (holder == nullptr && label != nullptr && label->range.bytes == 0 &&
      code_at(label->range.base, 2)) {
    holder = label;
  }
  return code_at(address & ~1U, 2) ? holder : nullptr;
}

const ElfImage::Symbol* ElfImage::last_variable_before(std::uint32_t end) const {
  const Symbol* last = nullptr;
  for (const Symbol& symbol : symbols_) {
    if (symbol.is_variable && symbol.range.base < end &&
        (last == nullptr || symbol.range.base > last->range.base)) {
      last = &symbol;
    }
  }
  return last;
}

std::optional<std::uint32_t> ElfImage::code_at(std::uint32_t address, unsigned bytes) const {
  for (const Section& section : sections_) {
    if (section.code != nullptr && section.range.contains(address, bytes)) {
      std::uint32_t value = 0;
      for (unsigned index = 0; index < bytes; ++index) {
        const unsigned offset = machine_ == Machine::kMips ? index : bytes - 1 - index;
        value = value << 8 |
                static_cast<unsigned char>(section.code[address - section.range.base + offset]);
      }
      return value;
    }
  }
  return std::nullopt;
}

}  // namespace nocvp
