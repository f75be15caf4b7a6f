#pragma once

#include "common/transport/tls/security.h"

namespace treesolve {

class JoinedNodes;
class PulseTable;

// What a daemon's solves share in reaching their callers and their children.
struct Connections {
  Security security;
  JoinedNodes& joined;
  const PulseTable& pulses;
};

}  // namespace treesolve
