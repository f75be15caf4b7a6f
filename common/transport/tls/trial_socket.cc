#include "common/transport/tls/trial_socket.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

#include "common/base/address_info.h"

namespace treesolve {

TrialSocket::TrialSocket(const Address& address, std::chrono::steady_clock::time_point deadline)
    : deadline_(deadline) {
  const AddressInfo info = GetAddressInfo(address);
  for (const addrinfo* to = info.first.get(); to != nullptr; to = to->ai_next) {
    fd_ = socket(to->ai_family, to->ai_socktype | SOCK_CLOEXEC | SOCK_NONBLOCK, to->ai_protocol);
    if (fd_ < 0) continue;
    // Once the socket is writable, a second connect says how the first one went.
    const auto connected = [&] { return connect(fd_, to->ai_addr, to->ai_addrlen) == 0; };
    if (connected() || (Await(POLLOUT) && connected())) return;
    close(std::exchange(fd_, -1));
  }
}

TrialSocket::~TrialSocket() {
  if (fd_ >= 0) close(fd_);
}

void TrialSocket::Send(std::string_view bytes) {
  while (!bytes.empty() && Await(POLLOUT)) {
    const ssize_t count = send(fd_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0) return;
    bytes.remove_prefix(count);
  }
}

std::string TrialSocket::Receive() {
  if (!Await(POLLIN)) return "";
  std::array<char, 4096> bytes{};
  const ssize_t count = recv(fd_, bytes.data(), bytes.size(), 0);
  return {bytes.data(), static_cast<size_t>(std::max<ssize_t>(count, 0))};
}

bool TrialSocket::Await(int event) const {
  while (fd_ >= 0 && !timed_out()) {
    constexpr int kMilliseconds = 20;
    pollfd watch{.fd = fd_, .events = static_cast<int16_t>(event), .revents = 0};
    if (poll(&watch, 1, kMilliseconds) > 0) return true;
  }
  return false;
}

}  // namespace treesolve
