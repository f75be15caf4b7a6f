#pragma once

#include <netdb.h>

#include <memory>
#include <string>

#include "common/base/address.h"

namespace treesolve {

// What getaddrinfo says of an address, for a TCP socket.
struct AddressInfo {
  int error = 0;                          // For gai_strerror.
  std::shared_ptr<const addrinfo> first;  // Of a list in order of preference. Null after an error.
};

// For a host name, this waits for the name service, and nothing can interrupt it.
AddressInfo GetAddressInfo(const Address& address);

// The IP address in one entry of the list, as text.
std::string NumericHost(const addrinfo& entry);

}  // namespace treesolve
