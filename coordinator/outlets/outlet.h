#pragma once

namespace treesolve {

// Shows a Board to the world, on threads of its own, for as long as it lives.
class Outlet {
 public:
  virtual ~Outlet() = default;
};

}  // namespace treesolve
