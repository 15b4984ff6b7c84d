#include "hw/pe/riscv/csr_file.h"

#include "hw/noc/ids.h"
#include "hw/util/bits.h"

namespace nocvp::riscv {
namespace csr {
namespace {

constexpr std::uint32_t kMstatus = 0x300;
constexpr std::uint32_t kMisa = 0x301;
constexpr std::uint32_t kMie = 0x304;
constexpr std::uint32_t kMtvec = 0x305;
constexpr std::uint32_t kMcounteren = 0x306;
constexpr std::uint32_t kMcountinhibit = 0x320;
constexpr std::uint32_t kMcause = 0x342;
constexpr std::uint32_t kMtval = 0x343;
constexpr std::uint32_t kMip = 0x344;
constexpr std::uint32_t kMcycle = 0xb00;
constexpr std::uint32_t kMinstret = 0xb02;
constexpr std::uint32_t kCycle = 0xc00;
constexpr std::uint32_t kInstret = 0xc02;
constexpr std::uint32_t kHighHalf = 0x80;

constexpr AddressRange kPmpConfigs{0x3a0, 16};
constexpr AddressRange kPmpAddresses{0x3b0, 64};
constexpr AddressRange kUserCounters{kCycle, 32};

constexpr AddressRange kFloatControls{kFflags, 3};
constexpr std::uint32_t kMstatusHigh = 0x310;
constexpr std::uint32_t kMenvcfgHigh = 0x31a;
constexpr std::uint32_t kMachineInterrupts = 0x888;

bool reads_as_zero(std::uint32_t number) {
  constexpr AddressRange kIdentity{0xf11, 5};  // mvendorid to mconfigptr
  constexpr AddressRange kTriggers{0x7a0, 4};  // tselect and tdata: there is no trigger
  constexpr AddressRange kEventSelectors{0x323, 29};
  constexpr AddressRange kEventCounters{0xb03, 29};
  constexpr AddressRange kUserEventCounters{0xc03, 29};
  constexpr std::uint32_t kMenvcfg = 0x30a;
  return kIdentity.contains(number) || kTriggers.contains(number) ||
         kEventSelectors.contains(number) || kEventCounters.contains(number & ~kHighHalf) ||
         kUserEventCounters.contains(number & ~kHighHalf) || number == kMenvcfg ||
         number == kMstatusHigh || number == kMenvcfgHigh;
}

}  // namespace
}  // namespace csr

// RV64 has no upper halves, and only the even pmpcfg registers.
bool CsrFile::exists(std::uint32_t number) const {
  if (csr::kFloatControls.contains(number)) {
    return isa_.has(Extension::kF);
  }
  const bool is_upper_half = AddressRange{csr::kMcycle + csr::kHighHalf, 32}.contains(number) ||
                             AddressRange{csr::kCycle + csr::kHighHalf, 32}.contains(number) ||
                             number == csr::kMstatusHigh || number == csr::kMenvcfgHigh ||
                             (csr::kPmpConfigs.contains(number) && number % 2 != 0);
  return !isa_.is_64() || !is_upper_half;
}

bool CsrFile::may_access(std::uint32_t number, bool writes) const {
  const bool read_only = number >> 10 == 3;
  if ((writes && read_only) || (number >> 8 & 3) > raw(privilege_) || !exists(number) ||
      (csr::kFloatControls.contains(number) && !float_is_on())) {
    return false;
  }
  return privilege_ == Privilege::kMachine ||
         !csr::kUserCounters.contains(number & ~csr::kHighHalf) ||
         (mcounteren_ & bit(number % 32)) != 0;
}

std::optional<std::uint64_t> CsrFile::read(std::uint32_t number, const CsrInputs& inputs) const {
  switch (number) {
    case csr::kFflags: return fflags_;
    case csr::kFrm: return frm_;
    case csr::kFcsr: return frm_ << 5 | fflags_;
    case csr::kMstatus: return read_mstatus();
    case csr::kMisa: return read_misa();
    case csr::kMie: return mie_;
    case csr::kMtvec: return mtvec_;
    case csr::kMcounteren: return mcounteren_;
    case csr::kMcountinhibit: return (mcycle_.stopped ? 1 : 0) | (minstret_.stopped ? 4 : 0);
    case csr::kMscratch: return mscratch_;
    case csr::kMepc: return mepc_;
    case csr::kMcause: return mcause_;
    case csr::kMtval: return mtval_;
    case csr::kMhartid: return inputs.hart_id;
    case csr::kMip: return inputs.pending_interrupts;
    case csr::kMcycle:
    case csr::kMcycle + csr::kHighHalf:
    case csr::kCycle:
    case csr::kCycle + csr::kHighHalf: return part_of(mcycle_.value(inputs.awake_cycles), number);
    case csr::kMinstret:
    case csr::kMinstret + csr::kHighHalf:
    case csr::kInstret:
    case csr::kInstret + csr::kHighHalf:
      return part_of(minstret_.value(inputs.instructions), number);
    default: break;
  }
  if (csr::kPmpConfigs.contains(number)) {
    const unsigned index = number - csr::kPmpConfigs.base;
    return isa_.truncated(with_half(pmp_.read_config(index), true, pmp_.read_config(index + 1)));
  }
  if (csr::kPmpAddresses.contains(number)) {
    return pmp_.read_address(number - csr::kPmpAddresses.base);
  }
  return csr::reads_as_zero(number) ? std::optional<std::uint64_t>(0) : std::nullopt;
}

bool CsrFile::write(std::uint32_t number, std::uint64_t value, const CsrInputs& inputs) {
  const Privilege data_privilege_before = data_privilege();
  switch (number) {
    case csr::kFflags:
    case csr::kFrm:
    case csr::kFcsr: write_float_control(number, value); break;
    case csr::kMstatus: write_mstatus(value); break;
    case csr::kMie: mie_ = value & csr::kMachineInterrupts; break;
    case csr::kMtvec: mtvec_ = (value & 3) < 2 ? value : mtvec_; break;
    case csr::kMcounteren: mcounteren_ = value; break;
    case csr::kMcountinhibit:
      mcycle_.set_stopped(inputs.awake_cycles, (value & 1) != 0);
      minstret_.set_stopped(inputs.instructions, (value & 4) != 0);
      break;
    case csr::kMscratch: mscratch_ = value; break;
    case csr::kMepc: mepc_ = value & ~low_bits(isa_.has(Extension::kC) ? 1 : 2); break;
    case csr::kMcause: mcause_ = value; break;
    case csr::kMtval: mtval_ = value; break;
    case csr::kMcycle:
    case csr::kMcycle + csr::kHighHalf:
      mcycle_.set(inputs.awake_cycles,
                  with_part(mcycle_.value(inputs.awake_cycles), number, value));
      break;
    case csr::kMinstret:
    case csr::kMinstret + csr::kHighHalf:
      // The writing instruction does not count itself, in either half.
      minstret_.set(inputs.instructions,
                    with_part(minstret_.value(inputs.instructions - 1), number, value));
      break;
    default: break;
  }
  if (csr::kPmpConfigs.contains(number)) {
    for (unsigned half = 0; half < isa_.xlen / 32; ++half) {
      pmp_.write_config(number - csr::kPmpConfigs.base + half, half_of(value, half != 0));
    }
    return true;
  }
  if (csr::kPmpAddresses.contains(number)) {
    pmp_.write_address(number - csr::kPmpAddresses.base, value);
    return true;
  }
  return data_privilege() != data_privilege_before;
}

std::uint64_t CsrFile::part_of(std::uint64_t count, std::uint32_t number) const {
  return isa_.is_64() ? count : half_of(count, (number & csr::kHighHalf) != 0);
}

std::uint64_t CsrFile::with_part(std::uint64_t value, std::uint32_t number,
                                 std::uint64_t part) const {
  return isa_.is_64() ? part : with_half(value, (number & csr::kHighHalf) != 0, part);
}

std::uint64_t CsrFile::read_mstatus() const {
  constexpr std::uint64_t kUserModeHas64Bits = std::uint64_t{2} << 32;
  return mstatus_ | (isa_.is_64() ? kUserModeHas64Bits : 0) |
         ((mstatus_ & kFloatState) == kFloatState ? highest_bit() : 0);
}

std::uint64_t CsrFile::read_misa() const {
  std::uint64_t value = (isa_.is_64() ? highest_bit() : highest_bit() / 2) | bit('U' - 'A');
  for (const Extension extension : {Extension::kBase, Extension::kM, Extension::kA, Extension::kF,
                                    Extension::kD, Extension::kC}) {
    value |= isa_.has(extension) ? bit(name_of(extension).front() - 'A') : 0;
  }
  const bool has_b =
      isa_.has(Extension::kZba) && isa_.has(Extension::kZbb) && isa_.has(Extension::kZbs);
  return value | (has_b ? bit('B' - 'A') : 0);
}

// A debugger can write these while the unit is off, and it then stays off.
void CsrFile::write_float_control(std::uint32_t number, std::uint64_t value) {
  if (number != csr::kFrm) {
    fflags_ = value % 32;
  }
  if (number != csr::kFflags) {
    frm_ = (number == csr::kFcsr ? value >> 5 : value) % 8;
  }
  if (float_is_on()) {
    mark_float_dirty();
  }
}

void CsrFile::write_mstatus(std::uint32_t value) {
  mstatus_ = value & (kInterruptsOn | kInterruptsWereOn | kModifyPrivilege | kTimeoutWait |
                      (isa_.has(Extension::kF) ? kFloatState : 0));
  if ((value & kWasMachine) == kWasMachine) {
    mstatus_ |= kWasMachine;
  }
}

void CsrFile::Counter::set_stopped(std::uint64_t count, bool stop) {
  const std::uint64_t current = value(count);
  stopped = stop;
  set(count, current);
}

std::uint64_t CsrFile::trap_vector(std::uint32_t cause) const {
  const bool vectored = (mtvec_ & 1) != 0 && (cause & kInterruptCause) != 0;
  return isa_.truncated((mtvec_ & ~low_bits(2)) + (vectored ? 4 * (cause & ~kInterruptCause) : 0));
}

void CsrFile::note_trap(std::uint32_t cause, std::uint64_t pc, std::uint64_t value) {
  mepc_ = pc;
  mcause_ = (cause & ~kInterruptCause) | ((cause & kInterruptCause) != 0 ? highest_bit() : 0);
  mtval_ = value;
}

void CsrFile::enter_trap(std::uint32_t cause, std::uint64_t pc, std::uint64_t value) {
  note_trap(cause, pc, value);
  mstatus_ = (mstatus_ & (kModifyPrivilege | kTimeoutWait | kFloatState)) |
             ((mstatus_ & kInterruptsOn) != 0 ? kInterruptsWereOn : 0) |
             (privilege_ == Privilege::kMachine ? kWasMachine : 0);
  privilege_ = Privilege::kMachine;
}

std::uint64_t CsrFile::leave_trap() {
  privilege_ = previous_privilege();
  const std::uint32_t kept =
      kTimeoutWait | kFloatState | (privilege_ == Privilege::kMachine ? kModifyPrivilege : 0);
  mstatus_ = (mstatus_ & kept) | ((mstatus_ & kInterruptsWereOn) != 0 ? kInterruptsOn : 0) |
             kInterruptsWereOn;
  return mepc_;
}

}  // namespace nocvp::riscv
