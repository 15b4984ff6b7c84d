#pragma once

#include <cstdint>
#include <optional>

#include "hw/pe/riscv/isa.h"
#include "hw/pe/riscv/pmp.h"

namespace nocvp::riscv {

namespace csr {

inline constexpr std::uint32_t kFflags = 0x001;
inline constexpr std::uint32_t kFrm = 0x002;
inline constexpr std::uint32_t kFcsr = 0x003;
inline constexpr std::uint32_t kMscratch = 0x340;
inline constexpr std::uint32_t kMepc = 0x341;
inline constexpr std::uint32_t kMhartid = 0xf14;
inline constexpr std::uint32_t kTime = 0xc01;
inline constexpr std::uint32_t kTimeHigh = 0xc81;

}  // namespace csr

enum class Exception : std::uint8_t {
  kMisalignedFetch = 0,
  kFetchFault = 1,
  kIllegalInstruction = 2,
  kBreakpoint = 3,
  kMisalignedLoad = 4,
  kLoadFault = 5,
  kMisalignedStore = 6,
  kStoreFault = 7,
  kUserCall = 8,
  kMachineCall = 11,
};

// This bit marks the cause of an interrupt. In RV64, mcause shows it as its highest bit.
inline constexpr std::uint32_t kInterruptCause = 1U << 31;

// The values from outside the CSR file that mcycle, minstret, mip and mhartid show.
struct CsrInputs {
  std::uint64_t awake_cycles = 0;
  std::uint64_t instructions = 0;
  std::uint32_t pending_interrupts = 0;
  std::uint32_t hart_id = 0;
};

// The control and status registers of a hart with machine and user mode, and its privilege.
class CsrFile {
 public:
  CsrFile() = default;
  explicit CsrFile(Isa isa) : isa_(isa) {}

  [[nodiscard]] bool may_access(std::uint32_t number, bool writes) const;
  // Returns nothing for a register that does not exist, and for `time`, which is the CLINT's.
  [[nodiscard]] std::optional<std::uint64_t> read(std::uint32_t number,
                                                  const CsrInputs& inputs) const;
  // `inputs` are those of the next instruction, which reads from a counter what was written to it.
  // Returns whether the write may have changed which memory can be reached.
  bool write(std::uint32_t number, std::uint64_t value, const CsrInputs& inputs);

  [[nodiscard]] std::uint64_t trap_vector(std::uint32_t cause) const;
  // Sets mcause, mepc and mtval, and nothing else.
  void note_trap(std::uint32_t cause, std::uint64_t pc, std::uint64_t value);
  void enter_trap(std::uint32_t cause, std::uint64_t pc, std::uint64_t value);
  // Returns the address to go on from.
  std::uint64_t leave_trap();

  [[nodiscard]] Privilege privilege() const { return privilege_; }
  // Returns the privilege of loads and stores, which mstatus.MPRV can lower.
  [[nodiscard]] Privilege data_privilege() const {
    return (mstatus_ & kModifyPrivilege) != 0 ? previous_privilege() : privilege_;
  }
  // Returns the interrupts that end a wfi: the bits of `mie`, whether or not interrupts are on.
  [[nodiscard]] std::uint32_t wake_interrupts() const { return mie_; }
  [[nodiscard]] std::uint32_t enabled_interrupts() const {
    return privilege_ == Privilege::kUser || (mstatus_ & kInterruptsOn) != 0 ? mie_ : 0;
  }
  [[nodiscard]] bool may_sleep() const {
    return privilege_ == Privilege::kMachine || (mstatus_ & kTimeoutWait) == 0;
  }
  [[nodiscard]] const Pmp& pmp() const { return pmp_; }

  [[nodiscard]] bool float_is_on() const { return (mstatus_ & kFloatState) != 0; }
  void mark_float_dirty() { mstatus_ |= kFloatState; }
  [[nodiscard]] std::uint8_t rounding_mode() const { return frm_; }
  [[nodiscard]] std::uint8_t float_flags() const { return fflags_; }
  void set_float_flags(std::uint8_t flags) { fflags_ = flags; }

 private:
  static constexpr std::uint32_t kInterruptsOn = 1U << 3;
  static constexpr std::uint32_t kInterruptsWereOn = 1U << 7;
  static constexpr std::uint32_t kWasMachine = 3U << 11;
  static constexpr std::uint32_t kFloatState = 3U << 13;
  static constexpr std::uint32_t kModifyPrivilege = 1U << 17;
  static constexpr std::uint32_t kTimeoutWait = 1U << 21;

  // A count that firmware can set and stop.
  struct Counter {
    [[nodiscard]] std::uint64_t value(std::uint64_t count) const {
      return stopped ? base : base + count;
    }
    void set(std::uint64_t count, std::uint64_t to) { base = stopped ? to : to - count; }
    void set_stopped(std::uint64_t count, bool stop);

    std::uint64_t base = 0;
    bool stopped = false;
  };

  [[nodiscard]] Privilege previous_privilege() const {
    return (mstatus_ & kWasMachine) != 0 ? Privilege::kMachine : Privilege::kUser;
  }
  [[nodiscard]] bool exists(std::uint32_t number) const;
  [[nodiscard]] std::uint64_t highest_bit() const { return std::uint64_t{1} << (isa_.xlen - 1); }
  [[nodiscard]] std::uint64_t read_mstatus() const;
  [[nodiscard]] std::uint64_t read_misa() const;
  void write_mstatus(std::uint32_t value);
  void write_float_control(std::uint32_t number, std::uint64_t value);
  // These two read or replace the part of a counter that a CSR stands for.
  [[nodiscard]] std::uint64_t part_of(std::uint64_t count, std::uint32_t number) const;
  [[nodiscard]] std::uint64_t with_part(std::uint64_t value, std::uint32_t number,
                                        std::uint64_t part) const;

  Isa isa_;
  std::uint8_t frm_ = 0;
  std::uint8_t fflags_ = 0;
  Privilege privilege_ = Privilege::kMachine;
  std::uint32_t mstatus_ = 0;
  std::uint32_t mie_ = 0;
  std::uint64_t mtvec_ = 0;
  std::uint32_t mcounteren_ = 0;
  std::uint64_t mscratch_ = 0;
  std::uint64_t mepc_ = 0;
  std::uint64_t mcause_ = 0;
  std::uint64_t mtval_ = 0;
  Counter mcycle_;
  Counter minstret_;
  Pmp pmp_;
};

}  // namespace nocvp::riscv
