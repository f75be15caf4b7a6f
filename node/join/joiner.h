#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

#include "common/base/address.h"
#include "common/daemon/server_options.h"

namespace treesolve {

// Keeps this node joined to one ancestor, on a thread of its own, and opens a tunnel at each
// summons.
class Joiner {
 public:
  // Takes a descriptor on which the node is to serve. Any thread may call it.
  using Serve = std::function<void(int fd)>;

  Joiner(std::string name, const Address& ancestor, ServerOptions options, Serve serve);

  // Returns once the first try has an outcome, or at the deadline.
  void AwaitFirstTry(std::chrono::steady_clock::time_point deadline);

 private:
  void Run(const std::stop_token& stop);
  // Throws why the connection has ended.
  void StayJoined(const std::stop_token& stop);
  void NoteTried();

  const std::string name_;
  const TreeNode ancestor_;
  const ServerOptions options_;
  const Serve serve_;
  const Gauge is_joined_;
  std::string trouble_;
  std::chrono::steady_clock::time_point joined_at_;

  std::mutex mutex_;
  std::condition_variable tried_;
  bool has_tried_ = false;
  std::jthread thread_;
};

}  // namespace treesolve
