// The blocks in an sc_main of a user's own, without the platform.

#include <gtest/gtest.h>
#include <tlm_utils/simple_initiator_socket.h>

#include "hw/link/link.h"
#include "hw/ni/traffic_ni.h"
#include "hw/pe/board/uart.h"
#include "hw/pe/bus.h"
#include "hw/pe/ram.h"
#include "hw/router/vc/vc_router.h"
#include "tests/hw/networks.h"

namespace nocvp {
namespace {

struct OnePacket final : PacketSource, Listener<Packet> {
  [[nodiscard]] Cycle next_creation() const override { return taken ? kNever : Cycle{10}; }
  PacketRequest take() override {
    taken = true;
    return {PacketId{0}, NodeId{0}, NodeId{0}, 4, Cycle{10}};
  }
  void on(const Packet& packet) override {
    arrived = packet;
    arrival_time = sc_core::sc_time_stamp();
  }

  bool taken = false;
  Packet arrived;
  sc_core::sc_time arrival_time;
};

// A user's block between a sender and a link, which flips one payload bit.
struct Saboteur final : LinkEntry {
  explicit Saboteur(Link& real) : link(real) {}
  void attach_sender(CreditSink& sender, PortId port, unsigned cycles) override {
    link.attach_sender(sender, port, cycles);
  }
  void send(Flit flit) override {
    flit.set_payload(flit.payload() ^ (flit.is_tail() ? 4 : 0));
    link.send(flit);
  }

  Link& link;
};

TEST(Wiring, FlitsAndTheirBitsTravelThroughThePortsInKernelTime) {
  ClockDomain clock("clock", sc_core::sc_time(2, sc_core::SC_NS));
  Fabric fabric(clock, {});
  const auto mesh = test::topology({"network.size=1x1"});
  const auto routing = RoutingRegistry::make("xy", {*mesh});
  const RouterParameters parameters;
  OnePacket source;
  fabric.probes.packet_ended.subscribe(source);
  VcRouter router("router", fabric, {NodeId{0}, *mesh, *routing, parameters});
  TrafficNi ni("ni", fabric, NodeId{0}, &source);
  Link up("up", clock, 1);
  Link down("down", clock, 3);
  Saboteur saboteur(down);
  ni.output.bind(up);
  router.inputs[raw(kLocal)].bind(up);
  router.outputs[raw(kLocal)].bind(saboteur);
  ni.input.bind(down);

  sc_core::sc_start(40, sc_core::SC_NS);
  EXPECT_EQ(source.arrived.tail_out, kNever);
  clock.run();
  EXPECT_EQ(source.arrived.tail_out, Cycle{10 + (5 + 4 + 1) + 2});
  EXPECT_EQ(source.arrival_time, sc_core::sc_time(2 * 22, sc_core::SC_NS));
  EXPECT_EQ(source.arrived.status, PacketStatus::kCorrupted);
  EXPECT_EQ(router.logic().credits(router.channel(kLocal, VcId{0})), 8);
}

struct BusMaster final : sc_core::sc_module, HostIo {
  explicit BusMaster(const sc_core::sc_module_name& name) : sc_module(name) {}
  using sc_module::print;
  void print(char character) override { printed += character; }
  void exit(std::int32_t /*code*/) override { ADD_FAILURE(); }

  tlm::tlm_response_status access(tlm::tlm_command command, std::uint64_t address, unsigned bytes,
                                  unsigned char* byte_enables = nullptr) {
    tlm::tlm_generic_payload transaction;
    sc_core::sc_time delay;
    prepare_transaction(transaction, command, address, &data, bytes);
    transaction.set_byte_enable_ptr(byte_enables);
    socket->b_transport(transaction, delay);
    return transaction.get_response_status();
  }

  tlm_utils::simple_initiator_socket<BusMaster> socket{"socket"};
  std::uint64_t data = 'A';
  std::string printed;
};

TEST(Wiring, DevicesAnswerByTheBaseProtocol) {
  BusMaster master("master");
  Bus bus("bus");
  Ram ram("ram", 1024);
  Uart uart("uart");
  master.socket.bind(bus.socket);
  bus.map({0x1000, 1024}, ram.socket);
  EXPECT_THROW(bus.map({0xf00, 0x101}, uart.socket), std::invalid_argument);
  bus.map({0x2000, 0x100}, uart.socket);
  uart.host.bind(master);
  sc_core::sc_start(1, sc_core::SC_NS);

  unsigned char enables = TLM_BYTE_ENABLED;
  EXPECT_EQ(master.access(tlm::TLM_WRITE_COMMAND, 0x13f8, 8), tlm::TLM_OK_RESPONSE);
  EXPECT_EQ(master.access(tlm::TLM_WRITE_COMMAND, 0x13f9, 8), tlm::TLM_ADDRESS_ERROR_RESPONSE);
  EXPECT_EQ(master.access(tlm::TLM_READ_COMMAND, 0x3000, 1), tlm::TLM_ADDRESS_ERROR_RESPONSE);
  EXPECT_EQ(master.access(tlm::TLM_WRITE_COMMAND, 0x2000, 1, &enables),
            tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
  EXPECT_EQ(master.access(tlm::TLM_WRITE_COMMAND, 0x2000, 8), tlm::TLM_BURST_ERROR_RESPONSE);
  EXPECT_EQ(master.access(tlm::TLM_IGNORE_COMMAND, 0x2000, 1), tlm::TLM_OK_RESPONSE);
  EXPECT_EQ(master.access(tlm::TLM_WRITE_COMMAND, 0x2000, 1), tlm::TLM_OK_RESPONSE);
  // With the divisor latch open, a byte is no character.
  master.data = 0x80;
  master.access(tlm::TLM_WRITE_COMMAND, 0x2003, 1);
  master.access(tlm::TLM_WRITE_COMMAND, 0x2000, 1);
  EXPECT_EQ(master.printed, "A");

  tlm::tlm_generic_payload request;
  tlm::tlm_dmi dmi;
  request.set_address(0x1010);
  ASSERT_TRUE(master.socket->get_direct_mem_ptr(request, dmi));
  EXPECT_EQ(dmi.get_end_address(), 0x13ff);
  EXPECT_EQ(dmi.get_dmi_ptr()[0x3f8], 'A');
}

}  // namespace
}  // namespace nocvp
