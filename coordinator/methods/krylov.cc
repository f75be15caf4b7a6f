#include "coordinator/methods/krylov.h"

#include <algorithm>

#include "coordinator/methods/conjugate_gradients.h"

namespace treesolve {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kIdleCycles = 3;

class Krylov {
 public:
  Krylov(Network& network, Operator& system, double tolerance, Outcome& outcome)
      : network_(network),
        system_(system),
        out_(outcome),
        rule_(tolerance, system.sensitivity(), Norm(outcome.x)) {}

  std::optional<double> Run() {
    out_.End(Status::kStopped, "");
    for (int idle = 0; !Check(); idle += Cycle() ? 0 : 1) {
      if (idle == kIdleCycles) {
        out_.StopAtRounding();
        break;
      }
    }
    return largest_ > 0 ? std::optional(largest_ / evidence_.gap) : std::nullopt;
  }

 private:
  // Judges x by its true residual. Returns whether it has converged.
  bool Check() {
    const Operator::Measurement measured = system_.Measure(out_.x);
    noise_ = measured.noise;
    evidence_.distance = measured.distance;
    evidence_.misfit = measured.misfit;
    evidence_.x_norm = system_.AnswerNorm(out_.x);
    // Rounding x leaves a true residual far above what its error warrants. But once a whole cycle
    // has changed x by next to nothing, the recurrence cannot have drifted by more.
    evidence_.step = recurrence_;
    if (!rule_.IsNegligible(correction_, evidence_) || !rule_.IsMet(evidence_)) {
      residual_ = system_.Residual();
      evidence_.step = std::max(Norm(residual_), noise_);
    }
    if (evidence_.gap > 0 || evidence_.step == 0) Publish(evidence_);
    if (!rule_.IsMet(evidence_)) return false;
    out_.is_consistent = rule_.IsConsistent(evidence_);
    out_.Converge();
    return true;
  }

  // Corrects x by conjugate gradients. Returns whether that was progress.
  bool Cycle() {
    if (Norm(residual_) == 0) return false;
    const bool is_first = largest_ == 0;
    const auto is_enough = [&](const CgState& state) {
      Evidence now = evidence_;
      now.gap = LeastGap(state);
      now.x_norm = system_.AnswerNorm(out_.Iterate());
      double target = rule_.NextStep(now);
      if (is_first) target = std::min(target, rule_.UsualStep() * state.largest * now.x_norm);
      now.step = state.residual;
      Publish(now);
      if (now.x_norm > 0) network_.event().step = state.step / now.x_norm;
      return state.residual <= target / 2;
    };
    const CgState state =
        ConjugateGradients({.multiply = [&](const Vector& p) { return system_.Multiply(p); },
                            .is_enough = is_enough,
                            .is_complex = network_.system().is_complex,
                            .noise = noise_},
                           std::move(residual_), out_.change);
    if (!AllFinite(out_.Iterate())) throw Halt{Halt::Cause::kOverflow};

    const double previous = correction_;
    correction_ = Norm(out_.change);
    recurrence_ = state.residual;
    evidence_.gap = LeastGap(state);
    largest_ = std::max(largest_, state.largest);
    out_.Settle();
    return correction_ < previous / 2 && !rule_.IsNegligible(correction_, evidence_);
  }

  double LeastGap(const CgState& state) const {
    if (state.smallest == 0 || evidence_.gap == 0) return state.smallest + evidence_.gap;
    return std::min(state.smallest, evidence_.gap);
  }

  void Publish(const Evidence& evidence) {
    out_.error_estimate = network_.event().error_estimate = rule_.Error(evidence);
  }

  Network& network_;
  Operator& system_;
  Outcome& out_;
  StoppingRule rule_;
  Evidence evidence_;
  Vector residual_;
  double noise_ = 0;
  double largest_ = 0;
  // The norms of the latest cycle's correction, and of the residual that it claimed.
  double correction_ = kInfinity;
  double recurrence_ = kInfinity;
};

}  // namespace

std::optional<double> RunKrylov(Network& network, Operator& system, double tolerance,
                                Outcome& outcome) {
  return Krylov(network, system, tolerance, outcome).Run();
}

}  // namespace treesolve
