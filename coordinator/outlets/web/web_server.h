#pragma once

#include <memory>

#include "common/base/address.h"
#include "coordinator/outlets/board.h"
#include "coordinator/outlets/outlet.h"

namespace treesolve {

// Shows a board over HTTP, read-only, for as long as it lives: the page, the latest result, and a
// stream of events. On a loopback address it answers only requests that name a loopback host.
class WebServer : public Outlet {
 public:
  // Throws a failure if it cannot listen there. The board must outlive it.
  WebServer(const Address& address, const Board& board);
  ~WebServer() override;

  // With the port that was taken, if 0 was asked for.
  const Address& address() const;

 private:
  class Site;
  std::unique_ptr<Site> site_;
};

}  // namespace treesolve
