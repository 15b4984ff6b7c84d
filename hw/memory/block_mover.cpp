#include "hw/memory/block_mover.h"

#include <algorithm>

namespace nocvp {

void BlockMover::start(const Job& job, Cycle cycle) {
  job_ = job;
  issued_bytes_ = 0;
  is_busy_ = true;
  has_failed_ = false;
  issue_bursts(cycle);
}

// `place` counts the bytes of the job from its first.
std::uint32_t BlockMover::address_in(const End& end, std::uint64_t place) const {
  return end.address + place / job_.row_bytes * end.stride + place % job_.row_bytes;
}

// A burst stays within a row, within one memory at each end, and within an aligned block there.
void BlockMover::issue_bursts(Cycle cycle) {
  while (open_bursts_ < kOpenBursts && !has_failed_ &&
         issued_bytes_ < std::uint64_t{job_.rows} * job_.row_bytes) {
    std::uint32_t bytes = job_.row_bytes - issued_bytes_ % job_.row_bytes;
    for (const End* const end : {&job_.source, &job_.target}) {
      if (const std::uint32_t address = address_in(*end, issued_bytes_); end->buffer == nullptr) {
        bytes = std::min({bytes, node_.span_at(address), kBurstBytes - address % kBurstBytes});
      }
    }
    if (bytes == 0) {
      has_failed_ = true;
      break;
    }
    MemoryAccess access{MemoryAccess::Kind::kRead, address_in(job_.source, issued_bytes_),
                        std::vector<unsigned char>(bytes), this, issued_bytes_};
    if (job_.source.buffer != nullptr) {
      std::copy_n(job_.source.buffer + issued_bytes_, bytes, access.data.begin());
      access.kind = MemoryAccess::Kind::kWrite;
      access.address = address_in(job_.target, issued_bytes_);
    }
    issued_bytes_ += bytes;
    ++open_bursts_;
    node_.issue(std::move(access), cycle);
  }
  if (open_bursts_ == 0) {
    is_busy_ = false;
    finished();
  }
}

void BlockMover::complete(MemoryAccess& access, Cycle now) {
  has_failed_ = has_failed_ || !access.ok;
  if (access.ok && access.kind == MemoryAccess::Kind::kRead) {
    if (job_.target.buffer == nullptr) {
      node_.issue({MemoryAccess::Kind::kWrite, address_in(job_.target, access.tag),
                   std::move(access.data), this},
                  now);
      return;
    }
    std::copy(access.data.begin(), access.data.end(), job_.target.buffer + access.tag);
  }
  bytes_moved_ += access.ok ? access.data.size() : 0;
  --open_bursts_;
  issue_bursts(now);
}

}  // namespace nocvp
