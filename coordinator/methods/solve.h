#pragma once

#include <functional>

#include "common/tree.h"
#include "coordinator/methods/options.h"
#include "coordinator/methods/round_event.h"
#include "coordinator/methods/summary.h"

namespace treesolve {

class Dialer;

// How the caller follows a solve and ends it early. Either may be empty.
struct SolveHooks {
  RoundListener on_round;
  // Polled, even while a round is under way. Once true, the solve returns its iterate as stopped.
  std::function<bool()> interrupted;
};

// Solves the system that the tree's nodes hold, reaching the root through `dialer`. Numerical
// trouble is reported in the summary; bad options and a broken network are thrown as an Error.
Summary Solve(Dialer& dialer, const Tree& tree, const SolveOptions& options,
              const SolveHooks& hooks = {});

}  // namespace treesolve
