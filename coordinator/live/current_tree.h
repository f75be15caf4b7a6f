#pragma once

#include <memory>
#include <mutex>
#include <utility>

#include "common/model/tree.h"

namespace treesolve {

// The tree that a server solves over, which may be replaced while it runs. Any thread may use it.
class CurrentTree {
 public:
  explicit CurrentTree(std::shared_ptr<const Tree> tree) : tree_(std::move(tree)) {}

  std::shared_ptr<const Tree> Get() const {
    const std::lock_guard lock(mutex_);
    return tree_;
  }

  void Set(std::shared_ptr<const Tree> tree) {
    const std::lock_guard lock(mutex_);
    tree_.swap(tree);
  }

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace treesolve
