#include "platform/observe/debug/gdb_connection.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <numeric>
#include <utility>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {
namespace {

constexpr char kEscape = '}';
constexpr char kEscapedBit = 0x20;

std::string checksum(std::string_view bytes) {
  return fmt::format("{:02x}", std::accumulate(bytes.begin(), bytes.end(), 0U) % 256);
}

}  // namespace

GdbConnection::GdbConnection(std::uint16_t port, const std::atomic<bool>* interrupt)
    : interrupt_(interrupt), listener_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  const int on = 1;
  setsockopt(listener_, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  socklen_t size = sizeof address;
  auto* const generic = reinterpret_cast<sockaddr*>(&address);
  if (bind(listener_, generic, size) != 0 || listen(listener_, 1) != 0 ||
      getsockname(listener_, generic, &size) != 0) {
    const std::string cause = std::strerror(errno);
    close();
    throw InputError(fmt::format("--gdb {}", port),
                     "cannot listen on this port ({}); choose another, or 0 for any", cause);
  }
  port_ = ntohs(address.sin_port);
}

void GdbConnection::close() {
  for (int* const socket : {&listener_, &client_}) {
    if (*socket >= 0) {
      ::close(std::exchange(*socket, -1));
    }
  }
}

bool GdbConnection::wait_for(int socket, short event, std::optional<int> patience_ms) const {
  constexpr int kLookMs = 100;
  for (int waited = 0; interrupt_ == nullptr || !*interrupt_; waited += patience_ms ? kLookMs : 0) {
    pollfd watched{socket, event, 0};
    if (poll(&watched, 1, std::min(kLookMs, patience_ms.value_or(kLookMs))) > 0) {
      return true;
    }
    if (patience_ms && waited >= *patience_ms) {
      break;
    }
  }
  return false;
}

void GdbConnection::accept_client() {
  if (wait_for(listener_, POLLIN, std::nullopt)) {
    client_ = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK);
    const int on = 1;
    setsockopt(client_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  }
  ::close(std::exchange(listener_, -1));
}

void GdbConnection::read_some() {
  std::array<char, 4096> bytes{};
  const ssize_t count = recv(client_, bytes.data(), bytes.size(), 0);
  if (count > 0) {
    input_.append(bytes.data(), count);
  } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
    close();
  }
}

// A client that does not read is taken to be gone.
void GdbConnection::write(std::string_view bytes) {
  constexpr int kPatienceMs = 10'000;
  while (is_open() && !bytes.empty()) {
    const ssize_t count = wait_for(client_, POLLOUT, kPatienceMs)
                              ? ::send(client_, bytes.data(), bytes.size(), MSG_NOSIGNAL)
                              : -1;
    if (count < 0) {
      close();
    } else {
      bytes.remove_prefix(count);
    }
  }
}

void GdbConnection::send(std::string_view packet) {
  std::string body;
  for (const char byte : packet) {
    const bool is_special = std::string_view("$#}*").find(byte) != std::string_view::npos;
    body += is_special ? std::string{kEscape, static_cast<char>(byte ^ kEscapedBit)}
                       : std::string{byte};
  }
  write(last_sent_ = fmt::format("${}#{}", body, checksum(body)));
}

std::optional<std::string> GdbConnection::take_packet() {
  while (!input_.empty()) {
    const std::size_t end = input_.find_first_of("$#", 1);
    const bool has_end = end != std::string::npos;
    if (input_[0] != '$' || (has_end && input_[end] == '$') ||
        (!has_end && input_.size() > 2 * kMostPacketBytes)) {
      write(input_[0] == '-' ? last_sent_ : "");
      input_.erase(0, 1);
      continue;
    }
    if (!has_end || input_.size() < end + 3) {
      break;
    }
    const std::string body = input_.substr(1, end - 1);
    const bool is_sound = lower_case(input_.substr(end + 1, 2)) == checksum(body);
    input_.erase(0, end + 3);
    write(is_sound ? "+" : "-");
    if (is_sound) {
      std::string packet;
      for (std::size_t at = 0; at < body.size(); ++at) {
        packet += body[at] == kEscape && at + 1 < body.size()
                      ? static_cast<char>(body[++at] ^ kEscapedBit)
                      : body[at];
      }
      return packet;
    }
  }
  return std::nullopt;
}

std::optional<std::string> GdbConnection::receive() {
  while (is_open()) {
    if (std::optional<std::string> packet = take_packet()) {
      return packet;
    }
    if (is_open() && wait_for(client_, POLLIN, std::nullopt)) {
      read_some();
    } else {
      close();
    }
  }
  return std::nullopt;
}

bool GdbConnection::wants_stop() {
  if (interrupt_ != nullptr && *interrupt_) {
    close();
  }
  if (is_open()) {
    read_some();
  }
  return std::exchange(input_, {}).find('\x03') != std::string::npos;
}

}  // namespace nocvp
