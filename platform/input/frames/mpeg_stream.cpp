#include "platform/input/frames/mpeg_stream.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>

#include "platform/input/frames/ethernet.h"
#include "platform/io/errors.h"
#include "sw/tasks/mpeg/block_code.h"
#include "sw/tasks/mpeg/frame_layout.h"

namespace nocvp {
namespace {

constexpr const char* kEncodeAdvice =
    "make one with `ffmpeg -i PICTURE -frames:v 1 -f mpeg1video OUT.m1v`";

class PictureCutter {
 public:
  PictureCutter(const std::filesystem::path& path, unsigned blocks_per_frame)
      : name_(path.string()), blocks_per_frame_(blocks_per_frame) {
    // This limit is above the size of the largest MPEG-1 picture.
    constexpr std::uintmax_t kMostBytes = std::uintmax_t{128} << 20;
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    std::ifstream file;
    if (!error) {
      file.open(path, std::ios::binary);
    }
    if (!file.is_open()) {
      throw InputError(name_, "cannot open this stream ({}); check the path",
                       error ? error.message() : std::strerror(errno));
    }
    bytes_.resize(std::min(size, kMostBytes));
    file.read(reinterpret_cast<char*>(bytes_.data()), static_cast<std::streamsize>(bytes_.size()));
    bits_ = {bytes_.data(), static_cast<std::uint32_t>(bytes_.size()), 0};
  }

  std::vector<Frame> cut() {
    enum : std::uint8_t { kPicture = 0x00, kLastSlice = 0xaf, kSequence = 0xb3, kExtension = 0xb5 };
    if (next_start_code() != kSequence || bits_.position > 8 * 64) {
      refuse("this is no MPEG-1 video stream");
    }
    read_sequence_header();
    while (blocks_ < all_blocks()) {
      const std::optional<unsigned> code = next_start_code();
      if (!code || (code == kPicture && blocks_ != 0)) {
        refuse(fmt::format("the picture is cut short after {} of its {} blocks", blocks_,
                           all_blocks()));
      } else if (code == kExtension) {
        refuse("this is MPEG-2, not MPEG-1");
      } else if (code == kPicture && take_bits(&bits_, 13) % 8 != 1) {
        refuse("the first picture is not intra-coded");
      } else if (code != kPicture && *code <= kLastSlice) {
        read_slice();
      }
    }
    return std::move(frames_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(name_, "{}; {}", cause, kEncodeAdvice);
  }

  [[nodiscard]] unsigned all_blocks() const {
    return (width_ + 15) / 16 * ((height_ + 15) / 16) * BLOCKS_IN_MACROBLOCK;
  }

  std::optional<unsigned> next_start_code() {
    for (std::size_t at = (bits_.position + 7) / 8; at + 3 < bytes_.size(); ++at) {
      if (bytes_[at] == 0 && bytes_[at + 1] == 0 && bytes_[at + 2] == 1) {
        bits_.position = 8 * (at + 4);
        return bytes_[at + 3];
      }
    }
    return std::nullopt;
  }

  void read_sequence_header() {
    constexpr unsigned kRateAndBufferBits = 38;
    width_ = take_bits(&bits_, 12);
    height_ = take_bits(&bits_, 12);
    bits_.position += kRateAndBufferBits;
    if (take_bits(&bits_, 1) != 0) {
      refuse("the stream has an intra matrix of its own, and the pipeline only the default one");
    }
    if (all_blocks() == 0) {
      refuse("the picture has no size");
    }
  }

  // In an intra picture no macroblock is skipped, so only the code's length matters.
  void skip_address() {
    enum : std::uint8_t { kAddressEscape = 8, kStuffing = 15 };
    while (peek_bits(&bits_, 11) == kAddressEscape || peek_bits(&bits_, 11) == kStuffing) {
      bits_.position += 11;
    }
    constexpr std::array<std::pair<unsigned, unsigned>, 8> kLengths{
        {{1024, 1}, {512, 3}, {256, 4}, {128, 5}, {96, 7}, {48, 8}, {36, 10}, {0, 11}}};
    bits_.position += std::find_if(kLengths.begin(), kLengths.end(), [&](const auto& least) {
                        return peek_bits(&bits_, 11) >= least.first;
                      })->second;
  }

  void read_slice() {
    unsigned scale = take_bits(&bits_, 5);
    while (take_bits(&bits_, 1) != 0) {
      bits_.position += 8;
    }
    std::array<std::int16_t, 3> predictions{128, 128, 128};
    while (peek_bits(&bits_, 16) != 0 && blocks_ < all_blocks()) {
      skip_address();
      if (take_bits(&bits_, 1) == 0) {
        scale = take_bits(&bits_, 6) % 32;
      }
      for (unsigned block = 0; block < BLOCKS_IN_MACROBLOCK; ++block) {
        read_block(scale, predictions[block < LUMINANCE_BLOCKS ? 0 : block - LUMINANCE_BLOCKS + 1]);
      }
    }
  }

  void read_block(unsigned scale, std::int16_t& prediction) {
    bit_reader code = bits_;
    std::array<std::int16_t, BLOCK_PIXELS> levels{};
    if (!take_block(&bits_, blocks_ % BLOCKS_IN_MACROBLOCK < LUMINANCE_BLOCKS, prediction,
                    levels.data())) {
      refuse(
          fmt::format("block {}, at byte {}, is damaged or cut short", blocks_, code.position / 8));
    }
    if (blocks_ % blocks_per_frame_ == 0) {
      Frame& added = frames_.emplace_back(broadcast_header(FRAME_TYPE_CODE));
      append_field(added, 2, width_);
      append_field(added, 2, height_);
      append_field(added, 4, blocks_);
    }
    Frame& frame = frames_.back();
    for (const unsigned field :
         {(bits_.position - code.position + 7) / 8, scale, static_cast<unsigned>(prediction)}) {
      frame.push_back(field);
    }
    while (code.position < bits_.position) {
      const unsigned count = std::min(bits_.position - code.position, 8U);
      frame.push_back(take_bits(&code, count) << (8 - count));
    }
    prediction = levels[0];
    ++blocks_;
  }

  std::string name_;
  unsigned blocks_per_frame_;
  std::vector<std::uint8_t> bytes_;
  bit_reader bits_{};
  unsigned width_ = 0;
  unsigned height_ = 0;
  unsigned blocks_ = 0;
  std::vector<Frame> frames_;
};

}  // namespace

std::vector<Frame> cut_mpeg_picture(const std::filesystem::path& path, unsigned blocks_per_frame) {
  return PictureCutter(path, blocks_per_frame).cut();
}

}  // namespace nocvp
