#include "hw/memory/shared_store.h"

#include <cstring>

namespace nocvp {

SharedStore::SharedStore(const SharedRange& shared, StaleReads& stale_reads)
    : base_(shared.range.base), bytes_(shared.range.bytes), stale_reads_(stale_reads) {
  if (shared.is_cached) {
    latest_.emplace(shared.range.bytes);
    writers_.emplace(shared.range.bytes / 4);
  }
}

void SharedStore::note_write(NodeId writer, std::uint32_t address, const unsigned char* data,
                             unsigned bytes) {
  close_lines({address, bytes}, true);
  if (latest_ && writers_ && bytes != 0) {
    const std::uint32_t offset = address - base_;
    std::memcpy(&(*latest_)[offset], data, bytes);
    std::fill(&(*writers_)[offset / 4], &(*writers_)[(offset + bytes - 1) / 4] + 1, raw(writer));
  }
}

void SharedStore::check_read(NodeId reader, std::uint32_t pc, std::uint32_t address,
                             const unsigned char* data, unsigned bytes) {
  close_lines({address, bytes}, false);
  if (!latest_ || !writers_) {
    return;
  }
  const unsigned char* const latest = &(*latest_)[address - base_];
  const auto same =
      static_cast<std::uint32_t>(std::mismatch(data, data + bytes, latest).first - data);
  if (same != bytes) {
    const StaleRead first{NodeId{(*writers_)[(address + same - base_) / 4]}, address + same};
    ++stale_reads_.try_emplace({reader, pc}, first).first->second.times;
  }
}

void SharedStore::check_write_back(NodeId owner, std::uint32_t pc, std::uint32_t address,
                                   const unsigned char* data, unsigned bytes) {
  close_lines({address, bytes}, false);
  if (!latest_ || !writers_ || std::memcmp(data, &(*latest_)[address - base_], bytes) == 0) {
    return;
  }
  close_lines({address, bytes}, true);
  std::optional<StaleRead> first;
  for (std::uint32_t index = 0, offset = address - base_; index < bytes; ++index, ++offset) {
    if (unsigned char& latest = (*latest_)[offset];
        data[index] != latest && bytes_[offset] == latest) {
      first = first.value_or(StaleRead{NodeId{(*writers_)[offset / 4]}, address + index, 0, true});
      latest = data[index];
    }
  }
  if (first) {
    ++stale_reads_.try_emplace({owner, pc}, *first).first->second.times;
  }
}

bool SharedStore::claim(LineHolder& holder, AddressRange line, const unsigned char* data,
                        bool to_stores) {
  close_lines(line, to_stores);
  if (latest_ && std::memcmp(data, &(*latest_)[line.base - base_], line.bytes) != 0) {
    return false;
  }
  std::vector<LineHolder*>& holders = holders_[block_of(line.base).base];
  if (std::find(holders.begin(), holders.end(), &holder) == holders.end()) {
    holders.push_back(&holder);
  }
  return true;
}

void SharedStore::publish(NodeId writer, std::uint32_t address,
                          const std::vector<unsigned char>& line) {
  std::uint32_t offset = address - base_;
  for (std::size_t index = 0; latest_ && writers_ && index < line.size(); ++index, ++offset) {
    if (std::exchange((*latest_)[offset], line[index]) != line[index]) {
      (*writers_)[offset / 4] = raw(writer);
    }
  }
}

void SharedStore::close_lines(AddressRange range, bool to_loads) {
  while (range.bytes != 0 && !holders_.empty()) {
    const AddressRange block = block_of(range.base);
    const AddressRange part{range.base,
                            std::min(range.bytes, block.bytes - (range.base - block.base))};
    if (const auto found = holders_.find(block.base); found != holders_.end()) {
      std::vector<LineHolder*>& holders = found->second;
      holders.erase(
          std::remove_if(holders.begin(), holders.end(),
                         [&](LineHolder* each) { return !each->close_lines(part, to_loads); }),
          holders.end());
      if (holders.empty()) {
        holders_.erase(found);
      }
    }
    range = {range.base + part.bytes, range.bytes - part.bytes};
  }
}

}  // namespace nocvp
