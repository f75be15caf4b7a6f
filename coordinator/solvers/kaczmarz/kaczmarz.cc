#include "coordinator/solvers/kaczmarz/kaczmarz.h"

#include <algorithm>
#include <cmath>

#include "common/rounds/kaczmarz.h"
#include "coordinator/solvers/block_limit.h"
#include "coordinator/solvers/kaczmarz/growth.h"
#include "coordinator/solvers/kaczmarz/noisy_kaczmarz.h"
#include "coordinator/solvers/kaczmarz/omega_search.h"
#include "coordinator/solvers/kaczmarz/rate.h"
#include "coordinator/solvers/qr/null_space.h"
#include "coordinator/solvers/stopping_rule.h"

namespace treesolve {
namespace {

// Taken for the gap where the start is too near the limit for any rate to show.
constexpr double kUnseenGap = 1e-6;
constexpr int kChecksAtRounding = 3;
// The margin by which a step must be too small for any slow direction; see IsHeldByBounds.
constexpr double kHeldStep = 1e-3;

Op UsualOp(const SolveOptions& options) {
  return options.wire == Wire::kF64 ? KaczmarzRound::kOp : KaczmarzRound::kImpaired;
}

class Kaczmarz {
 public:
  Kaczmarz(Session& session, const SolveOptions& options, Outcome& outcome)
      : session_(session),
        options_(options),
        out_(outcome),
        op_(UsualOp(options)),
        omega_(outcome.omega.value_or(1)),
        rule_(options.tolerance, KaczmarzSensitivity(session.system(), omega_), Norm(outcome.x)),
        growth_(Depth(session.system().tree)) {}

  void Run() {
    while (session_.log.rounds_left() > 0) {
      Step();
      if (options_.tolerance > 0 && growth_.IsCertain() && evidence_.gap == 0)
        return out_.Diverge();
      if (IsWorthChecking() && Check()) return;
    }
    if (growth_.IsLikely() && evidence_.gap == 0) return out_.Diverge();
    throw Halt{Halt::Cause::kRoundLimit};
  }

 private:
  bool is_correcting() const { return readings_ == Readings::kResiduals; }

  void Step() {
    Vector& iterate = is_correcting() ? out_.change : out_.x;
    const Values change =
        session_.runner
            .Run(KaczmarzRound{
                op_, 1, readings_, omega_, options_.update.value_or(Projection::kRows), {iterate}})
            .values;
    op_ = UsualOp(options_);
    const double step = Norm(change);
    if (std::isinf(step + Norm(iterate))) throw Halt{Halt::Cause::kOverflow};
    AddScaled(1, change, iterate);
    Clamp(options_, iterate);

    // A step this small may be rounding alone, and may hide a real one as large.
    const double moved = Norm(iterate);
    const double noise = kStepRounding * (moved + evidence_.misfit);
    if (!at_rounding_) rate_.Add(std::max(step, noise));
    at_rounding_ = step <= noise;
    is_still_ = step == 0;
    growth_.Add(step, noise);
    evidence_.step = std::max(step, noise);
    evidence_.gap = std::max(0.0, rate_.gap().value_or(kUnseenGap));
    evidence_.x_norm = is_correcting() ? Norm(out_.Iterate()) : moved;

    const bool has_rate = rate_.gap() && evidence_.gap > 0;
    out_.error_estimate = has_rate ? std::optional(rule_.Error(evidence_)) : std::nullopt;
    session_.log.event().error_estimate = out_.error_estimate;
    if (evidence_.x_norm > 0) session_.log.event().step = step / evidence_.x_norm;
  }

  bool IsWorthChecking() const {
    if (options_.tolerance == 0) return is_still_;
    return at_rounding_ || evidence_.step <= std::min(next_check_, rule_.AccurateStep(evidence_));
  }

