#include "common/transport/tcp/traffic.h"

#include <linux/tcp.h>
#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <mutex>
#include <string>

namespace treesolve {
namespace {

using Clock = std::chrono::steady_clock;

// A node with many children looks at all of its sockets once, and not once for each.
constexpr std::chrono::milliseconds kLifeOfSurvey{20};

struct Connection {
  std::string host;
  tcp_info info;
};

// gRPC dials IPv4 through IPv6 sockets, and the kernel may spell a zone in another way.
std::string PlainHost(const std::string& host) {
  constexpr std::string_view kMapped = "::ffff:";
  return host.substr(0, host.find('%')).substr(host.starts_with(kMapped) ? kMapped.size() : 0);
}

// By the peer's port. Another thread may close a socket meanwhile, which at worst leaves it out.
std::multimap<int, Connection> Survey() {
  std::multimap<int, Connection> connections;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error), end; entry != end;
       entry.increment(error)) {
    const int fd = static_cast<int>(std::strtol(entry->path().filename().c_str(), nullptr, 10));
    sockaddr_storage storage{};
    auto* const peer = reinterpret_cast<sockaddr*>(&storage);
    socklen_t peer_size = sizeof storage;
    tcp_info info{};
    socklen_t info_size = sizeof info;
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{};
    if (getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &info_size) == 0 &&
        getpeername(fd, peer, &peer_size) == 0 &&
        getnameinfo(peer, peer_size, host.data(), host.size(), port.data(), port.size(),
                    NI_NUMERICHOST | NI_NUMERICSERV) == 0) {
      connections.emplace(std::stoi(port.data()), Connection{PlainHost(host.data()), info});
    }
  }
  return connections;
}

bool Matches(const Address& peer, const Connection& connection) {
  if (!IsIpAddress(peer) || IsWildcard(peer)) return true;
  return CanonicalForm({PlainHost(peer.host), 0}) == CanonicalForm({connection.host, 0});
}

}  // namespace

std::optional<Traffic> TrafficFrom(std::span<const Address> peers) {
  struct Latest {
    std::mutex mutex;
    Clock::time_point taken;
    std::multimap<int, Connection> connections;
  };
  static auto* const latest = new Latest;  // A timer may ask while the process exits.
  const std::lock_guard lock(latest->mutex);
  if (Clock::now() - latest->taken > kLifeOfSurvey) {
    latest->connections = Survey();
    latest->taken = Clock::now();
  }

  Traffic traffic;
  std::optional<Traffic::Seconds> since_data;
  std::optional<Traffic::Seconds> since_connect;
  for (const Address& peer : peers) {
    const auto [first, last] = latest->connections.equal_range(peer.port);
    for (auto each = first; each != last; ++each) {
      if (!Matches(peer, each->second)) continue;
      const tcp_info& info = each->second.info;
      const Traffic::Seconds quiet = std::chrono::milliseconds(info.tcpi_last_data_recv);
      auto& since = info.tcpi_data_segs_in > 0 ? since_data : since_connect;
      since = info.tcpi_data_segs_in > 0 ? std::min(since.value_or(quiet), quiet)
                                         : std::max(since.value_or(quiet), quiet);
      traffic.segments += info.tcpi_data_segs_in;
      traffic.round_trip =
          std::max<Traffic::Seconds>(traffic.round_trip, std::chrono::microseconds(info.tcpi_rtt));
    }
  }
  const std::optional<Traffic::Seconds> quiet = since_data ? since_data : since_connect;
  if (!quiet) return std::nullopt;
  traffic.quiet = *quiet;
  return traffic;
}

}  // namespace treesolve
