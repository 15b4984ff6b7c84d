// The API for users' own hardware, in an sc_main.

#include <gmock/gmock.h>

#include <cstring>
#include <numeric>

#include "hw/tlm/register_target.h"
#include "platform/io/errors.h"
#include "platform/nocvp.h"
#include "tests/support/instruction_sets.h"

namespace nocvp {
namespace {

using sc_core::sc_time;
using testing::HasSubstr;
using testing::ThrowsMessage;

Config with_own_nodes(const ConfigSources& sources, const std::vector<NodeId>& nodes) {
  Config config = load_config(sources);
  config.own_nodes = nodes;
  return config;
}

RunResult run_into(const test::Workspace& workspace, Platform& platform) {
  RunOptions options;
  options.out = workspace.path();
  return platform.run(options);
}

// tests/firmware/devices.c describes its registers.
struct SlowDevice final : sc_core::sc_module {
  SlowDevice(const sc_core::sc_module_name& name, const sc_time& cycle)
      : sc_module(name), period(cycle) {
    socket.register_b_transport(this, &SlowDevice::b_transport);
    SC_HAS_PROCESS(SlowDevice);
    SC_METHOD(show_level);
    sensitive << alarm;
  }

  void show_level() { interrupt.write(stored != 0); }

  void b_transport(tlm::tlm_generic_payload& access, sc_time& delay) {
    if (access.is_write()) {
      std::memcpy(&stored, access.get_data_ptr(), 4);
    }
    std::memcpy(access.get_data_ptr(), &stored, 4);
    switch (access.get_address() / 4) {
      case 1: wait(100 * period); break;
      case 2: delay += 100 * period; break;
      case 3: alarm.notify(stored * period); break;
      default: break;
    }
    access.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  tlm_utils::simple_target_socket<SlowDevice> socket{"socket"};
  sc_core::sc_signal<bool> interrupt{"interrupt"};
  sc_core::sc_event alarm;
  sc_time period;
  std::uint32_t stored = 0;
};

class OwnHardware : public testing::TestWithParam<std::tuple<std::string, std::string>> {};

TEST_P(OwnHardware, ADeviceAndAModuleWorkWithFirmware) {
  const auto& [isa, setting] = GetParam();
  const test::Workspace workspace;
  Platform platform(with_own_nodes(
      {{}, {"network.size=2x1", "pe.isa=" + isa, setting}, {test::firmware_for(isa, "devices")[1]}},
      {NodeId{1}}));
  SlowDevice device("device", platform.period());
  platform.map_target(NodeId{0}, {0x60000000, 16}, device.socket);
  platform.add_interrupt(NodeId{0}, device.interrupt);
  sc_core::sc_spawn([&] {
    Message message = platform.port(NodeId{1}).receive();
    sc_core::wait(300'000 * platform.period());  // longer than any patience with a sleeping chip
    std::reverse(message.data.begin(), message.data.end());
    ++message.tag;
    platform.port(NodeId{1}).send(message);
  });
  const RunResult result = run_into(workspace, platform);
  EXPECT_EQ(test::read_file(workspace.path() / "pe-0.log"), "5 bytes: olleh\n");
  EXPECT_EQ(result.outcome.status, RunStatus::kOk);
}

INSTANTIATE_TEST_SUITE_P(
    Core, OwnHardware,
    testing::Combine(testing::ValuesIn(test::kInstructionSets),
                     testing::Values("pe.sync=exact", "pe.sync=lockstep", "network.router=hermes",
                                     "network.router=deflection", "ni.reliable=true")));

TEST(OwnModule, ThatNeverAnswersLeavesADeadlock) {
  const test::Workspace workspace;
  Platform platform(
      with_own_nodes({{}, {"network.size=2x1"}, {test::firmware("devices")}}, {NodeId{1}}));
  SlowDevice device("device", platform.period());
  platform.map_target(NodeId{0}, {0x60000000, 16}, device.socket);
  platform.add_interrupt(NodeId{0}, device.interrupt);
  const RunResult result = run_into(workspace, platform);
  EXPECT_EQ(result.outcome.status, RunStatus::kDeadlock);
  EXPECT_THAT(result.outcome.reasons, testing::Contains(HasSubstr("PE 0 sleeps")));
}

TEST(OwnDevice, IsRefusedWhereItDoesNotFit) {
  Platform platform(load_config({{}, {"network.size=2x1"}, {"0=" + test::firmware("hello")}}));
  Ram ram("ram", 64);
  const auto refusal = [&](unsigned node, AddressRange range) {
    return [&, node, range] { platform.map_target(NodeId{node}, range, ram.socket); };
  };
  EXPECT_THAT(refusal(0, {0x7ffffff0, 64}),
              ThrowsMessage<InputError>(HasSubstr("0x7ffffff0 to 0x8000002f overlaps 0x80000000")));
  EXPECT_THAT(refusal(0, {0x3fff0000, 0x20000}),
              ThrowsMessage<InputError>(HasSubstr("overlaps 0x40000000")));
  EXPECT_THAT(refusal(0, {0xfffffff0, 64}), ThrowsMessage<InputError>(HasSubstr("no range")));
  EXPECT_THAT(refusal(1, {0x60000000, 64}), ThrowsMessage<InputError>(HasSubstr("has no PE")));
  EXPECT_THAT(refusal(2, {0x60000000, 64}), ThrowsMessage<InputError>(HasSubstr("has no PE")));
  EXPECT_THAT([&] { platform.port(NodeId{1}); }, ThrowsMessage<InputError>(HasSubstr("own_nodes")));
}

struct Requester final : sc_core::sc_module, Listener<Packet> {
  explicit Requester(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_nb_transport_bw(this, &Requester::backward);
  }

  tlm::tlm_response_status block(tlm::tlm_command command, std::uint64_t address,
                                 std::vector<unsigned char>& data) {
    tlm::tlm_generic_payload access;
    prepare_transaction(access, command, address, data.data(), data.size());
    sc_time delay;
    socket->b_transport(access, delay);
    return access.get_response_status();
  }

  // Returns once the next request may begin.
  void begin(tlm::tlm_generic_payload& access) {
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_time delay;
    if (socket->nb_transport_fw(access, phase, delay) == tlm::TLM_ACCEPTED) {
      wait(progress);
    }
  }

  tlm::tlm_sync_enum backward(tlm::tlm_generic_payload& /*access*/, tlm::tlm_phase& phase,
                              sc_time& /*delay*/) {
    progress.notify(sc_core::SC_ZERO_TIME);
    responses += phase == tlm::BEGIN_RESP ? 1 : 0;
    return phase == tlm::BEGIN_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED;
  }

  void on(const Packet& packet) override { packets.push_back(packet); }

  tlm_utils::simple_initiator_socket<Requester> socket{"socket"};
  sc_core::sc_event progress;
  unsigned responses = 0;
  std::vector<Packet> packets;
};

TEST(OwnModule, CanEndTheRunAndHasAPortToItself) {
  const test::Workspace workspace;
  Platform platform(with_own_nodes({}, {NodeId{0}}));
  const sc_core::sc_clock clock("clock", platform.period());
  platform.port(NodeId{0}).reserve_for(clock);
  EXPECT_THROW(platform.port(NodeId{0}).reserve_for(clock), ModelError);
  sc_core::sc_spawn([&] {
    sc_core::wait(100 * platform.period());
    sc_core::sc_stop();
  });
  EXPECT_EQ(run_into(workspace, platform).outcome.status, RunStatus::kOk);
}

TEST(OwnPattern, ThatLeavesTheNetworkIsNamed) {
  add_permutation("astray", SizeNeed::kNone,
                  [](const Grid& grid, NodeId) { return NodeId{grid.nodes()}; });
  const test::Workspace workspace;
  Platform platform(load_config({{}, {"traffic.pattern=astray"}, {}}));
  EXPECT_THAT([&] { run_into(workspace, platform); },
              ThrowsMessage<std::logic_error>(HasSubstr("traffic pattern sends")));
}

class Bridges : public testing::TestWithParam<std::string> {};

TEST_P(Bridges, CarryBothKindsOfTransportToAMemoryNode) {
  const test::Workspace workspace;
  Platform platform(
      with_own_nodes({{}, {GetParam(), "traffic.enabled=false"}, {}}, {NodeId{0}, NodeId{15}}));
  Requester requester("requester");
  InitiatorBridge near("near", platform.port(NodeId{0}), NodeId{15});
  TargetBridge far("far", platform.port(NodeId{15}));
  Ram memory("memory", 256);
  requester.socket.bind(near.socket);
  far.socket.bind(memory.socket);
  platform.probes().packet_ended.subscribe(requester);

  std::vector<unsigned char> written(200);
  std::iota(written.begin(), written.end(), 1);
  std::vector<unsigned char> read(200);
  std::vector<unsigned char> pieces(200);
  sc_core::sc_spawn([&] {
    EXPECT_EQ(requester.block(tlm::TLM_WRITE_COMMAND, 8, written), tlm::TLM_OK_RESPONSE);
    // A packet there and one back, each through seven routers.
    EXPECT_GT(sc_core::sc_time_stamp(), (2 * 7 + 200 * 8 / 32.0) * platform.period());
    EXPECT_EQ(requester.block(tlm::TLM_READ_COMMAND, 100, read), tlm::TLM_ADDRESS_ERROR_RESPONSE);
    EXPECT_EQ(requester.block(tlm::TLM_READ_COMMAND, 8, read), tlm::TLM_OK_RESPONSE);
    std::array<tlm::tlm_generic_payload, 4> accesses;
    for (std::size_t index = 0; index < accesses.size(); ++index) {
      prepare_transaction(accesses[index], tlm::TLM_READ_COMMAND, 8 + 50 * index,
                          &pieces[50 * index], 50);
      requester.begin(accesses[index]);
    }
    EXPECT_EQ(requester.responses, 0) << "all four are under way at once";
    while (requester.responses < accesses.size()) {
      sc_core::wait(requester.progress);
    }
  });
  EXPECT_EQ(run_into(workspace, platform).outcome.status, RunStatus::kOk);
  EXPECT_EQ(read, written);
  EXPECT_EQ(pieces, written);
  EXPECT_EQ(requester.responses, 4);
  EXPECT_EQ(requester.packets.size(), 2 * 7);
}

INSTANTIATE_TEST_SUITE_P(Network, Bridges,
                         testing::Values("network.vcs=4", "network.router=hermes",
                                         "network.router=deflection", "links.bit_error_rate=1e-3"));

}  // namespace
}  // namespace nocvp
