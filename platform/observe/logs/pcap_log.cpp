#include "platform/observe/logs/pcap_log.h"

#include <pcap/pcap.h>

#include <cerrno>
#include <cstring>

#include "hw/kernel/picoseconds.h"
#include "hw/vni/vni_registers.h"
#include "platform/io/errors.h"

namespace nocvp {

PcapLog::PcapLog(Vni& vni, NodeId node, const OutputFolder& folder, const sc_core::sc_time& period,
                 int link_type)
    : path_(folder.path() / fmt::format("vni-{}.pcap", raw(node))),
      period_ps_(std::llround(in_picoseconds(period))),
      link_type_(link_type),
      file_(nullptr, pcap_dump_close) {
  folder.reserve(path_.filename());
  vni.frames_out.bind(*this);
}

void PcapLog::open() {
  const std::unique_ptr<pcap_t, void (*)(pcap_t*)> format(
      pcap_open_dead_with_tstamp_precision(link_type_, VNI_MAX_BUFFER_BYTES,
                                           PCAP_TSTAMP_PRECISION_NANO),
      pcap_close);
  file_.reset(
      pcap_dump_open(format.get(), OutputFile::discards_all() ? "/dev/null" : path_.c_str()));
  if (!file_) {
    throw HostError(
        fmt::format("cannot write {}; choose another --out", pcap_geterr(format.get())));
  }
}

void PcapLog::check_file() const {
  if (std::ferror(pcap_dump_file(file_.get())) != 0) {
    throw HostError(fmt::format("{}: cannot write ({}); make room, or choose another --out",
                                path_.string(), std::strerror(errno)));
  }
}

void PcapLog::put(NodeId /*node*/, Cycle departure, const Frame& frame) {
  if (!file_) {
    open();
  }
  const std::uint64_t nanoseconds = raw(departure) * period_ps_ / 1000;
  pcap_pkthdr header{};
  header.ts.tv_sec = static_cast<time_t>(nanoseconds / 1'000'000'000);
  header.ts.tv_usec = static_cast<suseconds_t>(nanoseconds % 1'000'000'000);
  header.caplen = header.len = frame.size();
  pcap_dump(reinterpret_cast<unsigned char*>(file_.get()), &header, frame.data());
  check_file();
}

void PcapLog::finish(Cycle /*end*/) {
  if (!file_) {
    open();
  }
  pcap_dump_flush(file_.get());
  check_file();
  file_.reset();
}

}  // namespace nocvp
