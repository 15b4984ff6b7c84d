#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace nocvp {

// The packets of GDB's remote protocol, over one TCP connection on the loopback address.
class GdbConnection {
 public:
  static constexpr std::size_t kMostPacketBytes = 0x4000;

  // Port 0 takes any free one. Throws an InputError if the port cannot be had. Setting `interrupt`,
  // which may be null, ends any wait and closes the connection.
  GdbConnection(std::uint16_t port, const std::atomic<bool>* interrupt);
  GdbConnection(const GdbConnection&) = delete;
  GdbConnection& operator=(const GdbConnection&) = delete;
  ~GdbConnection() { close(); }

  [[nodiscard]] std::uint16_t port() const { return port_; }
  [[nodiscard]] bool is_open() const { return client_ >= 0; }
  void accept_client();
  void close();

  // Waits for the next intact packet, and undoes its escapes. Returns nothing once the client has
  // gone.
  std::optional<std::string> receive();
  void send(std::string_view packet);
  // Tells whether the client has sent Ctrl-C. It does not wait.
  bool wants_stop();

 private:
  [[nodiscard]] bool wait_for(int socket, short event, std::optional<int> patience_ms) const;
  void read_some();
  void write(std::string_view bytes);
  std::optional<std::string> take_packet();

  const std::atomic<bool>* interrupt_;
  int listener_ = -1;
  int client_ = -1;
  std::uint16_t port_ = 0;
  std::string input_;
  std::string last_sent_;
};

}  // namespace nocvp
