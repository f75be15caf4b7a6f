#pragma once

#include <functional>
#include <thread>

#include "common/transport/tls/security.h"
#include "coordinator/live/current_tree.h"
#include "coordinator/outlets/board.h"

namespace treesolve {

// The watch that a server keeps for its outlets, on a thread of its own. It posts each result and
// each trouble on the board, and nothing but its destruction ends it.
class StandingWatch {
 public:
  // Throws bad input for options that do not fit the tree. `on_result` sees each result first.
  StandingWatch(const CurrentTree& tree, const SolveOptions& options, const Security& security,
                Board& board, std::function<void(const Summary&)> on_result);

 private:
  std::jthread thread_;
};

}  // namespace treesolve
