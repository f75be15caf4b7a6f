#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "common/transport/link.h"
#include "coordinator/recovery/pruning.h"

namespace treesolve {

// Looks out for the return of missing nodes, without ever waiting. It sends a liveness probe to
// each through the nodes that would be its ancestors, since only they need be able to reach it.
class Lookout {
 public:
  // `excluded` nodes are in no tree, and are not looked for.
  Lookout(Dialer& dialer, const Tree& tree, const NameSet& missing, const NameSet& excluded);

  // Whether Step has something to do.
  bool is_due() const;
  // Takes in the answers and probes again. Returns the nodes that are back.
  NameSet Step();

 private:
  using Clock = std::chrono::steady_clock;
  struct Probe {
    std::string node;
    std::unique_ptr<Link> link;
  };

  // Where there are several, each in turn.
  Tree PathTo(const std::string& node);

  Dialer& dialer_;
  const Tree& tree_;
  NameSet absent_;
  std::vector<std::string> queue_;  // Missing nodes with no probe under way, next first.
  std::vector<Probe> probes_;
  std::map<std::string, size_t> tries_;
  Clock::time_point next_probe_;
};

}  // namespace treesolve
