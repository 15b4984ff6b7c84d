#include "hw/memory/dram.h"

#include <algorithm>
#include <utility>

#include "hw/util/bits.h"

namespace nocvp {
namespace {

void not_before(std::uint64_t& first, std::uint64_t cycle) { first = std::max(first, cycle); }

}  // namespace

Dram::Dram(const DramPreset& preset)
    : preset_(preset),
      banks_(std::size_t{preset.groups} * preset.group_banks),
      groups_(preset.groups),
      next_refresh_(preset.refi) {}

void Dram::add(std::uint64_t tag, std::uint32_t address, bool writes, std::uint64_t arrival) {
  const std::uint32_t page = address / preset_.row_bytes;
  const auto banks = static_cast<std::uint32_t>(banks_.size());
  queue_.push_back({tag, arrival, page / banks, page % banks, writes, false});
}

void Dram::run_until(std::uint64_t end, std::vector<Finish>& finished) {
  for (; !queue_.empty() && (now_ = std::max(now_, queue_.front().arrival)) < end; ++now_) {
    if (now_ >= next_refresh_) {
      refresh();
    }
    std::size_t visible = 0;
    while (visible < std::min(kWindow, queue_.size()) && queue_[visible].arrival <= now_) {
      ++visible;
    }
    if (!issue_column(visible, finished)) {
      issue_row(visible);
    }
  }
}

// A refresh closes all rows. Of those that fell due while the channel was idle, only the last can
// still be in the way.
void Dram::refresh() {
  const std::uint64_t missed = (now_ - next_refresh_) / preset_.refi;
  const std::uint64_t due = next_refresh_ + missed * preset_.refi;
  std::uint64_t start = due;
  for (const Bank& bank : banks_) {
    const bool is_open = bank.open_row != kClosed && missed == 0;
    not_before(start, is_open ? std::max(due, bank.precharge) + preset_.rp : bank.activate);
  }
  std::fill(banks_.begin(), banks_.end(), Bank{kClosed, start + preset_.rfc});
  next_refresh_ = due + preset_.refi;
}

void Dram::begin(Burst& burst) {
  if (!std::exchange(burst.has_begun, true)) {
    counts_.waited_cycles += now_ - burst.arrival;
  }
}

// The oldest burst whose row is open and whose command is allowed goes first.
bool Dram::issue_column(std::size_t visible, std::vector<Finish>& finished) {
  const auto last = queue_.begin() + static_cast<std::ptrdiff_t>(visible);
  const auto burst = std::find_if(queue_.begin(), last, [&](const Burst& each) {
    const Bank& bank = banks_[each.bank];
    const Group& group = groups_[each.bank % preset_.groups];
    return bank.open_row == each.row &&
           std::max(bank.column, each.writes ? group.write : group.read) <= now_;
  });
  if (burst == last) {
    return false;
  }
  const DramPreset& times = preset_;
  const std::uint64_t data_end = now_ + (burst->writes ? times.cwl : times.cl) + times.burst_cycles;
  for (unsigned index = 0; index < groups_.size(); ++index) {
    const bool is_same = index == burst->bank % times.groups;
    const std::uint64_t next = now_ + (is_same ? times.ccd_l : times.ccd_s);
    not_before(groups_[index].read,
               burst->writes ? data_end + (is_same ? times.wtr_l : times.wtr_s) : next);
    // The bus needs two idle cycles to turn from reading to writing.
    not_before(groups_[index].write, burst->writes ? next : data_end + 2 - times.cwl);
  }
  not_before(banks_[burst->bank].precharge, burst->writes ? data_end + times.wr : now_ + times.rtp);
  ++counts_.bursts;
  counts_.row_hits += burst->has_begun ? 0 : 1;
  begin(*burst);
  finished.push_back({burst->tag, data_end});
  queue_.erase(burst);
  return true;
}

// Each bank works for its oldest burst, but keeps a row open while another burst waits for that.
void Dram::issue_row(std::size_t visible) {
  std::uint64_t claimed_banks = 0;
  for (std::size_t index = 0; index < visible; ++index) {
    const Burst& burst = queue_[index];
    claimed_banks |= banks_[burst.bank].open_row == burst.row ? bit(burst.bank) : 0;
  }
  for (std::size_t index = 0; index < visible; ++index) {
    Burst& burst = queue_[index];
    Bank& bank = banks_[burst.bank];
    if ((std::exchange(claimed_banks, claimed_banks | bit(burst.bank)) & bit(burst.bank)) != 0) {
      continue;
    }
    if (bank.open_row != kClosed && bank.precharge <= now_) {
      bank.open_row = kClosed;
      not_before(bank.activate, now_ + preset_.rp);
      begin(burst);
      return;
    }
    if (bank.open_row == kClosed &&
        std::max({bank.activate, groups_[burst.bank % preset_.groups].activate,
                  activation_slots_[activations_ % 4]}) <= now_) {
      activate(burst);
      return;
    }
  }
}

void Dram::activate(Burst& burst) {
  banks_[burst.bank] = {burst.row, now_ + preset_.ras + preset_.rp, now_ + preset_.rcd,
                        now_ + preset_.ras};
  for (unsigned index = 0; index < groups_.size(); ++index) {
    not_before(groups_[index].activate,
               now_ + (index == burst.bank % preset_.groups ? preset_.rrd_l : preset_.rrd_s));
  }
  activation_slots_[activations_++ % 4] = now_ + preset_.faw;
  begin(burst);
}

}  // namespace nocvp
