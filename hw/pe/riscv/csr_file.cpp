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

// This value of misa stands for RV32 with the extensions A, C, I, M and U.
constexpr std::uint32_t kIsa = 0x4010'1105;
constexpr std::uint32_t kMachineInterrupts = 0x888;

bool reads_as_zero(std::uint32_t number) {
  constexpr AddressRange kIdentity{0xf11, 5};  // mvendorid to mconfigptr
  constexpr AddressRange kTriggers{0x7a0, 4};  // tselect and tdata: there is no trigger
  constexpr AddressRange kEventSelectors{0x323, 29};
  constexpr AddressRange kEventCounters{0xb03, 29};
  constexpr AddressRange kUserEventCounters{0xc03, 29};
  constexpr std::uint32_t kMenvcfg = 0x30a;
  constexpr std::uint32_t kMstatusHigh = 0x310;
  constexpr std::uint32_t kMenvcfgHigh = 0x31a;
  return kIdentity.contains(number) || kTriggers.contains(number) ||
         kEventSelectors.contains(number) || kEventCounters.contains(number & ~kHighHalf) ||
         kUserEventCounters.contains(number & ~kHighHalf) || number == kMenvcfg ||
         number == kMstatusHigh || number == kMenvcfgHigh;
}

}  // namespace
}  // namespace csr

bool CsrFile::may_access(std::uint32_t number, bool writes) const {
  const bool read_only = number >> 10 == 3;
  if ((writes && read_only) || (number >> 8 & 3) > raw(privilege_)) {
    return false;
  }
  return privilege_ == Privilege::kMachine ||
         !csr::kUserCounters.contains(number & ~csr::kHighHalf) ||
         (mcounteren_ & bit(number % 32)) != 0;
}

std::optional<std::uint32_t> CsrFile::read(std::uint32_t number, const CsrInputs& inputs) const {
  const bool upper = (number & csr::kHighHalf) != 0;
  switch (number) {
    case csr::kMstatus: return mstatus_;
    case csr::kMisa: return csr::kIsa;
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
    case csr::kCycle + csr::kHighHalf: return half_of(mcycle_.value(inputs.awake_cycles), upper);
    case csr::kMinstret:
    case csr::kMinstret + csr::kHighHalf:
    case csr::kInstret:
    case csr::kInstret + csr::kHighHalf:
      return half_of(minstret_.value(inputs.instructions), upper);
    default: break;
  }
  if (csr::kPmpConfigs.contains(number)) {
    return pmp_.read_config(number - csr::kPmpConfigs.base);
  }
  if (csr::kPmpAddresses.contains(number)) {
    return pmp_.read_address(number - csr::kPmpAddresses.base);
  }
  return csr::reads_as_zero(number) ? std::optional<std::uint32_t>(0) : std::nullopt;
}

bool CsrFile::write(std::uint32_t number, std::uint32_t value, const CsrInputs& inputs) {
  const bool upper = (number & csr::kHighHalf) != 0;
  const Privilege data_privilege_before = data_privilege();
  switch (number) {
    case csr::kMstatus: write_mstatus(value); break;
    case csr::kMie: mie_ = value & csr::kMachineInterrupts; break;
    case csr::kMtvec: mtvec_ = (value & 3) < 2 ? value : mtvec_; break;
    case csr::kMcounteren: mcounteren_ = value; break;
    case csr::kMcountinhibit:
      mcycle_.set_stopped(inputs.awake_cycles, (value & 1) != 0);
      minstret_.set_stopped(inputs.instructions, (value & 4) != 0);
      break;
    case csr::kMscratch: mscratch_ = value; break;
    case csr::kMepc: mepc_ = value & ~1U; break;
    case csr::kMcause: mcause_ = value; break;
    case csr::kMtval: mtval_ = value; break;
    case csr::kMcycle:
    case csr::kMcycle + csr::kHighHalf:
      mcycle_.set(inputs.awake_cycles, with_half(mcycle_.value(inputs.awake_cycles), upper, value));
      break;
    case csr::kMinstret:
    case csr::kMinstret + csr::kHighHalf:
      // The writing instruction does not count itself, in either half.
      minstret_.set(inputs.instructions,
                    with_half(minstret_.value(inputs.instructions - 1), upper, value));
      break;
    default: break;
  }
  if (csr::kPmpConfigs.contains(number)) {
    pmp_.write_config(number - csr::kPmpConfigs.base, value);
    return true;
  }
  if (csr::kPmpAddresses.contains(number)) {
    pmp_.write_address(number - csr::kPmpAddresses.base, value);
    return true;
  }
  return data_privilege() != data_privilege_before;
}

void CsrFile::write_mstatus(std::uint32_t value) {
  mstatus_ = value & (kInterruptsOn | kInterruptsWereOn | kModifyPrivilege | kTimeoutWait);
  if ((value & kWasMachine) == kWasMachine) {
    mstatus_ |= kWasMachine;
  }
}

void CsrFile::Counter::set_stopped(std::uint64_t count, bool stop) {
  const std::uint64_t current = value(count);
  stopped = stop;
  set(count, current);
}

std::uint32_t CsrFile::trap_vector(std::uint32_t cause) const {
  const bool vectored = (mtvec_ & 1) != 0 && (cause & kInterruptCause) != 0;
  return (mtvec_ & ~3U) + (vectored ? 4 * (cause & ~kInterruptCause) : 0);
}

void CsrFile::enter_trap(std::uint32_t cause, std::uint32_t pc, std::uint32_t value) {
  mepc_ = pc;
  mcause_ = cause;
  mtval_ = value;
  mstatus_ = (mstatus_ & (kModifyPrivilege | kTimeoutWait)) |
             ((mstatus_ & kInterruptsOn) != 0 ? kInterruptsWereOn : 0) |
             (privilege_ == Privilege::kMachine ? kWasMachine : 0);
  privilege_ = Privilege::kMachine;
}

std::uint32_t CsrFile::leave_trap() {
  privilege_ = previous_privilege();
  const std::uint32_t kept =
      kTimeoutWait | (privilege_ == Privilege::kMachine ? kModifyPrivilege : 0);
  mstatus_ = (mstatus_ & kept) | ((mstatus_ & kInterruptsWereOn) != 0 ? kInterruptsOn : 0) |
             kInterruptsWereOn;
  return mepc_;
}

}  // namespace nocvp::riscv
