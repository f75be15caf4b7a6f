#pragma once

#include <string>
#include <string_view>

namespace treesolve {

inline constexpr int kMaxPort = 65535;

// Where a daemon listens.
struct Address {
  std::string host;  // A name or an IP address, without brackets.
  int port = 0;      // To a listener, 0 means any free port.

  bool operator==(const Address&) const = default;
};

// Reads HOST:PORT, or [IPV6]:PORT. Throws bad input.
Address ParseAddress(std::string_view text);

std::string ToString(const Address& address);

// One spelling for addresses that are the same but for capitals or the way an IP address is
// written.
std::string CanonicalForm(const Address& address);

bool IsIpAddress(const Address& address);
bool IsIpv6(const Address& address);

// True for 0.0.0.0 and ::, which stand for every address of the machine.
bool IsWildcard(const Address& address);

// True for `localhost` and for a loopback IP address. No name is looked up.
bool IsLoopback(const Address& address);

}  // namespace treesolve
