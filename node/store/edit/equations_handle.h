#pragma once

#include <atomic>
#include <memory>
#include <utility>

#include "common/model/equations.h"

namespace treesolve {

// One revision of a node's equations. Making the next may cost a copy of them all, so this can tell
// whether there is one without asking for it.
class EquationsHandle : public std::shared_ptr<const Equations> {
 public:
  using Flag = std::shared_ptr<const std::atomic<bool>>;

  // NOLINTNEXTLINE(google-explicit-constructor): a plain pointer is a handle that cannot tell.
  EquationsHandle(std::shared_ptr<const Equations> equations, Flag is_outdated = nullptr)
      : shared_ptr(std::move(equations)), is_outdated_(std::move(is_outdated)) {}

  // Set once there is a later revision, or other notes. Null where the source does not say.
  const Flag& is_outdated() const { return is_outdated_; }

 private:
  Flag is_outdated_;
};

}  // namespace treesolve
