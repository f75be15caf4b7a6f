#include "coordinator/estimation/bounded.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "common/base/text.h"
#include "coordinator/model/names.h"

namespace treesolve {
namespace {

struct NotConverged {};

std::string Describe(const ConflictRound::Up& conflict, const System& system, const Box& box) {
  std::vector<std::string> rows;
  for (const auto& [node, id] : conflict.rows) rows.push_back(RowName(system.tree[node].name, id));
  const auto count = static_cast<size_t>(conflict.row_count);
  const std::string subject =
      fmt::format("the exact row{} {}", count == 1 ? "" : "s", QuotedList(rows, count));
  const std::vector<int32_t>& pinned = conflict.pins.unknowns;
  if (pinned.empty() || box.lower.empty()) {
    return subject + (count == 1 ? " can never hold" : " contradict each other") +
           "; correct a reading or a coefficient, or give a row a sigma";
  }
  constexpr size_t kMostShown = 10;
  std::vector<std::string> bounds;
  for (size_t k = 0; k < std::min(pinned.size(), kMostShown); ++k) {
    const bool is_lower = conflict.pins.values[k] > 0;
    bounds.push_back(
        fmt::format("{} {} {}", Quoted(system.reply.unknowns[pinned[k]]),
                    is_lower ? ">=" : "<=", (is_lower ? box.lower : box.upper)[pinned[k]]));
  }
  if (pinned.size() > kMostShown)
    bounds.push_back(fmt::format("and {} more", pinned.size() - kMostShown));
  return fmt::format("{} cannot hold within the bound{} {}; widen a bound, or give a row a sigma",
                     subject, bounds.size() == 1 ? "" : "s", fmt::join(bounds, ", "));
}

}  // namespace

BoundedSolver::BoundedSolver(const Problem& problem, WeightedQr& qr)
    : Solver(problem),
      qr_(qr),
      box_(BoxOf(problem.options, problem.session.system().reply.unknowns)),
      active_(box_.lower.size()) {}

bool BoundedSolver::Pin(const Sides& sides) {
  std::vector<int32_t> pinned;
  Vector values;
  for (int32_t j = 0; j < std::ssize(sides); ++j) {
    if (sides[j] == Side::kNeither) continue;
    pinned.push_back(j);
    values.push_back(sides[j] == Side::kLower ? box_.lower[j] : box_.upper[j]);
  }
  const bool is_new = pinned != qr_.weights.pinned || values != qr_.weights.pinned_at;
  qr_.weights.pinned = std::move(pinned);
  qr_.weights.pinned_at = std::move(values);
  return is_new;
}

Trial BoundedSolver::Try(const Sides& sides, Outcome& outcome) {
  Pin(sides);
  qr_.Solve(outcome);
  if (outcome.status != Status::kConverged) throw NotConverged();
  Trial trial{outcome.x, qr_.Uncertainty(outcome), qr_.multipliers()};
  touched_ = WithTouched(box_, sides, trial);
  const bool is_clear = qr_.conflict() == Conflict::kClear;
  if (!is_clear && (qr_.conflict() == Conflict::kNone || qr_.weights.pinned.empty())) return trial;

  // A slight conflict is reason enough to let go of a bound, but not to refuse the input.
  const ConflictRound::Up conflict = qr_.ExplainConflict();
  conflict_ = Describe(conflict, problem_.session.system(), box_);
  Vector proof(trial.multipliers.size());
  trial.is_infeasible = is_clear;
  for (size_t k = 0; k < conflict.pins.unknowns.size() && !sides.empty(); ++k) {
    const int32_t j = conflict.pins.unknowns[k];
    proof[j] = conflict.pins.values[k];
    if (proof[j] * static_cast<int>(sides[j]) < 0 && box_.lower[j] < box_.upper[j])
      trial.is_infeasible = true;
  }
  if (trial.is_infeasible) trial.multipliers = std::move(proof);
  return trial;
}

void BoundedSolver::Solve(Outcome& outcome) {
  try {
    const ActiveSetResult result =
        FindActiveSet(box_, active_, [&](const Sides& sides) { return Try(sides, outcome); });
    if (result == ActiveSetResult::kInfeasible) throw BadInput(conflict_);
    if (result == ActiveSetResult::kCycling)
      outcome.End(Status::kStopped, "rounding errors keep the active bounds from settling");
  } catch (const NotConverged&) {  // The outcome says why.
  }
}

}  // namespace treesolve
