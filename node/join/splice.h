#pragma once

#include <functional>
#include <memory>

#include "common/io/descriptor.h"

namespace treesolve {

namespace v1 {
class Segment;
}

// A connection within this process. gRPC takes one end for an HTTP/2 connection.
struct SocketPair {
  // Throws a limit error if the process has no descriptors left.
  static SocketPair Open();

  int for_grpc = -1;
  std::unique_ptr<Descriptor> ours;
};

// A Tunnel call, as either of its ends sees it. The first two wait, and return false once it is
// over.
struct TunnelStream {
  std::function<bool(v1::Segment& segment)> read;
  std::function<bool(const v1::Segment& segment)> write;
  std::function<void()> cancel;
};

// Carries bytes both ways between a socket and a tunnel until either ends, and then ends the other.
void Splice(const Descriptor& socket, const TunnelStream& tunnel);

}  // namespace treesolve
