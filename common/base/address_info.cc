#include "common/base/address_info.h"

#include <fmt/core.h>
#include <sys/socket.h>

#include <array>

#include "common/base/error.h"

namespace treesolve {

AddressInfo GetAddressInfo(const Address& address) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* first = nullptr;
  const std::string port = std::to_string(address.port);
  const int error = getaddrinfo(address.host.c_str(), port.c_str(), &hints, &first);
  if (error != 0) return {error, nullptr};
  return {0, {first, freeaddrinfo}};
}

std::string NumericHost(const addrinfo& entry) {
  std::array<char, NI_MAXHOST> host{};
  const int error = getnameinfo(entry.ai_addr, entry.ai_addrlen, host.data(), host.size(), nullptr,
                                0, NI_NUMERICHOST);
  if (error != 0) throw Failure(fmt::format("cannot read an address: {}", gai_strerror(error)));
  return host.data();
}

}  // namespace treesolve
