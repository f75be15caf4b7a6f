#pragma once

#include <functional>
#include <string>

#include "coordinator/methods/solve.h"

namespace treesolve {

enum class OnLoss { kContinue, kFail };

// What a solve does about a node that is dead, frozen or cut off.
struct LossPolicy {
  double grace_seconds = 5;  // How long it waits for the node, from when the loss is noticed.
  OnLoss on_loss = OnLoss::kContinue;
};

// Hears of each loss, return and departure as it happens, in words for people.
using NoticeListener = std::function<void(const std::string&)>;

// Throws bad input for a grace that is negative.
void CheckPolicy(const LossPolicy& policy);

// Solve, carried on through the loss of nodes. A result that lacks some nodes lists them as
// missing, and is that of the equations that remain.
Summary SolveThroughLosses(Dialer& dialer, const Tree& tree, const SolveOptions& options,
                           const LossPolicy& policy, const SolveHooks& hooks = {},
                           const NoticeListener& on_notice = {});

}  // namespace treesolve
