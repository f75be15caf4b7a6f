#pragma once

#include "coordinator/solvers/qr/tree_factors.h"
#include "coordinator/solvers/solver.h"

namespace treesolve {

enum class QrResult {
  kDone,       // The outcome has its verdict.
  kTooDear,    // Some node could not afford its part. The iterate is untouched.
  kDeferred,   // The rank is short or the rows are stiff, which the weighted factors handle better.
  kRankUnsure  // Stopped, for a reason that need not hinder an iterative method.
};

// The least-squares solution nearest to x0, by the plain factorisation.
class QrSolver : public Solver {
 public:
  using Solver::Solver;
  void Solve(Outcome& outcome) override { SolveWithin(kLargestBudget, false, outcome); }
  QrResult SolveWithin(const FactorBudget& budget, bool may_defer, Outcome& outcome);
  // By the normal equations. It defers where they are not safe.
  QrResult SolveByGram(const FactorBudget& budget, Outcome& outcome);
  bool Reuse(Outcome& outcome) override;
  bool has_converged_by_gram() const {
    return has_converged_ && factors_ && factors_->is_by_gram();
  }

  // Why the weighted factors cannot say which unknowns are undetermined, for a message.
  std::string obstacle;

 private:
  void ReportShortRank(Outcome& outcome) const;

  std::optional<TreeFactors> factors_;
  bool has_converged_ = false;  // Then the factors serve for other readings too.
};

}  // namespace treesolve
