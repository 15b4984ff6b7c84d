#pragma once

#include <filesystem>
#include <memory>

#include "hw/vni/vni.h"
#include "platform/io/output_folder.h"
#include "platform/observe/logs/recorder.h"

struct pcap_dumper;

namespace nocvp {

// Writes vni-N.pcap: what one VNI sends, stamped with the simulated time at which it has left.
class PcapLog final : public Recorder, public FrameSink {
 public:
  PcapLog(Vni& vni, NodeId node, const OutputFolder& folder, const sc_core::sc_time& period,
          int link_type);

  void put(NodeId node, Cycle departure, const Frame& frame) override;
  void finish(Cycle end) override;

 private:
  void open();
  void check_file() const;

  std::filesystem::path path_;
  std::uint64_t period_ps_;
  int link_type_;
  std::unique_ptr<pcap_dumper, void (*)(pcap_dumper*)>
      file_;  // opened late, since a chip may have thousands of VNIs
};

}  // namespace nocvp
