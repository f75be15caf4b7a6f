#include "coordinator/estimation/auto_solver.h"

#include <cmath>
#include <utility>

#include "common/base/text.h"
#include "coordinator/estimation/cost.h"
#include "coordinator/estimation/direct.h"
#include "coordinator/estimation/methods.h"
#include "coordinator/solvers/qr/suspects.h"

namespace treesolve {
namespace {

// Past this, `auto` does not try qr: the triangle over the shared unknowns could take 400 MB.
constexpr size_t kWidestSharedSet = 10'000;

// Even on a well-conditioned system, cgls takes about this many rounds.
constexpr double kFewestIterations = 30;
// Below this, qr's rank, suspects and digits are worth more than the time that an iteration could
// save.
constexpr double kNoticeableSeconds = 0.1;
// A choice may cost this many times what the other could. So qr goes first up to that many times
// the shortest iteration, and a trial of cgls lasts that many times the factors, or at least these
// rounds.
constexpr double kMostWaste = 2;
constexpr double kTrialRounds = 300;

class AutoSolver : public Solver {
 public:
  using Solver::Solver;

  void Solve(Outcome& out) override {
    const System& system = problem_.session.system();
    if (const char* option = KaczmarzOption(problem_.options)) {
      return Run(Method::kKaczmarz, std::string(option) + " belongs to the paper's method", out);
    }
    if (const auto need = WhatNeedsWeights(problem_)) return RunWeighted(*need, out);
    if (const SolveOptions& options = problem_.options; options.wants_std_errors()) {
      return Run(Method::kQr, StdErrorsFlag(options) + " needs the factors of A", out);
    }
    if (const auto node = NodeWithout(problem_, Method::kQr)) {
      return Iterate("node " + Quoted(*node) + " does not support qr", out);
    }
    ChooseByCost(system, out);
    if (out.method != Method::kQr) {
      out.method_reason +=
          "; it cannot tell which unknowns are undetermined, or standardise the suspects, as " +
          Flag(&SolveOptions::method) + " qr can";
    } else if (out.status == Status::kConverged && !problem_.options.suspects &&
               !AreSuspectsCheap(system)) {
      out.method_reason +=
          "; on a system this large, suspects need " + Flag(&SolveOptions::suspects) + " 5";
    }
    reason_ = out.method_reason;
  }

  // It may still pass from kaczmarz-cg to cgls.
  void Resume(Outcome& out) override {
    const std::string reason = out.method_reason;
    if (out.method == Method::kKaczmarzCg) return Iterate(reason, out);
    // With bounds, an iteration that the user did not ask for can only be standing in for qr.
    const SolveOptions& options = problem_.options;
    if (options.has_bounds() && MayFactor(options)) return ClampInstead(reason, out);
    Run(out.method, reason, out);
  }

  bool Reuse(Outcome& out) override {
    out.method_reason = reason_;
    return chosen_ ? chosen_->Reuse(out) : Solver::Reuse(out);
  }

 private:
  bool CanRun(Method method) const { return !NodeWithout(problem_, method); }

  void Run(Method method, const std::string& reason, Outcome& out) {
    chosen_ = MakeSolver(problem_, method, reason);
    out.method_reason = reason_ = reason;
    chosen_->Solve(out);
  }

  // Where qr cannot fit within one bound for all unknowns, kaczmarz can still clamp to it.
  void RunWeighted(const std::string& need, Outcome& out) {
    const SolveOptions& options = problem_.options;
    const bool can_clamp =
        need == CommonBoundFlag(options) && options.damp == 0 && !options.wants_std_errors();
    const auto old_node = NodeWithoutWeights(problem_.session.system());
    if (!can_clamp) return Run(Method::kQr, "only qr can honour " + need, out);
    if (!old_node) {
      out.method_reason = reason_ = "only qr can honour " + need;
      if (ChooseQr().SolveWithin(kLargestBudget, out) != QrResult::kTooDear) return;
    }
    ClampInstead(old_node ? "node " + Quoted(*old_node) + " is too old for a bounded fit"
                          : "the bounded fit would be too large",
                 out);
  }

