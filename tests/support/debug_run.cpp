#include "tests/support/debug_run.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <numeric>
#include <regex>

namespace nocvp::test {

std::uint16_t announced_port(const std::filesystem::path& log) {
  const std::regex announcement("127.0.0.1:(\\d+)'");
  for (unsigned look = 0; look < 3000; ++look) {
    const std::string text = read_file(log);
    if (std::smatch match; std::regex_search(text, match, announcement)) {
      return std::stoul(match[1]);
    }
    usleep(10'000);
  }
  throw std::runtime_error("nocvp names no port: " + read_file(log));
}

Simulation run_for_client(Workspace& workspace, const Words& arguments,
                          const std::function<void(std::uint16_t, int)>& client,
                          const Words& program) {
  const std::filesystem::path folder = debugged_folder(workspace);
  const std::string log = workspace.write("stderr.txt", "");
  const ProcessResult process =
      run_process(program + Words{"run", "--gdb", "0", "--out", folder} + arguments,
                  workspace.path(), [&](int id) {
                    try {
                      client(announced_port(log), id);
                    } catch (...) {
                      kill(id, SIGKILL);
                      throw;
                    }
                  });
  return {process, folder, nlohmann::json::parse(read_file(folder / "summary.json"))};
}

RawClient::RawClient(std::uint16_t port) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  if (connect(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
    throw std::runtime_error("cannot connect");
  }
}

RawClient::~RawClient() { close(socket_); }

void RawClient::send_bytes(const std::string& bytes) const {
  send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

void RawClient::send_packet(const std::string& body) const {
  send_bytes(fmt::format("${}#{:02x}", body, std::accumulate(body.begin(), body.end(), 0U) % 256));
}

std::string RawClient::reply() const {
  std::string bytes;
  while (bytes.size() < 3 || bytes[bytes.size() - 3] != '#') {
    char byte = 0;
    if (recv(socket_, &byte, 1, 0) != 1) {
      throw std::runtime_error("the connection has ended");
    }
    bytes += byte;
  }
  const std::size_t start = bytes.find('$') + 1;
  return bytes.substr(start, bytes.size() - 3 - start);
}

}  // namespace nocvp::test
