#include "coordinator/outlets/web/listener.h"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <system_error>

#include "common/base/address_info.h"
#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/pause.h"

namespace treesolve {
namespace {

// Well below the usual limit of 1,024 descriptors, which the solves need too.
constexpr size_t kMostClients = 256;
constexpr std::chrono::milliseconds kSweepPeriod{250};

void Enable(int fd, int level, int option) {
  const int on = 1;
  setsockopt(fd, level, option, &on, sizeof on);
}

int Listen(const Address& address) {
  const auto failure = [&](const std::string& cause) {
    return Failure(fmt::format("cannot serve HTTP on {}: {}; choose another address",
                               ToString(address), cause));
  };
  const AddressInfo info = GetAddressInfo(address);
  if (info.error != 0) throw failure(gai_strerror(info.error));
  // Of a name's addresses, every client can reach the one for IPv4.
  const addrinfo* chosen = info.first.get();
  while (chosen != nullptr && chosen->ai_family != AF_INET) chosen = chosen->ai_next;
  if (chosen == nullptr) chosen = info.first.get();

  const int fd = socket(chosen->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd < 0) throw failure(std::generic_category().message(errno));
  // A restart need not wait for old connections to time out. A live listener still excludes us.
  Enable(fd, SOL_SOCKET, SO_REUSEADDR);
  if (bind(fd, chosen->ai_addr, chosen->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0) return fd;
  const int cause = errno;
  close(fd);
  throw failure(std::generic_category().message(cause));
}

int PortOf(int fd) {
  sockaddr_storage name{};
  socklen_t size = sizeof name;
  getsockname(fd, reinterpret_cast<sockaddr*>(&name), &size);
  return ntohs(name.ss_family == AF_INET ? reinterpret_cast<sockaddr_in*>(&name)->sin_port
                                         : reinterpret_cast<sockaddr_in6*>(&name)->sin6_port);
}

}  // namespace

Listener::Listener(const Address& address, Handler handler)
    : handler_(std::move(handler)),
      socket_(Listen(address)),
      address_{address.host, PortOf(socket_.fd())},
      acceptor_([this](const std::stop_token& stop) { Accept(stop); }) {}

Listener::~Listener() {
  acceptor_.request_stop();
  shutdown(socket_.fd(), SHUT_RDWR);
}

void Listener::Accept(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    pollfd watched{socket_.fd(), POLLIN, 0};
    poll(&watched, 1, kSweepPeriod.count());
    clients_.remove_if([](const Client& client) { return client.is_done.load(); });
    const int fd = accept4(socket_.fd(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (fd >= 0) {
      Admit(fd);
    } else if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
      // The connection stays in the queue, so that poll would not wait.
      Pause(kSweepPeriod, stop);
    }
  }
  for (Client& client : clients_) {
    client.socket.Cut();
    client.thread.request_stop();
  }
}

void Listener::Admit(int fd) {
  if (clients_.size() >= kMostClients) Displace();
  Enable(fd, IPPROTO_TCP, TCP_NODELAY);
  Client& client = clients_.emplace_back(fd);
  try {
    client.thread = std::jthread([this, &client](const std::stop_token& stop) {
      try {
        handler_(client.socket, stop);
      } catch (const std::exception& error) {
        Log(LogLevel::kWarning, fmt::format("an HTTP request failed: {}", error.what()));
      }
      client.socket.Finish();
      client.is_done = true;
    });
  } catch (const std::system_error&) {
    clients_.pop_back();  // The system has no thread to spare. The client may try again.
  }
}

// Takes the oldest of the more numerous kind, so that silent connections cannot drive out the event
// streams, nor the streams a request that is on its way.
void Listener::Displace() {
  const auto is_answered = [](const Client& client) { return client.socket.is_answered(); };
  const size_t answered = std::ranges::count_if(clients_, is_answered);
  const auto oldest = std::ranges::find(clients_, 2 * answered > clients_.size(), is_answered);
  clients_.erase(oldest == clients_.end() ? clients_.begin() : oldest);
}

}  // namespace treesolve
