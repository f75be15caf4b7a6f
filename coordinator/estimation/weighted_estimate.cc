#include "coordinator/estimation/weighted_estimate.h"

#include <cmath>

#include "common/base/text.h"
#include "coordinator/estimation/nearest.h"
#include "coordinator/estimation/robust.h"
#include "coordinator/estimation/statistics.h"
#include "coordinator/solvers/cg/kaczmarz_cg.h"
#include "coordinator/solvers/exactness.h"
#include "coordinator/solvers/qr/suspects.h"
#include "coordinator/solvers/stopping_rule.h"

namespace treesolve {
namespace {

constexpr int kMostMoves = 3;
// A move shorter than this share of x − x0 shows the rounding of x more than the error in the
// basis.
constexpr double kShortestTellingMove = 1e-3;

void JudgeError(double error, const SolveOptions& options, Outcome& out) {
  if (out.status != Status::kConverged) return;
  out.error_estimate = std::max(error, out.error_estimate.value_or(0));
  if (error > options.tolerance) out.StopAtRounding();
}

Ranking RankingOf(const Assessment& assessment, bool is_complex) {
  Ranking ranking{{}, {}, assessment.unchecked_count};
  for (const AssessedRow& row : assessment.worst) {
    (row.kind == AssessedRow::Kind::kChecked ? ranking.suspects : ranking.unchecked)
        .push_back({static_cast<int32_t>(row.node), row.id,
                    is_complex ? std::abs(row.residual) : row.residual.real(), row.score,
                    row.sigma});
  }
  return ranking;
}

}  // namespace

WeightedEstimate::WeightedEstimate(const Problem& problem, const FactorBudget& budget)
    : Solver(problem),
      qr_(problem, budget),
      bounded_(problem, qr_),
      robust_(MakeRobustSolver(problem, qr_, bounded_)) {}

// Every least-squares solution has the same residuals, so the choice among them can come last.
void WeightedEstimate::Solve(Outcome& outcome) {
  qr_.weights.restart = true;
  (robust_ ? *robust_ : bounded_).Solve(outcome);
  if (outcome.status != Status::kConverged) return;
  const double error = outcome.error_estimate.value_or(0);
  problem_.options.has_bounds() ? MoveNearestInBox(outcome) : MoveNearest(outcome);
  JudgeError(error, problem_.options, outcome);
  if (outcome.status == Status::kConverged) Describe(outcome);
}

// A step along the null space should need no correction. What it does need shows the error in the
// basis, which turns the offset from x0 by as much.
void WeightedEstimate::MoveNearest(Outcome& out) {
  if (qr_.null_space().groups().empty()) return;
  double turn = 0;
  for (int attempt = 0; attempt < kMostMoves; ++attempt) {
    std::optional<Vector> step = qr_.null_space().NullPart(Difference(problem_.x0, out.x));
    if (!step) {
      Outcome nearest = out;
      MoveNearestByKaczmarzCg(problem_, nearest);
      qr_.Move(Difference(nearest.x, out.x), /*with_new_weights=*/false, out);
      if (nearest.status != Status::kConverged) out.End(nearest.status, nearest.reason);
      return JudgeError(nearest.error_estimate.value_or(0), problem_.options, out);
    }
    const double correction = qr_.Move(*step, /*with_new_weights=*/false, out);
    const double offset = Norm(Difference(out.x, problem_.x0));
    if (attempt == 0 && correction > 0)
      turn = correction / std::max(Norm(*step), kShortestTellingMove * offset);
    const double from_move = 2 * (correction + kEpsilon * Norm(*step)) / qr_.Reference(out);
    if (from_move <= problem_.options.tolerance || attempt + 1 == kMostMoves) {
      return JudgeError(std::max(from_move, 2 * turn * offset / qr_.Reference(out)),
                        problem_.options, out);
    }
  }
}

// Afterwards every bound that x rests on is pinned, since the statistics take those as exact rows.
void WeightedEstimate::MoveNearestInBox(Outcome& out) {
  Sides sides = bounded_.touched();
  if (qr_.null_space().groups().empty()) {
    if (bounded_.Pin(sides)) qr_.Solve(out);
  } else {
    std::optional<Vector> step = qr_.null_space().NullPart(Difference(problem_.x0, out.x));
    if (!step) throw TooDear();
    const double misfit = out.fit->residual_norm;
    const double rounding = kRoundingLevel * problem_.session.system().ReadingNorm();
    const bool is_found =
        KeepStepInBox(qr_.null_space(), bounded_.box(), out.x, problem_.x0, *step, sides);
    if (is_found) {
      const double correction = qr_.Move(*step, bounded_.Pin(sides), out);
      JudgeError(2 * correction / qr_.Reference(out), problem_.options, out);
    }
    // A bound that was pinned wrongly shows as a worse fit.
    if (!is_found || out.fit->residual_norm > (1 + kNegligibleSigmas) * misfit + rounding) {
      out.End(Status::kStopped,
              "many values of x fit best within the bounds, and the nearest to x0 could not be "
              "found; try " +
                  Flag(&SolveOptions::damp));
    }
  }
  bounded_.box().Clamp(out.x);
  for (size_t k = 0; k < qr_.weights.pinned.size(); ++k)
    out.x[qr_.weights.pinned[k]] = qr_.weights.pinned_at[k];
}

void WeightedEstimate::Describe(Outcome& out) {
  const System& system = problem_.session.system();
  const SolveOptions& options = problem_.options;
  const NullGroups null_space = qr_.PinnedNullSpace();
  out.null_groups = null_space.groups();
  out.degrees_of_freedom = qr_.degrees_of_freedom();
  if (!null_space.has_basis()) {
    out.warnings.emplace_back(
        "the undetermined unknowns are too many to split into independent groups, so they are "
        "given as one");
  }

  int64_t rank = std::ssize(system.reply.unknowns);
  std::vector<bool> is_undetermined(system.unknowns());
  for (const NullGroup& group : null_space.groups()) {
    for (const int32_t j : group.unknowns) is_undetermined[j] = true;
  }
  std::vector<std::string> held;
  for (const NullGroup& group : qr_.null_space().groups()) {
    rank -= group.dimension;
    // Once its only rows are rejected, an unknown is as good as unobserved, even at a bound.
    if (group.unknowns.size() == 1 && !is_undetermined[group.unknowns[0]]) {
      out.null_groups->push_back(group);
      continue;
    }
    for (const int32_t j : group.unknowns) {
      if (!is_undetermined[j]) held.push_back(system.reply.unknowns[j]);
    }
  }
  if (options.damp == 0) out.rank = rank;
  if (!held.empty()) {
    out.warnings.push_back("the readings alone do not fix " + QuotedList(held) +
                           ": those values, and their standard errors, hold only if the bounds "
                           "that x rests on are met exactly");
  }

  // Damping has a misfit of its own, which says nothing of the rows.
  if (options.damp == 0 || !qr_.has_misfit()) {
    const bool is_negligible =
        system.EveryRowHasSigma() && out.fit->residual_norm <= kNegligibleSigmas;
    out.is_exact = !qr_.has_misfit() || is_negligible;
  }
  const bool has_scores = !out.is_exact.value_or(false) || PullsAgainstDamping(problem_);
  const bool ranks = options.suspects ? *options.suspects > 0
                                      : has_scores && (robust_ || AreSuspectsCheap(system));
  if (!ranks && !options.wants_std_errors() && !options.residuals) return;
  const Assessment& assessment = qr_.Assess(options.residuals);
  out.deviations = assessment.deviations;
  // No row of A⁺ is longer than its norm. An exact row has no weight to compare.
  if (rank == std::ssize(out.deviations) && system.Sum(&NodeInfo::exact_rows) == 0 &&
      qr_.weights.pinned.empty() && rank > 0) {
    out.condition =
        std::max(1.0, std::hypot(system.Scale(), options.damp) * std::ranges::max(out.deviations));
  }
  out.rows = assessment.all;
  out.has_leverages = true;
  if (ranks) out.fit->ranking = RankingOf(assessment, system.is_complex);
}

}  // namespace treesolve
