#pragma once

#include <cstdint>
#include <vector>

#include "hw/noc/ids.h"

namespace nocvp {

// What a memory does to a little-endian word or doubleword in one step. It answers with the old
// value, except that kStoreIfReserved answers 0 for success and 1 for failure.
enum class AtomicOperation : std::uint8_t {
  kReserve,
  kStoreIfReserved,
  kSwap,
  kAdd,
  kXor,
  kAnd,
  kOr,
  kMin,
  kMax,
  kMinUnsigned,
  kMaxUnsigned,
};

class Requester;

// A read, a write or an atomic operation, from its request until its reply.
struct MemoryAccess {
  enum class Kind : std::uint8_t { kRead, kWrite, kAtomic };

  Kind kind = Kind::kRead;
  std::uint32_t address = 0;
  std::vector<unsigned char> data;  // as long as the access, also in the request of a read
  Requester* requester = nullptr;
  std::uint64_t tag = 0;  // the requester's own note
  std::uint32_t pc = 0;   // the instruction that it serves, or 0
  bool is_of_cache = false;
  AtomicOperation operation = AtomicOperation::kSwap;
  NodeId source{};
  Cycle issued{};
  bool is_answered = false;
  bool ok = true;
};

class Requester {
 public:
  virtual ~Requester() = default;
  // This is called once for each access, in Phase::kStimulus.
  virtual void complete(MemoryAccess& access, Cycle now) = 0;
};

}  // namespace nocvp
