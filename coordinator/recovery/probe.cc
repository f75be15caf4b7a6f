#include "coordinator/recovery/probe.h"

#include <utility>

#include "common/base/error.h"

namespace treesolve {

std::unique_ptr<Link> SendProbe(Dialer& dialer, Tree chain) {
  OpenRequest request;
  request.tree = std::move(chain);
  request.settings.liveness_probe = true;
  return dialer.Open(request);
}

bool ProbeSucceeds(Link& probe) {
  try {
    probe.Opened();
    return true;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kInterrupted) throw;
    return false;
  }
}

}  // namespace treesolve
