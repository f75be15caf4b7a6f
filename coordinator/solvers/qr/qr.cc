#include "coordinator/solvers/qr/qr.h"

#include <algorithm>
#include <cmath>

#include "common/base/error.h"
#include "common/base/random.h"
#include "coordinator/solvers/cg/kaczmarz_cg.h"
#include "coordinator/solvers/exactness.h"
#include "coordinator/solvers/qr/null_space.h"
#include "coordinator/solvers/qr/suspects.h"
#include "coordinator/solvers/stopping_rule.h"

namespace treesolve {
namespace {

constexpr int kMostCorrections = 8;
// With scaled columns: past this condition, rounding could pass for a pivot.
constexpr double kDoubtfulCondition = 2e12;
// Past this one the factors are singular, although no pivot showed it.
constexpr double kSingularCondition = 1e15;
// A row this small can be lost in the rounding of the others, and the rank with it.
constexpr double kFaintRow = 1e-8;
constexpr int kMostTrackedCorrections = 4;
// If x falls to this share of what it was, the old rounding errors may reach the tolerance.
constexpr double kLargestFall = 1e-4;
// Past this condition, with scaled columns, rounding swamps the leverages.
constexpr double kLeverageCondition = 1e5;
// Past this one, it may cost the standard errors their fourth digit.
constexpr double kDeviationCondition = 1e6;
// A scaled row this small is there because another in its columns is that many times heavier.
constexpr double kBesideStiffRow = 1e-4;

// The normal equations square the condition number, with scaled columns. Up to the first of these,
// each correction still gains three digits. Up to the second, variances and leverages keep eight.
constexpr double kGramCondition = 2e6;
constexpr double kGramLeverageCondition = 1e4;
// One step of inverse iteration on a large system is hardly ever this far below ‖R⁻¹‖.
constexpr double kGramMargin = 10;
// A correction of fewer sigmas than this changes no score in its printed digits.
constexpr double kSettledSigmas = 1e-5;
// Up to this many unknowns, sending x too soon costs less than a round to fetch it would.
constexpr size_t kFewUnknowns = 20'000;

class Qr {
 public:
  Qr(const Problem& problem, TreeFactors& factors, Outcome& outcome)
      : problem_(problem),
        session_(problem.session),
        system_(session_.system()),
        options_(problem.options),
        x0_(problem.x0),
        factors_(factors),
        out_(outcome) {}

  QrResult Run(bool may_defer) {
    const size_t free = factors_.free().size();
    Refine();
    const double condition = factors_.scaled_inverse_norm();
    if (may_defer && factors_.faintest_row() < kBesideStiffRow && condition > kLeverageCondition) {
      return QrResult::kDeferred;
    }
    if (may_defer && options_.wants_std_errors() && condition > kDeviationCondition)
      return QrResult::kDeferred;
    const bool has_faint_row = factors_.faintest_row() < kFaintRow;
    if (condition > kDoubtfulCondition || (free > 0 && has_faint_row)) {
      out_.error_estimate.reset();
      out_.StopInDoubtOfRank();
      if (has_faint_row) out_.reason = "the rows differ so much in size that the rank is in doubt";
      return has_faint_row || condition > kSingularCondition ? QrResult::kRankUnsure
                                                             : QrResult::kDone;
    }
    Finish();
    return QrResult::kDone;
  }

  QrResult RunByGram() {
    const bool needs_deviations = options_.wants_std_errors();
    const bool ranks = options_.suspects ? *options_.suspects > 0 : AreSuspectsCheap(system_);
    // The first estimate is of the Frobenius norm, which is seldom far above the other.
    const double rough = factors_.scaled_inverse_norm();
    if (!(rough <= kGramMargin * kGramCondition)) return QrResult::kDeferred;
    const bool with_deviations =
        (needs_deviations || ranks) && rough <= kGramMargin * kGramLeverageCondition;
    if (with_deviations && !options_.suspects && ranks) session_.meter.RankRows(kUsualSuspects);

    double expected = 1;
    double previous = HUGE_VAL;
    for (int count = 1;; ++count) {
      expected *= kEpsilon * rough * rough;
      const bool pools_x = system_.unknowns() <= kFewUnknowns ||
                           kGramMargin * expected <= options_.tolerance || IsAccurate();
      const auto [w_norm, x_norm, fit] =
          factors_.Substitute(pools_x, with_deviations && count == 1, out_.x);
      fit_ = fit;
      const double condition = factors_.scaled_inverse_norm();
      const bool needs_leverages =
          with_deviations || needs_deviations || (ranks && condition <= kLeverageCondition);
      if (!(condition <= (needs_leverages ? kGramLeverageCondition : kGramCondition)))
        return QrResult::kDeferred;

      error_ = Relative(kGramMargin * factors_.inverse_norm() * w_norm, Reference(x_norm));
      session_.log.event().error_estimate = error_;
      const double sigma = system_.EveryRowHasSigma()
                               ? 1
                               : fit.residual_norm / std::sqrt(static_cast<double>(system_.Rows()));
      // At that point, x is as near as rounding lets it be.
      const bool is_rounding =
          w_norm > previous / 2 || (pools_x && w_norm <= kEpsilon * TermsNorm(system_, out_.x));
      if (pools_x && IsAccurate() && (w_norm <= kSettledSigmas * sigma || is_rounding)) {
        NoteSureMisfit(w_norm);
        break;
      }
      if (count == kMostCorrections || (!IsAccurate() && is_rounding)) return QrResult::kDeferred;
      previous = w_norm;
    }
    out_.error_estimate = error_;
    Finish();
    return QrResult::kDone;
  }

