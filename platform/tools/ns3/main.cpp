// nocvp-ns3: the network side of the protocol in docs/cosim.md. It is the only program that links
// ns-3, which is under the GPL.

#include <iostream>
#include <optional>

#include "platform/tools/ns3/radio_network.h"

namespace {

void serve() {
  std::string word;
  nlohmann::json scenario;
  std::cin >> word >> scenario;
  nocvp::RadioNetwork network(scenario);
  const auto answer = [&] {
    std::cout << "at " << nocvp::RadioNetwork::now() << ' ' << network.next_frame() << std::endl;
  };
  answer();
  for (nocvp::AirFrame frame;
       std::cin >> word && word != "finish" && std::cin >> frame.nanoseconds;) {
    if (word == "send") {
      std::cin >> frame.node >> word;
      frame.bytes = nocvp::bytes_of_hex(word);
      network.send(frame);
      continue;
    }
    for (const nocvp::AirFrame& received : network.run(frame.nanoseconds)) {
      std::cout << nocvp::line_of("frame", received);
    }
    answer();
  }
  std::cout << network.finish() << std::endl;
}

}  // namespace

int main() {
  try {
    std::ios::sync_with_stdio(false);
    serve();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "nocvp-ns3: " << error.what() << '\n';
    return 1;
  }
}
