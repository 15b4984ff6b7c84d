#include "platform/nocvp.h"

struct Reader : sc_core::sc_module {
  tlm_utils::simple_initiator_socket<Reader> socket{"socket"};

  SC_CTOR(Reader) { SC_THREAD(read); }

  void read() {
    unsigned char word[4];
    tlm::tlm_generic_payload access;
    nocvp::prepare_transaction(access, tlm::TLM_READ_COMMAND, 0x10, word, sizeof word);
    sc_core::sc_time delay;
    socket->b_transport(access, delay);
    std::cout << access.get_response_string() << " at " << sc_core::sc_time_stamp() << "\n";
  }
};

int sc_main(int, char*[]) {
  using namespace nocvp;
  Config config = load_config({"", {"network.size=4x4", "traffic.enabled=false"}, {}});
  config.own_nodes = {NodeId{0}, NodeId{15}};
  Platform platform(config);

  Reader reader("reader");
  InitiatorBridge near("near", platform.port(NodeId{0}), NodeId{15});
  TargetBridge far("far", platform.port(NodeId{15}));
  Ram memory("memory", 4096);
  reader.socket.bind(near.socket);
  far.socket.bind(memory.socket);
  return platform.run({}).outcome.status == RunStatus::kOk ? 0 : 1;
}
