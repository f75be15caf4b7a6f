#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>

#include "common/base/address.h"

namespace treesolve {

// What the kernel knows of the bytes that come from one peer, over all of this process's
// connections to it. gRPC shows a message only once it is whole, and does not show its sockets.
struct Traffic {
  using Seconds = std::chrono::duration<double>;

  uint64_t segments = 0;  // With data, in order or not.
  // Since the last bytes in order. Until there are any, since the oldest connection was made.
  Seconds quiet{};
  Seconds round_trip{};
};

// From any of these addresses. One with a host name matches by its port alone. Empty if there is no
// such connection.
std::optional<Traffic> TrafficFrom(std::span<const Address> peers);

}  // namespace treesolve
