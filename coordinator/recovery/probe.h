#pragma once

#include <memory>

#include "common/model/tree.h"
#include "common/transport/link.h"

namespace treesolve {

// Each liveness probe is a solve at the root, which takes only so many.
inline constexpr size_t kNodesProbedAtOnce = 16;

// Starts to ask whether the last node of a chain can be reached through the others.
std::unique_ptr<Link> SendProbe(Dialer& dialer, Tree chain);

// Waits for the answer. It throws only if it is interrupted.
bool ProbeSucceeds(Link& probe);

}  // namespace treesolve
