#include "platform/input/frames/pcap_reader.h"

#include <pcap/pcap.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "platform/io/errors.h"

namespace nocvp {
namespace {

// zlib passes a file that is not packed through as it is.
std::FILE* open_unpacked(const std::string& name) {
  gzFile packed = gzopen(name.c_str(), "rb");
  if (packed == nullptr) {
    throw InputError(name, "cannot open this capture ({}); check the path", std::strerror(errno));
  }
  cookie_io_functions_t functions{};
  functions.read = [](void* cookie, char* buffer, std::size_t bytes) -> ssize_t {
    const int count = gzread(static_cast<gzFile>(cookie), buffer, bytes);
    int error = Z_OK;
    gzerror(static_cast<gzFile>(cookie), &error);
    return count == 0 && error != Z_OK ? -1 : count;
  };
  functions.close = [](void* cookie) { return gzclose(static_cast<gzFile>(cookie)); };
  return fopencookie(packed, "rb", functions);
}

}  // namespace

PcapReader::PcapReader(const std::filesystem::path& path)
    : name_(path.string()), capture_(nullptr, pcap_close) {
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored) || std::filesystem::is_directory(path, ignored)) {
    throw InputError(name_, "a capture is read twice, so it must be a plain file; save it to one");
  }
  std::FILE* const file = open_unpacked(name_);
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  capture_.reset(
      pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, error.data()));
  if (!capture_) {
    static_cast<void>(std::fclose(file));
    throw InputError(
        name_,
        "this is no pcap or pcapng file, or it is cut short ({}); save it again with Wireshark",
        error.data());
  }
}

int PcapReader::link_type() const { return pcap_datalink(capture_.get()); }

std::optional<PcapReader::Record> PcapReader::next() {
  pcap_pkthdr* header = nullptr;
  const unsigned char* bytes = nullptr;
  const int result = pcap_next_ex(capture_.get(), &header, &bytes);
  if (result == PCAP_ERROR_BREAK) {
    return std::nullopt;
  }
  const std::string where = fmt::format("{}: frame {}", name_, ++frames_);
  if (result != 1) {
    throw InputError(where,
                     "the file is cut short, damaged or of several interfaces ({}); copy it again, "
                     "or rewrite it with `editcap -F pcap`",
                     pcap_geterr(capture_.get()));
  }
  if (header->caplen < header->len || header->caplen == 0) {
    throw InputError(
        where,
        "{} of its {} bytes were captured; capture whole frames, with a snapshot length of 0",
        header->caplen, header->len);
  }
  const std::uint64_t nanoseconds =
      static_cast<std::uint64_t>(header->ts.tv_sec) * 1'000'000'000 + header->ts.tv_usec;
  first_nanoseconds_ = frames_ == 1 ? nanoseconds : first_nanoseconds_;
  latest_nanoseconds_ = std::max(latest_nanoseconds_, nanoseconds);
  return Record{latest_nanoseconds_ - first_nanoseconds_, {bytes, bytes + header->caplen}};
}

}  // namespace nocvp
