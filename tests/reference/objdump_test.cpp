#include <fmt/format.h>
#include <gtest/gtest.h>

#include <set>
#include <sstream>

#include "tests/support/random_full_program.h"
#include "tests/support/riscv_forms.h"
#include "tests/support/riscv_widths.h"

namespace nocvp::test {
namespace {

// A random program of each width, and what objdump makes of it.
class Objdump : public testing::TestWithParam<unsigned> {
 protected:
  struct Listed {
    std::uint32_t bits = 0;
    std::string mnemonic;
    std::string operands;
  };

  Objdump()
      : elf_(
            workspace_.assemble(random_full_program(GetParam(), 0, false), flags_for(GetParam()))) {
    std::istringstream text(
        run_process({NOCVP_RISCV_OBJDUMP, "-d", "-M", "no-aliases", elf_}, workspace_.path()).out);
    for (std::string line; std::getline(text, line);) {
      std::istringstream cells(line);
      std::uint32_t address = 0;
      char colon = 0;
      Listed listed;
      if (cells >> std::hex >> address >> colon >> listed.bits >> listed.mnemonic && colon == ':') {
        cells >> listed.operands;
        listing_[address] = listed;
      }
    }
  }

  // Returns what the specification expands a compressed instruction to.
  static std::string expanded(const Listed& listed) {
    const std::string name = listed.mnemonic.substr(2);
    const std::string& operands = listed.operands;
    const std::string rd = operands.substr(0, operands.find(',') + 1);
    if (operands.back() == ')') {
      return name.substr(0, name.find("sp")) + " " + operands;
    }
    if (name == "li" || name == "mv") {
      return (name == "li" ? "addi " : "add ") + rd + "zero," + operands.substr(rd.size());
    }
    return name + " " + (name == "lui" ? "" : rd) + operands;
  }

  // objdump writes shifts in hexadecimal, and we in decimal.
  static std::string in_decimal(const std::string& text) {
    const std::size_t at = text.find(",0x");
    return at == std::string::npos
               ? text
               : fmt::format("{},{}", text.substr(0, at), std::stoull(text.substr(at + 1), {}, 16));
  }

  // Returns code that tries the first instruction of the program with that mnemonic.
  [[nodiscard]] std::string trial_of(const std::string& mnemonic) const {
    for (const auto& [address, listed] : listing_) {
      if (listed.mnemonic == mnemonic) {
        // A compressed instruction is padded with c.nop.
        return fmt::format(
            "la sp, free_memory; mv ra, sp; mv s0, sp; mv tp, sp; try .4byte {:#x}\n",
            listed.bits % 4 == 3 ? listed.bits : listed.bits | 0x10000);
      }
    }
    throw std::runtime_error("the program has no " + mnemonic);
  }

  Workspace workspace_;
  std::string elf_;
  std::map<std::uint32_t, Listed> listing_;
};

TEST_P(Objdump, NamesEachInstructionAsTheTraceDoes) {
  std::set<std::string> mnemonics;
  for (const RiscvForm& form : riscv_forms(GetParam())) {
    mnemonics.insert(form.mnemonic);
  }
  std::set<std::string> seen;
  const Simulation run =
      simulate_elf(workspace_, elf_, {"waves.to_cycle=20000"}, {"--instructions"});
  for (const Row& row : run.table("instructions.csv")) {
    const Listed& listed = listing_.at(std::stoul(row.at("pc"), nullptr, 16));
    if (mnemonics.count(listed.mnemonic) != 0) {
      seen.insert(listed.mnemonic);
      ASSERT_EQ(in_decimal(row.at("instruction")),
                in_decimal(listed.bits % 4 == 3 ? listed.mnemonic + " " + listed.operands
                                                : expanded(listed)));
    }
  }
  EXPECT_EQ(seen, mnemonics);
}

TEST_P(Objdump, InstructionsOfAnExtensionThatIsLeftOutAreIllegal) {
  const std::vector<RiscvForm> forms = riscv_forms(GetParam());
  std::string code = "li t0, 0x2000; csrs mstatus, t0\n";
  for (const RiscvForm& form : forms) {
    code += trial_of(form.mnemonic);
  }
  for (const std::string extensions :
       {"i", "i_m_zba", "i_a_c_zbb", "i_f_c_zbs", "i_f_d", "i_m_a_f_d_c_zba_zbb_zbs"}) {
    const Shown causes = shown_by(fmt::format("rv{}{}", GetParam(), extensions), code);
    ASSERT_EQ(causes.size(), forms.size());
    for (std::size_t index = 0; index < forms.size(); ++index) {
      const Words& needs = forms[index].extensions;
      const bool is_there = std::all_of(needs.begin(), needs.end(), [&](const std::string& name) {
        return ("_" + extensions + "_").find("_" + name + "_") != std::string::npos;
      });
      EXPECT_EQ(causes[index], is_there ? kNoTrap : 2)
          << forms[index].mnemonic << " " << extensions;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Bits, Objdump, testing::Values(32U, 64U));

}  // namespace
}  // namespace nocvp::test
