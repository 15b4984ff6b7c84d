#include "platform/input/elf/elf_target.h"

#include <fcntl.h>
#include <gelf.h>
#include <unistd.h>

#include <memory>

#include "hw/util/bits.h"

namespace nocvp {
namespace {

using riscv::Extension;
using riscv::Isa;

// Returns the value of the attribute Tag_RISCV_arch, or an empty string.
std::string architecture_attribute(Elf* elf) {
  constexpr std::string_view kTagAndStart = "\x05rv";
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf, section)) != nullptr;) {
    GElf_Shdr header{};
    const bool has_attributes =
        gelf_getshdr(section, &header) != nullptr && header.sh_type == SHT_RISCV_ATTRIBUTES;
    const Elf_Data* const data = has_attributes ? elf_rawdata(section, nullptr) : nullptr;
    if (data != nullptr && data->d_buf != nullptr) {
      const std::string_view bytes(static_cast<const char*>(data->d_buf), data->d_size);
      if (const std::size_t tag = bytes.find(kTagAndStart); tag != std::string_view::npos) {
        return std::string(bytes.substr(tag + 1, bytes.find('\0', tag) - tag - 1));
      }
    }
  }
  return "";
}

unsigned extensions_of(const InstructionSet& core) {
  return riscv::parse_isa(core.riscv_isa).value_or(riscv::ParsedIsa{}).isa.extensions;
}

std::vector<std::string> names_in(unsigned extensions) {
  std::vector<std::string> names;
  for (const Extension extension : members<Extension>(extensions)) {
    names.emplace_back(riscv::name_of(extension));
  }
  return names;
}

ElfTarget target_of(Elf* elf) {
  ElfTarget target;
  GElf_Ehdr header{};
  if (gelf_getehdr(elf, &header) == nullptr || header.e_machine != EM_RISCV) {
    target.is_mips = header.e_machine == EM_MIPS;
    return target;
  }
  const std::string attribute = architecture_attribute(elf);
  if (const std::optional<riscv::ParsedIsa> alone = riscv::parse_isa(attribute)) {
    target.built_for = alone->isa;
    // A part of M, A or C needs the whole. A program for 16 registers also runs with 32.
    target.unsupported = riscv::parse_isa(attribute, Isa{}.extensions).value_or(*alone).unsupported;
    target.unsupported.erase(std::remove(target.unsupported.begin(), target.unsupported.end(), "e"),
                             target.unsupported.end());
  }
  target.built_for.xlen = gelf_getclass(elf) == ELFCLASS64 ? 64 : 32;
  const unsigned float_abi = header.e_flags & EF_RISCV_FLOAT_ABI;
  target.built_for.extensions |=
      (float_abi >= EF_RISCV_FLOAT_ABI_SINGLE ? Isa::bit_of(Extension::kF) : 0) |
      (float_abi >= EF_RISCV_FLOAT_ABI_DOUBLE ? Isa::bit_of(Extension::kD) : 0);
  return target;
}

}  // namespace

const InstructionSet& ElfTarget::instruction_set() const {
  return nocvp::instruction_set(
      is_mips ? "mips1" : Isa{built_for.xlen, built_for.extensions | Isa{}.extensions}.name());
}

std::vector<std::string> ElfTarget::lacking_in(const InstructionSet& core) const {
  return names_in(built_for.extensions & ~extensions_of(core));
}

// No assembler that lacks Zicond can name it in a file, and a file with no attribute names nothing.
std::vector<std::string> ElfTarget::unused_in(const InstructionSet& core) const {
  const unsigned left_out =
      Isa{}.extensions | Isa::bit_of(Extension::kZicond) | built_for.extensions;
  return names_in(built_for.has(Extension::kBase) ? extensions_of(core) & ~left_out : 0);
}

ElfTarget read_elf_target(const std::filesystem::path& path) {
  std::error_code error;
  const int file =
      std::filesystem::is_regular_file(path, error) ? open(path.c_str(), O_RDONLY | O_CLOEXEC) : -1;
  if (file < 0) {
    return {};
  }
  elf_version(EV_CURRENT);
  const std::unique_ptr<Elf, int (*)(Elf*)> elf(elf_begin(file, ELF_C_READ, nullptr), elf_end);
  ElfTarget target = target_of(elf.get());
  close(file);
  return target;
}

}  // namespace nocvp
