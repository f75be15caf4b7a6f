#include "coordinator/solvers/cg/krylov.h"

#include <algorithm>
#include <utility>

#include "common/rounds/factor.h"
#include "coordinator/solvers/cg/conjugate_gradients.h"

namespace treesolve {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kIdleCycles = 3;
// With this few unknowns a cycle is cheap, so two are run as deep as rounding allows. The second
// finds slow directions that lay below the rounding of the first.
constexpr size_t kFewUnknowns = 32;
// Rounding always carries x a little way into the null space; no tolerance asks for less than this.
constexpr double kLeastDrift = 1e-12;

class Krylov {
 public:
  Krylov(Session& session, Operator& system, double tolerance, Outcome& outcome)
      : session_(session),
        system_(system),
        out_(outcome),
        rule_(tolerance, system.sensitivity(), Norm(outcome.x)),
        drift_allowed_(std::max(tolerance, kLeastDrift)),
        deep_cycles_(session.system().unknowns() <= kFewUnknowns ? 2 : 0) {}

  std::optional<double> Run() {
    out_.End(Status::kStopped, "");
    for (int idle = 0; !Check();) {
      if (EndedTooSoon()) {
        Advance();
      } else if (idle == kIdleCycles) {
        out_.StopAtRounding();
        break;
      } else if (!Cycle()) {
        ++idle;
      }
    }
    return largest_ > 0 ? std::optional(largest_ / evidence_.gap) : std::nullopt;
  }

 private:
  // Judges x by its true residual. Returns whether it has converged.
  bool Check() {
    const Operator::Measurement measured = system_.Measure(out_.x);
    noise_ = measured.noise;
    // Stop CG at QR's rank tolerance: smaller singular values are rounding noise.
    depth_ = std::max(noise_, kRankTolerance * system_.sensitivity().gain * measured.misfit);
    evidence_.max_row_distance = measured.max_row_distance;
    evidence_.misfit = measured.misfit;
    evidence_.x_norm = system_.AnswerNorm(out_.x);
    // Rounding x leaves a true residual far above what its error warrants. But where the correction
    // for a true residual is next to nothing, only the residual that it leaves matters. The latest
    // cycle may have been such a correction, and its search space may hold the next.
    if (deep_cycles_ > 0 || !IsSettledBy(latest_)) {
      residual_ = system_.Residual();
      const auto projection = cycle_ ? cycle_->lanczos().Project(residual_) : std::nullopt;
      if (!projection || !IsSettledBy(*projection)) {
        const double step = Norm(residual_);
        evidence_.step = step == 0 ? 0 : std::max(step, noise_);
      }
    }
    if (evidence_.gap > 0 || evidence_.step == 0) Publish(evidence_);
    if (!rule_.IsMet(evidence_) || (deep_cycles_ > 0 && Norm(residual_) > depth_)) return false;
    out_.is_consistent = rule_.IsConsistent(evidence_);
    out_.Converge();
    return true;
  }

  bool IsSettledBy(const Lanczos::SubspaceSolution& correction) {
    evidence_.step = std::max(correction.residual, noise_);
    return rule_.IsNegligible(correction.correction, evidence_) && rule_.IsMet(evidence_);
  }

  // Corrects x by conjugate gradients. Returns whether that was progress.
  bool Cycle() {
    if (Norm(residual_) == 0) return false;
    const bool is_first = largest_ == 0;
    const bool is_deep = deep_cycles_-- > 0;
    // Going deep, CG would follow the operator's own errors into the null space.
    const double noise = std::max(noise_, is_deep ? system_.Imprecision() * Norm(residual_) : 0);
    CgProblem problem{
        .multiply = [this](const Vector& p) { return system_.Multiply(p); },
        .is_enough = [=, this](const CgState& state) { return IsEnough(state, is_first, is_deep); },
        .residual_at = [this](const Vector& d) { return system_.ResidualAfter(d); },
        .noise = noise,
        .drift_allowed = drift_allowed_,
        .x_norm = evidence_.x_norm};
    cycle_.emplace(std::move(problem), std::move(residual_), session_.system().is_complex,
                   out_.change);
    const double previous = std::exchange(latest_.correction, 0);
    Advance();
    return latest_.correction < previous / 2 && !rule_.IsNegligible(latest_.correction, evidence_);
  }

  // A cycle aims by the residual that it started from, and a check may show that it should have
  // gone deeper. A new cycle would have to find the slow directions all over again.
  bool EndedTooSoon() const { return can_go_on_ && latest_.residual > rule_.NextStep(evidence_); }

  // Runs the latest cycle to its next stop.
  void Advance() {
    const CgState state = cycle_->Run();
    if (!AllFinite(out_.Iterate())) throw Halt{Halt::Cause::kOverflow};
    latest_ = {.correction = latest_.correction + Norm(out_.change), .residual = state.residual};
    can_go_on_ = state.can_go_on;
    evidence_.gap = LeastGap(state);
    largest_ = std::max(largest_, state.largest);
    out_.ApplyChange();
  }

  bool IsEnough(const CgState& state, bool is_first, bool is_deep) {
    Evidence now = evidence_;
    now.gap = LeastGap(state);
    now.x_norm = system_.AnswerNorm(out_.Iterate());
    double target = rule_.NextStep(now);
    if (is_first) target = std::min(target, rule_.UsualStep() * state.largest * now.x_norm);
    now.step = state.residual;
    Publish(now);
    if (now.x_norm > 0) session_.log.event().step = state.step / now.x_norm;
    return (!is_deep || state.residual <= depth_) && state.residual <= target / 2;
  }

  double LeastGap(const CgState& state) const {
    if (state.smallest == 0 || evidence_.gap == 0) return state.smallest + evidence_.gap;
    return std::min(state.smallest, evidence_.gap);
  }

  void Publish(const Evidence& evidence) {
    out_.error_estimate = session_.log.event().error_estimate = rule_.Error(evidence);
  }

  Session& session_;
  Operator& system_;
  Outcome& out_;
  StoppingRule rule_;
  double drift_allowed_;
  int deep_cycles_;  // Still to be run.
  Evidence evidence_;
  Vector residual_;
  double noise_ = 0;
  double depth_ = 0;  // The residual at which a deep cycle may end.
  double largest_ = 0;
  // What the latest cycle learnt, and what it claims to have done.
  std::optional<ConjugateGradients> cycle_;
  Lanczos::SubspaceSolution latest_{kInfinity, kInfinity};
  bool can_go_on_ = false;
};

}  // namespace

std::optional<double> RunKrylov(Session& session, Operator& system, double tolerance,
                                Outcome& outcome) {
  return Krylov(session, system, tolerance, outcome).Run();
}

}  // namespace treesolve
