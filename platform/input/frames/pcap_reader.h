#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "hw/vni/frames.h"

struct pcap;

namespace nocvp {

// Streams the frames of a pcap or pcapng file, which may be packed with gzip.
class PcapReader {
 public:
  struct Record {
    std::uint64_t nanoseconds = 0;  // since the first frame; never less than the one before
    Frame frame;
  };

  explicit PcapReader(const std::filesystem::path& path);

  std::optional<Record> next();
  [[nodiscard]] int link_type() const;

 private:
  std::string name_;
  std::unique_ptr<pcap, void (*)(pcap*)> capture_;
  std::uint64_t frames_ = 0;
  std::uint64_t first_nanoseconds_ = 0;
  std::uint64_t latest_nanoseconds_ = 0;
};

}  // namespace nocvp
