// The TLM-2.0 rules that our sockets, bridges and targets keep.

#include <gmock/gmock.h>
#include <tlm_utils/multi_passthrough_target_socket.h>
#include <tlm_utils/passthrough_target_socket.h>

#include <cstring>

#include "platform/nocvp.h"
#include "tests/support/workspace.h"

namespace nocvp {
namespace {

RunResult run_without_files(Platform& platform) {
  RunOptions options;
  options.writes_files = false;
  return platform.run(options);
}

struct ManySockets final : sc_core::sc_module {
  explicit ManySockets(const sc_core::sc_module_name& name) : sc_module(name) {
    wide.register_b_transport(this, &ManySockets::access);
    narrow.register_b_transport(this, &ManySockets::access);
    optional.register_b_transport(this, &ManySockets::access);
    passthrough.register_b_transport(this, &ManySockets::access);
    inner.register_b_transport(this, &ManySockets::access);
    tagged.register_b_transport(this, &ManySockets::tagged_access, 0);
    multi.register_b_transport(this, &ManySockets::tagged_access);
    wide_multi.register_b_transport(this, &ManySockets::tagged_access);
    plain.bind(inner);
  }

  void access(tlm::tlm_generic_payload& transaction, sc_core::sc_time& /*delay*/) {
    std::memcpy(&stored.emplace_back(), transaction.get_data_ptr(), 4);
    transaction.set_response_status(tlm::TLM_OK_RESPONSE);
  }
  void tagged_access(int /*tag*/, tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
    access(transaction, delay);
  }

  tlm_utils::simple_target_socket<ManySockets, 64> wide{"wide"};
  tlm_utils::simple_target_socket<ManySockets, 8> narrow{"narrow"};
  tlm_utils::simple_target_socket_optional<ManySockets> optional{"optional"};
  tlm_utils::passthrough_target_socket<ManySockets> passthrough{"passthrough"};
  tlm_utils::simple_target_socket_tagged<ManySockets> tagged{"tagged"};
  tlm_utils::multi_passthrough_target_socket<ManySockets> multi{"multi"};
  tlm_utils::multi_passthrough_target_socket<ManySockets, 128> wide_multi{"wide_multi"};
  tlm::tlm_target_socket<32, tlm::tlm_base_protocol_types, 4, sc_core::SC_ZERO_OR_MORE_BOUND> plain{
      "plain"};
  tlm_utils::simple_target_socket<ManySockets> inner{"inner"};
  std::vector<std::uint32_t> stored;
};

TEST(Sockets, OfEveryKindAndWidthTakeAPesStores) {
  test::Workspace workspace;
  const std::string program = workspace.assemble(R"(
    li t0, 0x60000000
    li t1, 1
    li t2, 10
  1: sw t1, 0(t0)
    addi t0, t0, 16
    addi t1, t1, 1
    bne t1, t2, 1b
    li t0, 0x100000
    li t1, 0x5555
    sw t1, 0(t0)
  )");
  Platform platform(load_config({{}, {"network.size=2x1"}, {"0=" + program}}));
  ManySockets device("device");
  // A refusal must leave nothing behind that keeps the run from starting.
  EXPECT_THROW(platform.map_target(NodeId{0}, {kRamBase, 16}, device.wide), InputError);
  EXPECT_THROW(platform.map_target(NodeId{0}, {kRamBase, 16}, device.tagged), InputError);
  std::uint32_t base = kUserDeviceRange.base;
  const auto map_all = [&](auto&... sockets) {
    ((platform.map_target(NodeId{0}, {base, 16}, sockets), base += 16), ...);
  };
  map_all(device.wide, device.narrow, device.optional, device.passthrough, device.tagged,
          device.multi, device.multi, device.wide_multi, device.plain);
  EXPECT_EQ(run_without_files(platform).outcome.status, RunStatus::kOk);
  EXPECT_THAT(device.stored, testing::ElementsAre(1, 2, 3, 4, 5, 6, 7, 8, 9));
}

struct OrderedInitiator final : sc_core::sc_module {
  explicit OrderedInitiator(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_nb_transport_bw(this, &OrderedInitiator::backward);
  }

  tlm::tlm_sync_enum backward(tlm::tlm_generic_payload& access, tlm::tlm_phase& /*phase*/,
                              sc_core::sc_time& /*delay*/) {
    note(access);
    return tlm::TLM_COMPLETED;
  }
  void note(const tlm::tlm_generic_payload& access) {
    answers.emplace_back(access.get_address(), access.is_response_ok());
  }

  tlm_utils::simple_initiator_socket<OrderedInitiator> socket{"socket"};
  std::vector<std::pair<std::uint64_t, bool>> answers;
};

class BridgeOrder : public testing::TestWithParam<bool> {};

TEST_P(BridgeOrder, ARefusedRequestWaitsForItsTurn) {
  Config config = load_config({});
  config.own_nodes = {NodeId{0}, NodeId{15}};
  Platform platform(config);
  OrderedInitiator initiator("initiator");
  InitiatorBridge near("near", platform.port(NodeId{0}), NodeId{15});
  TargetBridge far("far", platform.port(NodeId{15}));
  Ram memory("memory", 256);
  initiator.socket.bind(near.socket);
  far.socket.bind(memory.socket);

  const std::vector<std::pair<std::uint64_t, bool>> requests{{0, false}, {1, true}, {2, false},
                                                             {3, false}, {4, true}, {5, false}};
  std::array<tlm::tlm_generic_payload, 6> accesses;
  std::uint32_t word = 0;
  for (const auto& [index, is_plain] : requests) {
    tlm::tlm_generic_payload& access = accesses[index];
    prepare_transaction(access, tlm::TLM_READ_COMMAND, index, &word, sizeof word);
    access.set_streaming_width(is_plain ? 4 : 1);
    sc_core::sc_spawn([&, is_blocking = GetParam()] {
      sc_core::wait(static_cast<double>(access.get_address()) * platform.period());
      sc_core::sc_time delay;
      tlm::tlm_phase phase = tlm::BEGIN_REQ;
      if (is_blocking) {
        initiator.socket->b_transport(access, delay);
        initiator.note(access);
      } else {
        initiator.socket->nb_transport_fw(access, phase, delay);
      }
    });
  }
  run_without_files(platform);
  EXPECT_EQ(initiator.answers, requests);
}

INSTANTIATE_TEST_SUITE_P(Blocking, BridgeOrder, testing::Bool());

struct OneRegister final : sc_core::sc_module, RegisterTarget {
  explicit OneRegister(const sc_core::sc_module_name& name) : sc_module(name), RegisterTarget(4) {}

  [[nodiscard]] std::optional<std::uint32_t> read_register(
      std::uint32_t /*offset*/) const override {
    return 0x12345678;
  }
  bool write_register(std::uint32_t /*offset*/, std::uint32_t /*value*/) override { return false; }
};

TEST(DebugTransport, LeavesTheDataLengthAlone) {
  OneRegister registers("registers");
  Ram ram("ram", 4);
  std::uint64_t data = 0;
  tlm::tlm_generic_payload access;
  prepare_transaction(access, tlm::TLM_READ_COMMAND, 0, &data, sizeof data);
  EXPECT_EQ(registers.socket.get_base_interface().transport_dbg(access), 4);
  EXPECT_EQ(data, 0x12345678);
  EXPECT_EQ(access.get_data_length(), 8);
  EXPECT_EQ(ram.socket.get_base_interface().transport_dbg(access), 4);
  EXPECT_EQ(access.get_data_length(), 8);
}

}  // namespace
}  // namespace nocvp