  void RunOnNewReadings() {
    const double before = factors_.PrepareTracking();
    Track();
    Finish();
    // The rounding errors of a far larger x can linger in the null space, where nothing shows them.
    if (Reference() < kLargestFall * before) out_.StopAtRounding();
  }

 private:
  // The error in x moves the residual by ‖w‖. Where the columns differ in size, that is far less
  // than the bound on the error would excuse.
  void NoteSureMisfit(double w_norm) {
    if (fit_.residual_norm > kGramMargin * w_norm &&
        !FitsExactly(system_, out_.x, Norm(x0_), 0, fit_))
      out_.is_exact = false;
  }

  // From some least-squares solution to the verdict on the nearest one.
  void Finish() {
    const size_t free = factors_.free().size();
    if (options_.damp == 0) out_.rank = system_.unknowns() - free;
    out_.degrees_of_freedom = system_.Rows() - out_.rank.value_or(0);
    if (free == 0) {
      out_.null_groups.emplace();
      out_.condition =
          std::max(1.0, std::hypot(system_.Scale(), options_.damp) * factors_.inverse_norm());
    }
    FindStatistics();

    if (free == 0) {
      Judge();
    } else if (const auto null_space = NullBasis(system_, factors_)) {
      MoveNearest(*null_space);
      Judge();
    } else if (IsAccurate()) {
      MoveNearestByKaczmarzCg(problem_, out_);
    } else {
      Judge();
    }
    out_.deviations = factors_.deviations();
    out_.has_leverages = !out_.deviations.empty();
  }

  double Reference(double x_norm) const {
    return ReferenceNorm(x_norm, Norm(x0_), fit_.residual_norm / system_.Scale());
  }
  double Reference() const { return Reference(Norm(out_.x)); }

  static double Relative(double error, double reference) {
    return error == 0 ? 0 : std::max(kEpsilon, error / reference);
  }

  void SetError(double norm) {
    error_ = Relative(norm, Reference());
    out_.error_estimate = session_.log.event().error_estimate = error_;
  }

  bool IsAccurate() const {
    return error_ <= AllowedError(system_, options_.tolerance, Reference());
  }
  void Judge() { IsAccurate() ? out_.Converge() : out_.StopAtRounding(); }

  // A correction leaves about εκ of the error, and adds about (εκ)² of x.
  double Shrink() const { return 16 * kEpsilon * factors_.scaled_inverse_norm(); }

  // The first correction solves. Each later one measures the error that was left, and removes it.
  void Refine() {
    TreeFactors::Correction previous = factors_.Correct(out_.x);
    fit_ = previous.fit;
    for (int count = 2; count <= kMostCorrections; ++count) {
      TreeFactors::Correction correction = factors_.Correct(out_.x);
      fit_ = correction.fit;
      session_.log.event().step = correction.norm / Reference();
      const double shrink = Shrink();
      // After a start far from x, the rounding of that first step counts in place of x's own.
      const double rounded = std::max(Reference(), previous.norm);
      SetError(std::min(correction.norm,
                        8 * shrink * correction.scaled_norm + shrink * shrink * rounded));
      if (IsAccurate() || (count > 2 && correction.norm > previous.norm / 2) || shrink > 1) return;
      previous = std::move(correction);
    }
  }

  // Q is gone, so this correction comes from the gradient and may be off by εκ². The bound on what
  // it leaves is pessimistic; where it does not suffice, full corrections measure the error.
  void Track() {
    auto [bound, fit] = factors_.Track(out_.x);
    fit_ = std::move(fit);
    SetError(bound);
    for (int count = 2; count <= kMostTrackedCorrections && !IsAccurate(); ++count) {
      const TreeFactors::Correction correction = factors_.Correct(out_.x);
      fit_ = correction.fit;
      bound *= Shrink();
      SetError(std::max(correction.norm, bound));
    }
  }

