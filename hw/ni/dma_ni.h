#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "hw/ni/depacketizer.h"
#include "hw/ni/network_interface.h"
#include "hw/noc/grid.h"
#include "hw/tlm/register_target.h"

namespace nocvp {

class AccessQueue;

struct DmaNiSetup {
  NodeId node;
  Grid grid;
  const std::vector<NodeId>& pe_nodes;  // the PEs in rising order; must outlive the interface
  std::uint32_t ram_base = 0;
  std::uint32_t ram_bytes = 0;
  PacketId first_packet{};  // the first id; later ones follow in steps of the node count
  NiParameters parameters;
  AccessQueue* accesses = nullptr;  // null on a chip with no memory across the network
};

// The network interface of a PE: registers, a DMA channel in each direction and an interrupt. It
// takes the packets of traffic generators as they come, unseen by firmware.
class DmaNi final : public NetworkInterface, public RegisterTarget, public LevelWire {
 public:
  tlm_utils::simple_initiator_socket<DmaNi> memory{"memory"};
  sc_core::sc_port<LevelWire> interrupt{"interrupt"};

  DmaNi(const sc_core::sc_module_name& name, Fabric& fabric, const DmaNiSetup& setup);

  bool step(Cycle now) override;

  // The PE's halt output drives this. Messages for a halted PE are thrown away, so that they block
  // nobody.
  void set_high_from(Cycle cycle) override;

  // Returns the number of messages that have come, and that firmware has not accepted.
  [[nodiscard]] std::uint64_t unread_messages() const { return unread_messages_; }
  [[nodiscard]] std::optional<MessageHeader> waiting_message() const;
  [[nodiscard]] std::optional<MessageHeader> message_being_sent() const;
  // Returns the last cycle in which a flit of a message came, went or was copied.
  [[nodiscard]] Cycle last_message_activity() const { return last_message_activity_; }

  void visit_waiting(const std::function<void(const PacketRequest&)>& visit) const override;

 private:
  struct Transfer {
    MessageHeader header;
    std::uint32_t address = 0;
    Cycle created{};
    ClassId message_class{};
    bool taken = false;
  };

  // What firmware has written. A start copies it, so the next transfer can be set up meanwhile.
  struct Settings {
    std::uint32_t pe_select = 0;
    std::uint32_t irq_enable = 0;
    std::uint32_t tx_node = 0;
    std::uint32_t tx_tag = 0;
    std::uint32_t tx_class = 0;
    std::uint32_t tx_address = 0;
    std::uint32_t tx_bytes = 0;
    std::uint32_t rx_address = 0;
  };

  // These are in dma_ni_registers.cpp.
  [[nodiscard]] std::optional<std::uint32_t> read_register(std::uint32_t offset) const override;
  bool write_register(std::uint32_t offset, std::uint32_t value) override;
  [[nodiscard]] std::uint32_t status() const;
  [[nodiscard]] bool in_ram(std::uint32_t address, std::uint32_t bytes) const;
  std::uint32_t start_sending();
  std::uint32_t start_receiving(std::uint32_t capacity);
  void record_outcome(std::uint32_t error);

  // Returns the message that firmware has started, until it begins to leave.
  [[nodiscard]] std::optional<PacketRequest> waiting_packet() const;
  void select_queue(unsigned queue) override { lane_ = queue; }
  [[nodiscard]] Cycle next_message() const;
  [[nodiscard]] Cycle next_access() const;
  [[nodiscard]] Cycle next_creation() const override;
  PacketRequest take_packet() override;
  void fill_payload(Flit flit, FlitBits& bits) override;
  void packet_refused() override;
  void end_sending();
  void note_transport_news();

  void deliver(Flit flit) override;
  void receive_step(Cycle now);
  void discard_waiting_message();
  void return_credits();

  void add_signals(std::vector<Signal>& signals) const override;
  void sample_added(std::uint64_t* values) const override;

  void access_memory(tlm::tlm_command command, std::uint32_t address, unsigned char* data,
                     unsigned bytes);
  void update_interrupt();

  DmaNiSetup setup_;
  Depacketizer depacketizer_;
  std::vector<unsigned> credits_kept_;  // by Fabric::plane_vc_of()
  Settings settings_;
  std::optional<Transfer> sending_;
  unsigned lane_ = 0;  // accesses have lane 1, if there is one
  bool took_access_ = false;
  std::uint32_t receive_address_ = 0;
  std::uint32_t sticky_status_ = 0;
  std::uint32_t error_ = 0;
  bool interrupt_high_ = false;
  bool pe_halted_ = false;
  bool discarding_ = false;
  std::uint64_t messages_sent_ = 0;
  std::uint64_t messages_refused_ = 0;
  std::uint64_t messages_given_up_ = 0;
  std::uint64_t unsettled_messages_ = 0;
  std::uint64_t unread_messages_ = 0;
  Cycle last_message_activity_{};
  tlm::tlm_generic_payload transaction_;
};

}  // namespace nocvp
