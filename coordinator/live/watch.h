#pragma once

#include <functional>

#include "coordinator/live/current_tree.h"
#include "coordinator/recovery/recover.h"

namespace treesolve {

using ResultListener = std::function<void(Summary)>;

struct WatchListeners {
  NoticeListener on_notice;
  ResultListener on_result;
  // Hears that the last result no longer holds, and why. With this listener no trouble ends the
  // watch, and a result follows each trouble and each change in the warnings.
  std::function<void(const Error&)> on_trouble = {};
};

// Solves, then solves again whenever a node's equations change, a node leaves or returns, or the
// tree is replaced, until `hooks.interrupted`, which must be set. Changes that come during a solve
// share the next result.
//
// Until the first result, it throws whatever SolveThroughLosses does. Later it waits out every
// trouble, telling `on_notice`, except a loss under OnLoss::kFail.
void Watch(Dialer& dialer, const CurrentTree& tree, const SolveOptions& options,
           const SolveHooks& hooks, const WatchListeners& listeners);

// The same on one tree.
void Watch(Dialer& dialer, const Tree& tree, const SolveOptions& options, const SolveHooks& hooks,
           const NoticeListener& on_notice, const ResultListener& on_result);

}  // namespace treesolve
