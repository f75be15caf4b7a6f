#include "node/join/splice.h"

#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <string_view>
#include <system_error>
#include <thread>
#include <vector>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "treesolve/v1/node.pb.h"

namespace treesolve {
namespace {

constexpr size_t kSegmentBytes = size_t{64} << 10;

bool SendAll(int fd, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = send(fd, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    if (sent > 0) bytes.remove_prefix(sent);
  }
  return true;
}

void CarryOut(int fd, const TunnelStream& tunnel) {
  std::vector<char> buffer(kSegmentBytes);
  v1::Segment segment;
  while (true) {
    const ssize_t count = recv(fd, buffer.data(), buffer.size(), 0);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return;
    segment.set_data(buffer.data(), count);
    if (!tunnel.write(segment)) return;
  }
}

}  // namespace

SocketPair SocketPair::Open() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw Error(ErrorKind::kLimit,
                "cannot open a tunnel: " + std::generic_category().message(errno));
  }
  fcntl(ends[0], F_SETFL, O_NONBLOCK);
  return {ends[0], std::make_unique<Descriptor>(ends[1])};
}

void Splice(const Descriptor& socket, const TunnelStream& tunnel) {
  const auto end_both = [&] {
    shutdown(socket.fd(), SHUT_RDWR);
    tunnel.cancel();
  };
  std::jthread inward;
  try {
    inward = std::jthread([&] {
      v1::Segment segment;
      while (tunnel.read(segment) && SendAll(socket.fd(), segment.data())) continue;
      end_both();
    });
    CarryOut(socket.fd(), tunnel);
  } catch (const std::exception& error) {
    // With no thread or memory to spare, this tunnel ends, and its solve tries again.
    Log(LogLevel::kWarning, std::string("a tunnel ends: ") + error.what());
  }
  end_both();
}

}  // namespace treesolve