  void ClampInstead(const std::string& cause, Outcome& out) {
    out.warnings.push_back(cause +
                           ", so kaczmarz clamps x to the bounds; where the equations disagree, "
                           "that ignores the sigmas and is not the least-squares fit");
    Run(Method::kKaczmarz, cause, out);
  }

  // How many rounds an iteration needs cannot be known beforehand. So where the factors are dear,
  // cgls goes first for a few times as long as they would take, and no choice loses more than that.
  void ChooseByCost(const System& system, Outcome& out) {
    const size_t widest = system.WidestSharedSet();
    const std::string shared = Counted(widest, "unknown");
    const Costs costs = PredictCosts(system);
    const double worth = costs.factors / costs.round;
    std::string reason = "a subtree shares " + shared + ", too many for qr";
    const bool can_factor = widest <= kWidestSharedSet;
    if (can_factor && worth > kMostWaste * kFewestIterations &&
        costs.factors > kNoticeableSeconds && !(problem_.options.suspects > 0)) {
      reason = "the factors for qr would cost as much as " + Counted(std::llround(worth), "round");
    } else if (can_factor) {
      const FactorBudget budget = ModestBudget(system);
      const std::string most = widest == 0 ? "an unknown" : "more than " + shared;
      if (Factor(budget, "no subtree shares " + most + " with the rest", out)) return;
      reason = "the factors for qr would be too large";
    }

    const auto trial =
        static_cast<int64_t>(std::max(kTrialRounds, kMostWaste * std::min(worth, 1e9)));
    if (CanRun(Method::kCgls) && RunFor(trial, reason, out)) return;
    const Vector iterate = out.x;
    if (can_factor &&
        Factor(kLargestBudget, "cgls had not converged in " + Counted(trial, "round"), out))
      return;
    out.x = iterate;
    Iterate(reason, out);
  }

  // Returns false if some node cannot afford that.
  bool Factor(const FactorBudget& budget, const std::string& reason, Outcome& out) {
    out.Restart(problem_.x0);
    out.method_reason = reason;
    const QrResult result = ChooseQr().SolveWithin(budget, out);
    if (result == QrResult::kRankUnsure) {
      out.Restart(problem_.x0);
      Iterate("qr could not be sure of the rank", out);
    }
    return result != QrResult::kTooDear;
  }

  // Returns whether cgls has a verdict by then.
  bool RunFor(int64_t rounds, const std::string& reason, Outcome& out) {
    RoundLog& log = problem_.session.log;
    const int64_t limit = log.max_rounds;
    log.max_rounds = log.rounds() + std::min(rounds, log.rounds_left());
    bool has_verdict = true;
    try {
      Run(Method::kCgls, reason, out);
    } catch (const Halt& halt) {
      if (std::exchange(log.max_rounds, limit) == limit || halt.cause != Halt::Cause::kRoundLimit)
        throw;
      has_verdict = false;
      out.ApplyChange();
    }
    log.max_rounds = limit;
    return has_verdict;
  }

  DirectSolver& ChooseQr() {
    chosen_ = std::make_unique<DirectSolver>(problem_);
    return static_cast<DirectSolver&>(*chosen_);
  }

  void Iterate(const std::string& reason, Outcome& out) {
    if (problem_.options.damp > 0) {
      return Run(Method::kCgls, reason + ", and " + Flag(&SolveOptions::damp) + " was given", out);
    }
    if (!CanRun(Method::kKaczmarzCg)) {
      return Run(CanRun(Method::kCgls) ? Method::kCgls : Method::kKaczmarz, reason, out);
    }
    Run(Method::kKaczmarzCg, reason, out);
    if (!out.is_consistent && CanRun(Method::kCgls)) {
      Run(Method::kCgls, reason + ", and kaczmarz-cg left a residual", out);
    }
  }

  std::unique_ptr<Solver> chosen_;
  std::string reason_;
};

}  // namespace

std::unique_ptr<Solver> MakeAutoSolver(const Problem& problem) {
  return std::make_unique<AutoSolver>(problem);
}

}  // namespace treesolve
