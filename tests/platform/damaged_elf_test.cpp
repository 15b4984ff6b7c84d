#include <elf.h>
#include <gmock/gmock.h>

#include <cstring>

#include "platform/input/elf/firmware.h"
#include "platform/io/errors.h"
#include "tests/support/workspace.h"

namespace nocvp {
namespace {

class DamagedElf : public testing::Test {
 protected:
  template <class Part>
  [[nodiscard]] Part part_at(std::size_t offset) const {
    Part part{};
    std::memcpy(&part, &bytes_.at(offset), sizeof part);
    return part;
  }

  Firmware read() {
    return read_firmware(workspace_.write("damaged.elf", bytes_), {kRamBase, 1 << 20},
                         kInstructionSets[0]);
  }

  test::Workspace workspace_;
  std::string bytes_ =
      test::read_file(workspace_.assemble("lui a0, %hi(_start)", {"-Wl,--emit-relocs,--no-relax"}));
  Elf32_Ehdr header_ = part_at<Elf32_Ehdr>(0);
};

TEST_F(DamagedElf, WhoseSymbolsHaveNoContentHasNoRelocations) {
  ASSERT_THAT(read().relocations, testing::ElementsAre(0));
  for (unsigned index = 0; index < header_.e_shnum; ++index) {
    const std::size_t offset = header_.e_shoff + index * sizeof(Elf32_Shdr);
    if (part_at<Elf32_Shdr>(offset).sh_type == SHT_SYMTAB) {
      bytes_[offset + offsetof(Elf32_Shdr, sh_type)] = SHT_NOBITS;
    }
  }
  EXPECT_FALSE(read().is_relocatable);
}

TEST_F(DamagedElf, WithUnalignedHeadersIsRefused) {
  ++bytes_[offsetof(Elf32_Ehdr, e_phoff)];
  EXPECT_THROW(read(), InputError);
}

}  // namespace
}  // namespace nocvp
