#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <stop_token>
#include <thread>

#include "common/base/address.h"
#include "common/io/descriptor.h"
#include "coordinator/outlets/web/client_socket.h"

namespace treesolve {

// Accepts TCP connections, and serves each on a thread of its own, so that none waits for another.
// Their number is bounded: at the limit a newcomer displaces an old one.
class Listener {
 public:
  // It must return soon after its socket is cut and its stop is requested.
  using Handler = std::function<void(ClientSocket&, const std::stop_token&)>;

  // Throws a failure if it cannot listen there.
  Listener(const Address& address, Handler handler);
  ~Listener();

  const Address& address() const { return address_; }

 private:
  struct Client {
    explicit Client(int fd) : socket(fd) {}
    ~Client() { socket.Cut(); }

    ClientSocket socket;
    std::atomic<bool> is_done = false;
    std::jthread thread;
  };

  void Accept(const std::stop_token& stop);
  void Admit(int fd);
  void Displace();

  const Handler handler_;
  const Descriptor socket_;
  Address address_;
  std::list<Client> clients_;  // Oldest first. Only the accepting thread uses it.
  std::jthread acceptor_;
};

}  // namespace treesolve