  // Takes from x − x0 its part in the null space.
  void MoveNearest(const OrthonormalBasis& null_space) {
    for (int attempt = 0; attempt < 2; ++attempt) {
      if (attempt > 0) CorrectAfresh(out_.x);
      Vector offset = Difference(out_.x, x0_);
      for (int pass = 0; pass < 2; ++pass) null_space.RemoveFrom(offset);
      Vector nearest = Sum(x0_, offset);
      if (!AllFinite(nearest)) throw Halt{Halt::Cause::kOverflow};
      out_.x = std::move(nearest);

      // A step along the null space should need no correction. What it does need shows the error
      // in x, together with what the error in the basis does to an offset of this length.
      Vector probe = out_.x;
      Random random(1);
      for (const Vector& v : null_space.vectors())
        AddScaled(random.Normal() * Norm(offset), v, probe);
      SetError(2 * CorrectAfresh(probe));
      if (IsAccurate()) return;
    }
  }

  double CorrectAfresh(Vector& x) {
    factors_.Prepare(x);
    return factors_.Correct(x).norm;
  }

  // Only a method that was chosen for the user has a reason.
  void ExplainNoSuspects() {
    const std::string note = "; A is too ill-conditioned to standardise suspects, but " +
                             Flag(&SolveOptions::suspects) + " 5 ranks the residuals";
    if (!out_.method_reason.empty() && !out_.method_reason.ends_with(note))
      out_.method_reason += note;
  }

  // One round serves for the standard errors and the suspects, and for later readings too.
  void FindStatistics() {
    const bool can_standardise =
        factors_.scaled_inverse_norm() <=
        (factors_.is_by_gram() ? kGramLeverageCondition : kLeverageCondition);
    bool ranks = options_.suspects > 0;
    if (!options_.suspects && factors_.deviations().empty() &&
        !out_.is_exact.value_or(FitsExactly(system_, out_.x, Norm(x0_), error_, fit_)) &&
        AreSuspectsCheap(system_)) {
      ranks = can_standardise;
      ranks ? session_.meter.RankRows(kUsualSuspects) : ExplainNoSuspects();
    }
    if (!options_.wants_std_errors() && !(ranks && can_standardise)) return;
    const UnbudgetedRounds unbudgeted(session_.log);
    factors_.FindDeviations();
  }

  const Problem& problem_;
  Session& session_;
  const System& system_;
  const SolveOptions& options_;
  const Vector& x0_;
  TreeFactors& factors_;
  Outcome& out_;
  Fit fit_;
  double error_ = 1;
};

}  // namespace

QrResult QrSolver::SolveWithin(const FactorBudget& budget, bool may_defer, Outcome& outcome) {
  Begin(Method::kQr, outcome);
  const auto& [session, options, x0] = problem_;
  has_converged_ = false;
  factors_ = TreeFactors::Make(session, x0, options.damp, budget);
  if (!factors_) return QrResult::kTooDear;
  if (may_defer && !factors_->free().empty()) return QrResult::kDeferred;
  ReportShortRank(outcome);
  const QrResult result = Qr(problem_, *factors_, outcome).Run(may_defer);
  has_converged_ = outcome.status == Status::kConverged;
  return result;
}

QrResult QrSolver::SolveByGram(const FactorBudget& budget, Outcome& outcome) {
  Begin(Method::kQr, outcome);
  const auto& [session, options, x0] = problem_;
  has_converged_ = false;
  bool is_too_dear = false;
  factors_ = TreeFactors::MakeByGram(session, x0, options.damp, budget, is_too_dear);
  if (!factors_) return is_too_dear ? QrResult::kTooDear : QrResult::kDeferred;
  const QrResult result = Qr(problem_, *factors_, outcome).RunByGram();
  has_converged_ = result == QrResult::kDone;
  if (has_converged_) return result;
  outcome.Restart(x0);
  session.meter.Forget();
  session.meter.RankRows(options.suspects.value_or(0));
  return result;
}

// Where the old factors do not give a sure answer, the verdict is that of a fresh solve.
bool QrSolver::Reuse(Outcome& outcome) {
  if (!std::exchange(has_converged_, false)) return Solver::Reuse(outcome);
  Begin(Method::kQr, outcome);
  ReportShortRank(outcome);
  Qr(problem_, *factors_, outcome).RunOnNewReadings();
  has_converged_ = outcome.status == Status::kConverged;
  if (!has_converged_) outcome.Restart(problem_.x0);
  return has_converged_;
}

// These factors give the rank, but not which unknowns are undetermined.
void QrSolver::ReportShortRank(Outcome& outcome) const {
  const size_t free = factors_->free().size();
  if (free == 0) return;
  const size_t unknowns = problem_.session.system().unknowns();
  const std::string cause = "the rank is " + std::to_string(unknowns - free) + " of " +
                            std::to_string(unknowns) + ", and " + obstacle +
                            " to tell which unknowns are undetermined";
  if (problem_.options.wants_std_errors()) {
    throw BadInput(StdErrorsFlag(problem_.options) +
                   " needs to know which unknowns the equations fix, but " + cause);
  }
  outcome.warnings.push_back(cause);
}

}  // namespace treesolve
