#pragma once

#include <memory>

#include "common/equations.h"
#include "common/link.h"

namespace treesolve {

// One solve at one node: its equations, its links to its children, and the rounds over both.
class Subtree {
 public:
  virtual ~Subtree() = default;

  virtual const OpenReply& reply() const = 0;

  // Runs one round here and below, and overwrites `up`. A malformed message is thrown as bad input.
  virtual void Run(const Dispersal& down, Pooling& up) = 0;
};

// Opens the node's children through `dialer`, which must outlive the result, and waits for them.
std::unique_ptr<Subtree> OpenSubtree(std::shared_ptr<const Equations> equations,
                                     const OpenRequest& request, Dialer& dialer);

}  // namespace treesolve