  // Measures the true residual. Returns whether the solve is over.
  bool Check() {
    out_.ApplyChange();
    const Fit fit = session_.meter.Measure(out_.x);
    evidence_.max_row_distance = evidence_.misfit = fit.max_row_distance;
    if (fit.max_row_distance == 0) evidence_.step = 0;
    if (rule_.IsMet(evidence_) || (options_.has_common_bound() && IsHeldByBounds())) {
      out_.error_estimate = rule_.Error(evidence_);
      out_.Converge();
      if (!rule_.IsConsistent(evidence_)) {
        ConfirmBlockLimit(session_, options_, 1 / evidence_.gap, out_);
      }
      return true;
    }
    const bool can_correct = !options_.has_common_bound() && options_.tolerance > 0;
    if (at_rounding_ && (!can_correct || ++checks_at_rounding_ == kChecksAtRounding)) {
      out_.StopAtRounding();
      return true;
    }
    next_check_ = rule_.NextStep(evidence_);
    if (at_rounding_) rate_.Restart();
    // Rounding would drown the steps that the rule needs, so solve for a correction to this x.
    if (can_correct && (at_rounding_ || is_correcting())) {
      readings_ = Readings::kResiduals;
      op_ = KaczmarzRound::kOp;  // The vectors jump, so a narrow wire sends them once in full.
      out_.change.assign(out_.x.size(), 0);
    }
    at_rounding_ = false;
    return false;
  }

  // Bounds rule out corrections. But a slow direction that left this distance would still cause a
  // step of about its square, so a far smaller step shows that the residual is there to stay.
  bool IsHeldByBounds() const {
    const Sensitivity sensitivity = KaczmarzSensitivity(session_.system(), omega_);
    const double distance = evidence_.max_row_distance;
    return at_rounding_ && evidence_.step <= rule_.AccurateStep(evidence_) &&
           evidence_.step <=
               kHeldStep * sensitivity.faintest * distance * (distance / evidence_.x_norm);
  }

  Session& session_;
  const SolveOptions& options_;
  Outcome& out_;
  Op op_;
  double omega_;
  Readings readings_ = Readings::kOwn;
  StoppingRule rule_;
  Rate rate_;
  Growth growth_;
  Evidence evidence_;
  double next_check_ = HUGE_VAL;
  bool at_rounding_ = false;
  bool is_still_ = false;
  int checks_at_rounding_ = 0;
};

void Iterate(Session& session, const SolveOptions& options, Outcome& outcome) {
  if (options.injection.is_on()) return RunNoisyKaczmarz(session, options, outcome);
  Kaczmarz(session, options, outcome).Run();
}

void WarnOfNarrowWire(Session& session, Outcome& outcome) {
  const UnbudgetedRounds unbudgeted(session.log);
  const NullSpace null_space = FindNullSpace(session, /*with_basis=*/false);
  if (null_space.dimension == 0) return;
  outcome.warnings.push_back(DescribeNullSpace(session.system(), null_space) +
                             "; rounding on the wire can move x from the solution of least norm, "
                             "where no residual would show it; confirm with " +
                             Flag(&SolveOptions::wire) + " f64");
}

}  // namespace

void KaczmarzSolver::Solve(Outcome& outcome) {
  Begin(Method::kKaczmarz, outcome);
  const auto& [session, options, x0] = problem_;
  outcome.omega = options.omega.value_or(1);
  if (options.wire != Wire::kF64 && !options.injection.is_on()) WarnOfNarrowWire(session, outcome);
  if (!options.find_omega) return Iterate(session, options, outcome);

  {
    const UnbudgetedRounds unbudgeted(session.log);
    outcome.omega = FindOmega(session, options.update.value_or(Projection::kRows));
    outcome.omega_rounds = unbudgeted.rounds();
  }
  const Vector start = outcome.x;
  Iterate(session, options, outcome);
  if (outcome.status != Status::kDiverged) return;
  // The search sees only a few rounds of each ω, and can miss a slow growth.
  outcome.x = start;
  outcome.change.clear();
  outcome.omega = kSafeOmega;
  outcome.omega_rounds = session.log.rounds();
  Iterate(session, options, outcome);
}

}  // namespace treesolve
