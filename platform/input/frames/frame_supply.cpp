#include "platform/input/frames/frame_supply.h"

#include <functional>

#include "hw/util/random.h"
#include "platform/input/frames/ethernet.h"
#include "platform/input/frames/mpeg_stream.h"
#include "platform/input/frames/pcap_reader.h"

namespace nocvp {
namespace {

constexpr std::uint64_t kGeneratedFrames = 100;
// The EtherType that IEEE 802 reserves for a vendor's own protocols.
constexpr unsigned kGeneratedType = 0x88b7;

using TimedFrame = std::pair<Cycle, Frame>;

// Makes each frame only when the one before has been taken.
class CountedSource final : public FrameSource {
 public:
  CountedSource(std::uint64_t count, std::function<TimedFrame(std::uint64_t)> make)
      : count_(count), make_(std::move(make)), next_(following()) {}

  [[nodiscard]] Cycle next_arrival() const override { return next_.first; }
  Frame take() override { return std::exchange(next_, following()).second; }

 private:
  TimedFrame following() { return made_ < count_ ? make_(made_++) : TimedFrame{kNever, {}}; }

  std::uint64_t count_;
  std::uint64_t made_ = 0;
  std::function<TimedFrame(std::uint64_t)> make_;
  TimedFrame next_;
};

}  // namespace

FrameSupply::FrameSupply(const Config& config, std::vector<std::string>& warnings)
    : config_(config.vni), seed_(config.seed), clock_mhz_(config.clock_mhz) {
  if (!config_.pcap.empty() && !config_.mpeg.empty()) {
    throw InputError(config.where("vni.pcap"), "vni.mpeg is set too; keep one of the two");
  }
  std::size_t longest = 0;
  if (!config_.pcap.empty()) {
    if (config_.rate != VniConfig{}.rate) {
      warnings.push_back(config.where("vni.rate") +
                         " has no effect: the frames of vni.pcap keep their times");
    }
    PcapReader reader(config_.pcap);
    link_type_ = reader.link_type();
    for (; const auto record = reader.next(); ++frames_) {
      longest = std::max(longest, record->frame.size());
    }
    if (frames_ == 0) {
      warnings.push_back(config_.pcap.string() + " has no frames");
    }
    frames_ = std::min(frames_, config_.frames.value_or(frames_));
  } else if (!config_.mpeg.empty()) {
    picture_ = cut_mpeg_picture(config_.mpeg, config_.blocks_per_frame);
    for (const Frame& frame : picture_) {
      longest = std::max(longest, frame.size());
    }
    frames_ = config_.frames.value_or(picture_.size());
  } else {
    longest = config_.frame_bytes;
    frames_ = config_.frames.value_or(kGeneratedFrames);
  }
  if (longest > config_.buffer_bytes && frames_ != 0) {
    warnings.push_back(
        fmt::format("frames of up to {} bytes will come, and those over vni.buffer_bytes, {}, are "
                    "always dropped",
                    longest, config_.buffer_bytes));
  }
}

// A generated frame's payload is its number, as far as that fits, and then pseudo-random bytes.
Frame FrameSupply::generated(std::uint64_t number) const {
  Frame frame = broadcast_header(kGeneratedType);
  append_field(frame, 4, number);
  for (RandomStream random(seed_, "frames", number); frame.size() < config_.frame_bytes;) {
    append_field(frame, 8, random());
  }
  frame.resize(config_.frame_bytes);
  return frame;
}

std::unique_ptr<FrameSource> FrameSupply::make_source() const {
  const auto arrival = [this](double cycles) {
    return after(Cycle{config_.start_cycle}, whole_part(cycles + 0.5));
  };
  if (!config_.pcap.empty()) {
    return std::make_unique<CountedSource>(frames_, [this, arrival,
                                                     reader = std::make_shared<PcapReader>(
                                                         config_.pcap)](std::uint64_t /*number*/) {
      std::optional<PcapReader::Record> record = reader->next();
      return record
                 ? TimedFrame{arrival(static_cast<double>(record->nanoseconds) * clock_mhz_ / 1e3),
                              std::move(record->frame)}
                 : TimedFrame{kNever, {}};
    });
  }
  return std::make_unique<CountedSource>(frames_, [this, arrival](std::uint64_t number) {
    return TimedFrame{arrival(static_cast<double>(number) * clock_mhz_ * 1e6 / config_.rate),
                      picture_.empty() ? generated(number) : picture_[number % picture_.size()]};
  });
}

}  // namespace nocvp
