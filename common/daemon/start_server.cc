#include "common/daemon/start_server.h"

#include <fmt/core.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <string>
#include <string_view>
#include <system_error>

#include "common/base/address_info.h"
#include "common/base/error.h"
#include "common/io/descriptor.h"
#include "common/transport/grpc/credentials.h"
#include "common/transport/grpc/host_lookup.h"

namespace treesolve {
namespace {

// Returns 0, or the number of the error.
int TryToBind(const addrinfo& where) {
  const Descriptor trial(
      socket(where.ai_family, where.ai_socktype | SOCK_CLOEXEC, where.ai_protocol));
  if (!trial.is_open()) return errno;
  const int on = 1;
  setsockopt(trial.fd(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  return bind(trial.fd(), where.ai_addr, where.ai_addrlen) == 0 ? 0 : errno;
}

// Newer releases of gRPC would look a name up by c-ares, which knows no more than DNS and
// localhost.
std::vector<Address> PlacesToListen(const Address& address) {
  std::vector<Address> places = CheckCanListen(address);
  if (!HostLookup::IsNeededFor(address) || IsLoopback(address)) return {address};
  // Each would get a port of its own.
  if (address.port == 0) places.resize(1);
  return places;
}

}  // namespace

std::unique_ptr<grpc::CompletionQueue> StartServer(grpc::Service& service,
                                                   StandardServices& standard,
                                                   const Security& security, Callers callers,
                                                   std::optional<Address>& address,
                                                   std::unique_ptr<grpc::Server>& server) {
  PrepareGrpc();
  grpc::ServerBuilder builder;
  ConfigureServer(builder, callers);
  const std::string asked = address ? ToString(*address) : "no port";
  if (address) {
    security.CheckMayListen(*address);
    for (const Address& place : PlacesToListen(*address)) {
      builder.AddListeningPort(ToString(place), CredentialsToListen(security), &address->port);
    }
  }
  builder.RegisterService(&service);
  standard.Register(builder);
  std::unique_ptr<grpc::CompletionQueue> queue = builder.AddCompletionQueue();
  server = builder.BuildAndStart();
  if (server) return queue;
  queue->Shutdown();
  throw Failure(fmt::format("cannot listen on {}; --log-level debug shows gRPC's reason", asked));
}

std::vector<Address> CheckCanListen(const Address& address) {
  const auto cannot = [&](std::string_view cause) {
    return Failure(fmt::format("cannot listen on {}: {}", ToString(address), cause));
  };
  const AddressInfo info = GetAddressInfo(address);
  if (!info.first) throw cannot(gai_strerror(info.error));

  std::vector<Address> free;
  int error = 0;
  for (const addrinfo* where = info.first.get(); where != nullptr; where = where->ai_next) {
    error = TryToBind(*where);
    if (error == EADDRINUSE) throw cannot("the port is in use; stop its owner or choose another");
    const Address found{NumericHost(*where), address.port};
    const bool is_new = std::ranges::find(free, found.host, &Address::host) == free.end();
    if (error == 0 && is_new) free.push_back(found);
  }
  if (!free.empty()) return free;
  if (error == EADDRNOTAVAIL) throw cannot("that is not an address of this machine");
  throw cannot(std::generic_category().message(error));
}

}  // namespace treesolve
