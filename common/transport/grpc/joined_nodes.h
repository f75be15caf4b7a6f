#pragma once

#include <memory>
#include <vector>

#include "common/base/address.h"
#include "common/model/tree.h"

namespace treesolve {

// The nodes that have dialled this daemon, as a dialer sees them. Any thread may use it.
class JoinedNodes {
 public:
  // A connection to a node's service, whose bytes wait until the node has answered the summons.
  struct Way {
    int fd = -1;                    // The caller owns it.
    std::vector<Address> peers;     // Where the node's packets come from.
    std::shared_ptr<void> summons;  // Releasing it withdraws one that has not been answered.
  };

  virtual ~JoinedNodes() = default;

  // Does not wait. If the node has not joined, it is lost: throws.
  virtual Way Summon(const TreeNode& node, double patience) = 0;
};

}  // namespace treesolve
