#include "coordinator/solvers/weighted/weighted_qr.h"

#include <cmath>

#include "common/base/random.h"
#include "common/rounds/factor.h"
#include "coordinator/solvers/exactness.h"
#include "coordinator/solvers/qr/suspects.h"
#include "coordinator/solvers/stopping_rule.h"

namespace treesolve {
namespace {

constexpr int kMostCorrections = 12;
// A pivot within this factor of the rank tolerance could be rounding.
constexpr double kDoubtfulPivot = 10 * kRankTolerance;
// A correction of fewer sigmas than this changes no digit that is printed of any score.
constexpr double kNegligibleStep = 1e-7;
constexpr size_t kMostNullEntries = 4'000'000;  // About 100 MB in one message.

}  // namespace

WeightedQr::WeightedQr(const Problem& problem, const FactorBudget& budget)
    : Solver(problem),
      budget_(budget),
      scales_(problem.session.system().reply.column_shares),
      unit_(UnitScale(std::max(problem.session.system().Scale(), problem.options.damp))) {
  scales_.resize(problem.session.system().unknowns());
  for (double& scale : scales_) scale = UnitScale(scale);
}

// Robust fitting drops no row that the rank needs, unless it was a pin that checked that row.
void WeightedQr::Weigh() {
  const auto rejected = std::pair(weights.rejected_nodes, weights.rejected_rows);
  if (null_space_ && (!may_be_pinned_ || rejected == rejected_for_null_space_))
    return RunWeighRound(weights);
  Weights unpinned = weights;
  unpinned.pinned.clear();
  unpinned.pinned_at.clear();
  RunWeighRound(unpinned);
  null_space_ = FindNullSpace();
  rejected_for_null_space_ = rejected;
  if (!weights.pinned.empty()) RunWeighRound(weights);
}

void WeightedQr::RunWeighRound(const Weights& given) {
  may_be_pinned_ = may_be_pinned_ || !given.pinned.empty();
  WeighRound round{.restart = std::exchange(weights.restart, false),
                   .huber = std::exchange(weights.huber, 0),
                   .rejected_nodes = given.rejected_nodes,
                   .rejected_rows = given.rejected_rows,
                   .pins = {given.pinned, given.pinned_at}};
  if (!std::exchange(is_set_up_, true)) {
    round.setup = {problem_.options.damp, unit_,       budget_.operations,
                   budget_.scalars,       problem_.x0, scales_};
  }
  if (round.restart || round.setup) {
    x_ = problem_.x0;
    x_trailing_.assign(x_.size(), 0);
  }
  const bool is_huber = round.huber > 0;
  assessment_.reset();
  RoundRunner& runner = problem_.session.runner;
  WeighRound::Up pooled = runner.Run(std::move(round));
  if (!pooled.is_affordable) throw TooDear();
  if (pooled.rows > 0)
    throw WrongAnswer(runner.root(), "it left rows that it should have eliminated");
  free_ = std::move(pooled.free);
  spare_rows_ = static_cast<int64_t>(pooled.spare_rows);
  weakest_pivot_ = pooled.weakest_pivot;
  if (is_huber) huber_step_ = pooled.pending.step / unit_;
}

// Compensated summation: `x_trailing_` keeps what rounding takes from each sum, by Knuth's TwoSum.
void WeightedQr::Add(const Vector& change, Outcome& out) {
  for (size_t j = 0; j < x_.size(); ++j) {
    const double term = change[j] + x_trailing_[j];
    const double sum = x_[j] + term;
    const double taken = sum - x_[j];
    x_trailing_[j] =
        ((x_[j] - (sum - taken)) + (term - taken)) + (x_trailing_[j] - (term - change[j]));
    x_[j] = sum;
  }
  if (!AllFinite(x_)) throw Halt{Halt::Cause::kOverflow};
  out.x = Sum(x_, x_trailing_);
}

double WeightedQr::Reference(const Outcome& out) const {
  return ReferenceNorm(Norm(out.x), Norm(problem_.x0), out.fit ? out.fit->max_row_distance : 0);
}

// Unless x is solved for already, the first correction does that. Each later one measures the error
// that was left, and removes it.
double WeightedQr::Refine(bool is_solved, Outcome& out) {
  Session& session = problem_.session;
  const System& system = session.system();
  double first = 0;
  double norm = HUGE_VAL;
  double step = HUGE_VAL;  // That of the next correction, in sigmas.
  double error = 1;
  for (int count = 1; count <= kMostCorrections; ++count) {
    const CorrectRound::Up pooled = session.runner.Run(CorrectRound());
    remaining_ = pooled.d.ToVector();
    for (size_t k = 0; k < x_.size(); ++k) remaining_[k] *= scales_[k / system.width()];
    Add(remaining_, out);
    out.fit = session.meter.Figures();
    has_misfit_ = pooled.pending.has_misfit;
    conflict_ = pooled.pending.conflict;
    multipliers_.assign(system.unknowns(), 0);
    for (size_t k = 0; k < pooled.pins.unknowns.size(); ++k)
      multipliers_[pooled.pins.unknowns[k]] = pooled.pins.values[k];

    const double previous_norm = std::exchange(norm, Norm(remaining_));
    const double previous_step = std::exchange(step, pooled.pending.step / unit_);
    RoundEvent& event = session.log.event();
    event.residual_norm = out.fit->residual_norm;
    event.step = norm / Reference(out);
    if (count == 1) first = norm;
    if (count == 1 && !is_solved) continue;
    if (count > 1 && norm < previous_norm) Scale(norm / previous_norm, remaining_);
    error = norm == 0 ? 0 : std::max(kEpsilon, *event.step);
    out.error_estimate = event.error_estimate = error;
    const double sigma = system.EveryRowHasSigma() ? 1
                         : has_misfit_             ? out.fit->residual_norm
                                                   : HUGE_VAL;
    if (error <= problem_.options.tolerance && step <= kNegligibleStep * sigma) break;
    if (count > 2 && norm >= previous_norm / 2 && step >= previous_step / 2) break;
  }

  const bool is_below_sigma =
      !system.EveryRowHasSigma() || step <= kFarBelowSigma || error <= kEpsilon;
  if (error <= problem_.options.tolerance && is_below_sigma) {
    out.Converge();
  } else {
    out.StopAtRounding();
  }
  if (weakest_pivot_ < kDoubtfulPivot) {
    out.error_estimate.reset();
    out.StopInDoubtOfRank();
  }
  return first;
}

void WeightedQr::Solve(Outcome& outcome) {
  Begin(Method::kQr, outcome);
  outcome.measures_itself = true;
  Weigh();
  Refine(/*is_solved=*/false, outcome);
}

double WeightedQr::Move(const Vector& step, bool with_new_weights, Outcome& outcome) {
  outcome.End(Status::kStopped, "");
  problem_.session.runner.Run(CorrectRound{Vectors{step}});
  Add(step, outcome);
  if (with_new_weights) Weigh();
  return Refine(/*is_solved=*/!with_new_weights, outcome);
}

Vector WeightedQr::Uncertainty(const Outcome& outcome) const {
  Vector scaled(scales_.size());
  if (scaled.empty()) return scaled;
  for (size_t j = 0; j < scaled.size(); ++j) scaled[j] = remaining_[j] / scales_[j];
  // Even a value that exact rows fix is only as good as twice the working precision allows.
  constexpr double kHeld = 1e-8 * kEpsilon;
  const double left = 16 * Norm(scaled) + kHeld * Norm(x_) / std::ranges::max(scales_);
  for (size_t j = 0; j < scaled.size(); ++j)
    scaled[j] = 4 * kEpsilon * std::abs(outcome.x[j]) + left * scales_[j];
  return scaled;
}

std::optional<std::vector<NullGroups::Entry>> WeightedQr::Complete(NullBasisRound::Entries given,
                                                                   size_t count, size_t most) {
  RoundRunner& runner = problem_.session.runner;
  const auto added = runner.Run(NullBasisRound{count, most, std::move(given)}).added;
  if (!added) return std::nullopt;
  std::vector<NullGroups::Entry> entries;
  for (size_t k = 0, width = runner.system().width(); k < added->unknowns.size(); ++k) {
    if (static_cast<size_t>(added->vectors[k]) >= count)
      throw WrongAnswer(runner.root(), "it added a null vector");
    const Complex value(added->values[k * width], width == 2 ? added->values[k * width + 1] : 0);
    entries.push_back({added->unknowns[k], added->vectors[k], value * scales_[added->unknowns[k]]});
  }
  return entries;
}

NullGroups WeightedQr::FindNullSpace() {
  if (free_.empty()) return {};
  const System& system = problem_.session.system();
  // The entries for the free unknowns, from their vectors and their values in the units of x.
  const auto at_free = [&](const auto& entry_of) {
    NullBasisRound::Entries given{free_, {}, {}, {}};
    Vector values(free_.size() * system.width());
    Vector sizes;
    for (size_t k = 0; k < free_.size(); ++k) {
      const auto [vector, value] = entry_of(k);
      given.vectors.push_back(static_cast<int32_t>(vector));
      sizes.push_back(values[k * system.width()] = value / scales_[free_[k]]);
    }
    given.values = std::move(values);
    given.sizes = std::move(sizes);
    return given;
  };
  if (const auto basis = Complete(at_free([](size_t k) { return std::pair(k, 1.0); }), free_.size(),
                                  kMostNullEntries)) {
    return {free_, *basis, system.unknowns(), system.is_complex};
  }
  // A random vector of the null space moves every unknown that any does, but for a chance of about
  // the rank tolerance.
  Random random(1);
  const auto moved = Complete(
      at_free([&](size_t k) { return std::pair(0, (1 + random.Uniform()) * scales_[free_[k]]); }),
      1, system.unknowns());
  if (!moved)
    throw WrongAnswer(problem_.session.runner.root(), "it did not complete a null vector");
  std::vector<int32_t> unknowns = free_;
  for (const NullGroups::Entry& entry : *moved) unknowns.push_back(entry.unknown);
  std::ranges::sort(unknowns);
  return {std::move(unknowns), std::ssize(free_)};
}

NullGroups WeightedQr::PinnedNullSpace() {
  return weights.pinned.empty() ? null_space() : FindNullSpace();
}

const Assessment& WeightedQr::Assess(bool lists_every_row) {
  if (assessment_ && (!lists_every_row || !assessment_->all.empty())) return *assessment_;
  const UnbudgetedRounds unbudgeted(problem_.session.log);
  const size_t worst = problem_.options.suspects.value_or(kUsualSuspects) + kMostTies;
  AssessRound::Up pooled = problem_.session.runner.Run(AssessRound{worst, lists_every_row});
  Assessment& found = assessment_.emplace(Assessment{pooled.deviations.ToVector(),
                                                     std::move(pooled.rows),
                                                     static_cast<int64_t>(pooled.unchecked_count),
                                                     {}});
  for (size_t j = 0; j < scales_.size(); ++j) found.deviations[j] *= scales_[j] * unit_;
  if (lists_every_row) found.all = found.worst;
  KeepWorst(found.worst, worst);
  return found;
}

}  // namespace treesolve
