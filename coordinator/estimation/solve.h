#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "common/base/error.h"
#include "common/model/tree.h"
#include "coordinator/model/options.h"
#include "coordinator/model/round_event.h"
#include "coordinator/model/summary.h"
#include "coordinator/session/listing.h"
#include "coordinator/solvers/solver.h"

namespace treesolve {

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

// The steps of Solve follow, for a caller that goes on after losing a node.

struct Attempt {
  Summary summary;  // After a loss it is stopped, and holds the iterate so far.
  std::optional<Error> loss;
};

// A solve that is open on one tree: from the options to a solver, and from its outcome to a
// Summary.
class Estimator {
 public:
  Estimator(Dialer& dialer, const Tree& tree, const SolveOptions& options, RoundListener on_round);

  RoundRunner& runner() { return session_.runner; }

  // The options may differ from those above only in what the nodes are not told. With `earlier`,
  // from an attempt at the same equations, the method resumes from its iterate.
  Attempt Solve(SolveOptions options, int64_t max_rounds, const Summary* earlier = nullptr);

  // Solves a watched tree for its nodes' latest readings. Gives nothing if more than that has
  // changed, or a node cannot follow changes; it must then be opened anew.
  std::optional<Attempt> Resolve();

 private:
  Attempt Run(const std::function<void(const Listing&, Outcome&)>& step);
  void ReachBelowSigma(Outcome& outcome);

  Dialer& dialer_;
  Session session_;
  SolveOptions options_;
  Vector x0_;
  std::unique_ptr<Solver> solver_;
};

}  // namespace treesolve
