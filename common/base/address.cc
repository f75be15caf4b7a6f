#include "common/base/address.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <netinet/in.h>
#include <strings.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include "common/base/error.h"
#include "common/base/text.h"

namespace treesolve {
namespace {

std::optional<in_addr> AsIpv4(const std::string& host) {
  in_addr ip{};
  if (inet_pton(AF_INET, host.c_str(), &ip) != 1) return std::nullopt;
  return ip;
}

// The zone of a link-local address, as in fe80::1%eth0, is not part of the number.
std::optional<in6_addr> AsIpv6(const std::string& host) {
  in6_addr ip{};
  if (inet_pton(AF_INET6, host.substr(0, host.find('%')).c_str(), &ip) != 1) return std::nullopt;
  return ip;
}

bool IsMadeOfNameCharacters(std::string_view host, std::string_view others) {
  return std::ranges::all_of(host, [&](char c) {
    return IsAsciiAlphanumeric(c) || others.find(c) != std::string_view::npos;
  });
}

bool IsNameOrIpv4(const std::string& host) {
  constexpr size_t kLongestName = 253;
  if (host.find_first_not_of("0123456789.") == std::string::npos) return AsIpv4(host).has_value();
  return host.size() <= kLongestName && host.front() != '-' && IsMadeOfNameCharacters(host, ".-_");
}

}  // namespace

Address ParseAddress(std::string_view text) {
  const auto bad = [&](std::string_view cause) {
    return BadInput(
        fmt::format("the address {} {}; write HOST:PORT, as in 127.0.0.1:7400 or "
                    "[::1]:7400",
                    Quoted(text), cause));
  };
  const size_t colon = text.rfind(':');
  if (colon == std::string_view::npos || text.ends_with(']')) throw bad("has no port");

  Address address{.host = std::string(text.substr(0, colon))};
  if (address.host.starts_with('[') && address.host.ends_with(']')) {
    address.host = address.host.substr(1, address.host.size() - 2);
    if (!AsIpv6(address.host) || !IsMadeOfNameCharacters(address.host, ".-_:%")) {
      throw bad("has no IPv6 address between its brackets");
    }
  } else if (address.host.empty()) {
    throw bad("has no host");
  } else if (!IsNameOrIpv4(address.host)) {
    throw bad("does not start with a host name or an IP address");
  }

  const std::string_view port = text.substr(colon + 1);
  const auto [end, error] = std::from_chars(port.begin(), port.end(), address.port);
  if (error != std::errc() || end != port.end() || port.front() == '-' || address.port > kMaxPort) {
    throw bad(fmt::format("needs a port from 0 to {}", kMaxPort));
  }
  return address;
}

std::string ToString(const Address& address) {
  const bool ipv6 = IsIpv6(address);
  return fmt::format("{}{}{}:{}", ipv6 ? "[" : "", address.host, ipv6 ? "]" : "", address.port);
}

std::string CanonicalForm(const Address& address) {
  std::string host = AsciiLowercase(address.host);
  if (host == "localhost") host = "127.0.0.1";
  if (const auto ip = AsIpv6(host)) {
    std::array<char, INET6_ADDRSTRLEN> text{};
    inet_ntop(AF_INET6, &*ip, text.data(), text.size());
    host.replace(0, host.find('%'), text.data());
  }
  return ToString({host, address.port});
}

bool IsIpAddress(const Address& address) { return AsIpv4(address.host) || AsIpv6(address.host); }

bool IsIpv6(const Address& address) { return address.host.find(':') != std::string::npos; }

bool IsWildcard(const Address& address) {
  return address.host.find_first_not_of("0.:") == std::string::npos;
}

bool IsLoopback(const Address& address) {
  if (const auto ip = AsIpv4(address.host)) return ntohl(ip->s_addr) >> 24 == IN_LOOPBACKNET;
  if (const auto ip = AsIpv6(address.host)) {
    return IN6_IS_ADDR_LOOPBACK(&*ip) ||
           (IN6_IS_ADDR_V4MAPPED(&*ip) && ip->s6_addr[12] == IN_LOOPBACKNET);
  }
  return strcasecmp(address.host.c_str(), "localhost") == 0;
}

}  // namespace treesolve
