#pragma once

#include <memory>
#include <string>
#include <systemc>
#include <vector>

#include "hw/bridge/message_port.h"
#include "hw/kernel/shared_wire.h"
#include "hw/levels/packet_network.h"
#include "hw/link/link.h"
#include "hw/ni/dma_ni.h"
#include "hw/pe/board/processing_element.h"
#include "hw/pe/bus_device.h"
#include "hw/router/router.h"
#include "hw/tasks/task_monitor.h"
#include "hw/tasks/task_repository.h"
#include "hw/vni/vni.h"
#include "platform/model/workload/workload.h"
#include "platform/plan/run_plan.h"

namespace nocvp {

class DmaEngine;

// A node: its network interface, its two links to its router, and its PE if it has one.
class Tile final : public sc_core::sc_module {
 public:
  // Returns the router with a given id, where those of each further plane are numbered on from
  // those of the plane before. A router that is constructed during the call becomes a child module
  // of the tile.
  using RouterSource = std::function<Router&(NodeId)>;

  // The second constructor is for the network levels that move whole packets, and makes no links.
  // In both, the workload may be null.
  Tile(const sc_core::sc_module_name& name, Fabric& fabric, const RunPlan& plan, NodeId node,
       const RouterSource& router_source, Workload* workload);
  Tile(const sc_core::sc_module_name& name, Fabric& fabric, const RunPlan& plan, NodeId node,
       PacketNetwork& network, Workload* workload);

  // At the levels that move whole packets, a node with plain traffic has no network interface.
  [[nodiscard]] bool has_ni() const { return ni_ != nullptr; }
  [[nodiscard]] NetworkInterface& ni() const { return *ni_; }
  // These two give the links of plane 0, and the next two count the flits of all planes.
  [[nodiscard]] const LinkModule& injection() const { return *injections_.front(); }
  [[nodiscard]] LinkModule& ejection() const { return *ejections_.front(); }
  [[nodiscard]] std::uint64_t flits_injected() const { return flits_on(injections_); }
  [[nodiscard]] std::uint64_t flits_ejected() const { return flits_on(ejections_); }
  // pe() and dma_ni() return null on a node without firmware.
  [[nodiscard]] ProcessingElement* pe() const { return pe_.get(); }
  [[nodiscard]] const DmaNi* dma_ni() const { return dma_ni_; }
  // A wire to the PE's external interrupt that any devices can share. It is kSharedSource.
  [[nodiscard]] SharedWire& interrupt() const { return *interrupt_; }
  // Each of these returns null if the node has no such device.
  [[nodiscard]] MessagePort* message_port() const { return dynamic_cast<MessagePort*>(ni_.get()); }
  [[nodiscard]] Vni* vni() const { return vni_.get(); }
  [[nodiscard]] TaskMonitor* task_monitor() const { return task_monitor_.get(); }
  [[nodiscard]] const DmaEngine* dma() const { return dma_; }
  // Makes a socket through which a bus master reaches the memories of this tile, which must have a
  // PE. The caller keeps the adapter.
  [[nodiscard]] std::unique_ptr<sc_core::sc_module> join_master(
      Fabric& fabric, tlm::tlm_base_initiator_socket_b<>& initiator) const;

 private:
  using Links = std::vector<std::unique_ptr<LinkModule>>;  // one for each plane

  static std::uint64_t flits_on(const Links& links);
  void add_interface(Fabric& fabric, const RunPlan& plan, NodeId node, Workload* workload);
  void add_pe(Fabric& fabric, const RunPlan& plan, NodeId node);
  void add_outer_memory(MemoryNode& memory_node, const RunPlan& plan);
  void add_vni(Fabric& fabric, const RunPlan& plan, NodeId node);
  void add_device(Fabric& fabric, NodeId node, const std::string& kind);
  void add_kernel_device(Fabric& fabric, const RunPlan& plan, NodeId node);

  Links injections_;
  Links ejections_;
  std::unique_ptr<FlitGate> gate_;
  std::unique_ptr<NetworkInterface> ni_;
  std::unique_ptr<ProcessingElement> pe_;
  const DmaNi* dma_ni_ = nullptr;
  std::unique_ptr<SharedWire> interrupt_;
  const DmaEngine* dma_ = nullptr;  // kept among the adapters
  std::unique_ptr<FrameSource> frames_;
  std::unique_ptr<Vni> vni_;
  std::unique_ptr<TaskMonitor> task_monitor_;
  std::unique_ptr<TaskRepository> task_repository_;
  std::vector<std::unique_ptr<BusDevice>> devices_;
  std::vector<std::unique_ptr<sc_core::sc_module>> device_adapters_;
};

}  // namespace nocvp
