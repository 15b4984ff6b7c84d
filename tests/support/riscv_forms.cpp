#include "tests/support/riscv_forms.h"

#include <iterator>
#include <sstream>

namespace nocvp::test {
namespace {

struct FormGroup {
  unsigned only_width;
  const char* extensions;
  const char* operands;
  const char* mnemonics;
};

constexpr FormGroup kFormGroups[] = {
    {0, "i", "d,s,s", "add sub sll slt sltu xor srl sra or and"},
    {0, "i", "d,s,i", "addi slti sltiu xori ori andi"},
    {0, "i", "d,s,h", "slli srli srai"},
    {0, "i", "d,u", "lui auipc"},
    {0, "i", "d,m", "lb lh lw lbu lhu"},
    {0, "i", "s,m", "sb sh sw"},
    {64, "i", "d,s,s", "addw subw sllw srlw sraw"},
    {64, "i", "d,s,i", "addiw"},
    {64, "i", "d,s,w", "slliw srliw sraiw"},
    {64, "i", "d,m", "lwu ld"},
    {64, "i", "s,m", "sd"},

    {0, "m", "d,s,s", "mul mulh mulhsu mulhu div divu rem remu"},
    {64, "m", "d,s,s", "mulw divw divuw remw remuw"},

    {0, "a", "d,a", "lr.w"},
    {0, "a", "d,s,a", "sc.w amoswap.w amoadd.w amoxor.w amoand.w amoor.w"},
    {0, "a", "d,s,a", "amomin.w amomax.w amominu.w amomaxu.w"},
    {64, "a", "d,a", "lr.d"},
    {64, "a", "d,s,a", "sc.d amoswap.d amoadd.d amoxor.d amoand.d amoor.d"},
    {64, "a", "d,s,a", "amomin.d amomax.d amominu.d amomaxu.d"},

    {0, "f", "e,m", "flw"},
    {0, "f", "f,m", "fsw"},
    {0, "f", "e,f,f,fr", "fmadd.s fmsub.s fnmsub.s fnmadd.s"},
    {0, "f", "e,f,fr", "fadd.s fsub.s fmul.s fdiv.s"},
    {0, "f", "e,fr", "fsqrt.s"},
    {0, "f", "e,f,f", "fsgnj.s fsgnjn.s fsgnjx.s fmin.s fmax.s"},
    {0, "f", "d,f,f", "feq.s flt.s fle.s"},
    {0, "f", "d,f", "fclass.s fmv.x.w"},
    {0, "f", "e,s", "fmv.w.x"},
    {0, "f", "d,fr", "fcvt.w.s fcvt.wu.s"},
    {0, "f", "e,sr", "fcvt.s.w fcvt.s.wu"},
    {64, "f", "d,fr", "fcvt.l.s fcvt.lu.s"},
    {64, "f", "e,sr", "fcvt.s.l fcvt.s.lu"},

    {0, "d", "e,m", "fld"},
    {0, "d", "g,m", "fsd"},
    {0, "d", "e,g,g,gr", "fmadd.d fmsub.d fnmsub.d fnmadd.d"},
    {0, "d", "e,g,gr", "fadd.d fsub.d fmul.d fdiv.d"},
    {0, "d", "e,gr", "fsqrt.d fcvt.s.d"},
    {0, "d", "e,f", "fcvt.d.s"},
    {0, "d", "e,g,g", "fsgnj.d fsgnjn.d fsgnjx.d fmin.d fmax.d"},
    {0, "d", "d,g,g", "feq.d flt.d fle.d"},
    {0, "d", "d,g", "fclass.d"},
    {0, "d", "d,gr", "fcvt.w.d fcvt.wu.d"},
    {0, "d", "e,s", "fcvt.d.w fcvt.d.wu"},
    {64, "d", "d,g", "fmv.x.d"},
    {64, "d", "e,s", "fmv.d.x"},
    {64, "d", "d,gr", "fcvt.l.d fcvt.lu.d"},
    {64, "d", "e,sr", "fcvt.d.l fcvt.d.lu"},

    {0, "zba", "d,s,s", "sh1add sh2add sh3add"},
    {64, "zba", "d,s,s", "add.uw sh1add.uw sh2add.uw sh3add.uw"},
    {64, "zba", "d,s,h", "slli.uw"},
    {0, "zbb", "d,s,s", "andn orn xnor max maxu min minu rol ror"},
    {0, "zbb", "d,s", "clz ctz cpop sext.b sext.h zext.h orc.b rev8"},
    {0, "zbb", "d,s,h", "rori"},
    {64, "zbb", "d,s,s", "rolw rorw"},
    {64, "zbb", "d,s", "clzw ctzw cpopw"},
    {64, "zbb", "d,s,w", "roriw"},
    {0, "zbs", "d,s,s", "bclr bext binv bset"},
    {0, "zbs", "d,s,h", "bclri bexti binvi bseti"},

    {0, "c", "D,S", "c.sub c.xor c.or c.and c.mv c.add"},
    {0, "c", "D,H", "c.slli c.srli c.srai"},
    {0, "c", "D,W", "c.lui"},
    {0, "c", "D,k", "c.li c.andi c.addi"},
    {0, "c", "D,p", "c.lw c.sw"},
    {0, "c", "D,P", "c.lwsp c.swsp"},
    {64, "c", "D,S", "c.subw c.addw"},
    {64, "c", "D,k", "c.addiw"},
    {64, "c", "D,q", "c.ld c.sd"},
    {64, "c", "D,Q", "c.ldsp c.sdsp"},
    {32, "c f", "E,p", "c.flw c.fsw"},
    {32, "c f", "e,P", "c.flwsp c.fswsp"},
    {0, "c d", "E,q", "c.fld c.fsd"},
    {0, "c d", "e,Q", "c.fldsp c.fsdsp"},
};

std::vector<std::string> names_in(const char* text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

}  // namespace

std::vector<RiscvForm> riscv_forms(unsigned width) {
  std::vector<RiscvForm> forms;
  for (const FormGroup& group : kFormGroups) {
    if (group.only_width == 0 || group.only_width == width) {
      for (const std::string& mnemonic : names_in(group.mnemonics)) {
        forms.push_back({mnemonic, names_in(group.extensions), group.operands});
      }
    }
  }
  return forms;
}

}  // namespace nocvp::test
