#include "coordinator/methods/kaczmarz.h"

#include <algorithm>
#include <cmath>

#include "coordinator/methods/rate.h"
#include "coordinator/methods/stopping_rule.h"

namespace treesolve {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// Taken for the gap where the start is too near the limit for any rate to show.
constexpr double kUnseenGap = 1e-6;
constexpr int kChecksAtRounding = 3;

// Tells lasting growth from the passing kind. Above ω = 2, steps can grow for about as many rounds
// as the tree is deep and still die away.
class Growth {
 public:
  explicit Growth(int depth) : patience_(20 + 2 * depth) {}

  void Add(double step, double noise) {
    least_ = std::min(least_, std::max(step, noise));
    factor_ = step / least_;
    rounds_high_ = factor_ > 1e4 ? rounds_high_ + 1 : 0;
  }

  bool IsCertain() const { return rounds_high_ > patience_; }
  bool IsLikely() const { return factor_ > 10; }

 private:
  int patience_;
  double least_ = kInfinity;
  double factor_ = 1;
  int rounds_high_ = 0;
};

class Kaczmarz {
 public:
  Kaczmarz(Network& network, const SolveOptions& options, Outcome& outcome)
      : network_(network),
        options_(options),
        out_(outcome),
        spec_{.op = Op::kKaczmarz,
              .omega = options.omega.value_or(1),
              .update = options.update.value_or(Update::kRows)},
        rule_(options.tolerance, KaczmarzSensitivity(network.system(), spec_.omega),
              Norm(outcome.x)),
        growth_(Depth(network.system().tree)) {
    out_.omega = spec_.omega;
  }

  void Run() {
    while (network_.rounds() < options_.max_rounds) {
      Step();
      if (options_.tolerance > 0 && growth_.IsCertain() && evidence_.gap == 0) return Diverge();
      if (IsWorthChecking() && Check()) return;
    }
    if (growth_.IsLikely() && evidence_.gap == 0) return Diverge();
    throw Halt{Halt::Cause::kRoundLimit};
  }

 private:
  bool is_bounded() const { return options_.lower || options_.upper; }
  bool is_correcting() const { return spec_.readings == Readings::kResiduals; }

  void Step() {
    Vector& iterate = is_correcting() ? out_.change : out_.x;
    const Vector& change = network_.Run(spec_, iterate, iterate.size()).values;
    const double step = Norm(change);
    if (std::isinf(step + Norm(iterate))) throw Halt{Halt::Cause::kOverflow};
    AddScaled(1, change, iterate);
    if (is_bounded()) {
      for (double& value : iterate) {
        value = std::clamp(value, options_.lower.value_or(-kInfinity),
                           options_.upper.value_or(kInfinity));
      }
    }

    // A step this small may be rounding alone, and may hide a real one as large.
    const double moved = Norm(iterate);
    const double noise = 8 * kEpsilon * (moved + evidence_.misfit);
    if (!at_rounding_) rate_.Add(std::max(step, noise));
    at_rounding_ = step <= noise;
    is_still_ = step == 0;
    growth_.Add(step, noise);
    evidence_.step = std::max(step, noise);
    evidence_.gap = std::max(0.0, rate_.gap().value_or(kUnseenGap));
    evidence_.x_norm = is_correcting() ? Norm(out_.Iterate()) : moved;

    const bool has_rate = rate_.gap() && evidence_.gap > 0;
    out_.error_estimate = has_rate ? std::optional(rule_.Error(evidence_)) : std::nullopt;
    network_.event().error_estimate = out_.error_estimate;
    if (evidence_.x_norm > 0) network_.event().step = step / evidence_.x_norm;
  }

  bool IsWorthChecking() const {
    if (options_.tolerance == 0) return is_still_;
    return at_rounding_ || evidence_.step <= std::min(next_check_, rule_.AccurateStep(evidence_));
  }

  // Measures the true residual. Returns whether the solve is over.
  bool Check() {
    out_.Settle();
    const Fit fit = network_.Measure(out_.x);
    evidence_.distance = evidence_.misfit = fit.distance;
    if (fit.distance == 0) evidence_.step = 0;
    if (rule_.IsMet(evidence_) || (is_bounded() && IsHeldByBounds())) {
      out_.error_estimate = rule_.Error(evidence_);
      out_.Converge();
      return true;
    }
    const bool can_correct = !is_bounded() && options_.tolerance > 0;
    if (at_rounding_ && (!can_correct || ++checks_at_rounding_ == kChecksAtRounding)) {
      out_.StopAtRounding();
      return true;
    }
    next_check_ = rule_.NextStep(evidence_);
    if (at_rounding_) rate_.Restart();
    // Rounding would drown the steps that the rule needs, so solve for a correction to this x.
    if (can_correct && (at_rounding_ || is_correcting())) {
      spec_.readings = Readings::kResiduals;
      out_.change.assign(out_.x.size(), 0);
    }
    at_rounding_ = false;
    return false;
  }

  // Bounds rule out corrections. But a slow direction that left this distance would still cause a
  // step of about its square, so a far smaller step shows that the residual is there to stay.
  bool IsHeldByBounds() const {
    const Sensitivity sensitivity = KaczmarzSensitivity(network_.system(), spec_.omega);
    const double distance = evidence_.distance;
    return at_rounding_ && evidence_.step <= rule_.AccurateStep(evidence_) &&
           evidence_.step <= 1e-3 * sensitivity.faintest * distance * (distance / evidence_.x_norm);
  }

  void Diverge() { out_.End(Status::kDiverged, "the steps keep growing; try a smaller --omega"); }

  Network& network_;
  const SolveOptions& options_;
  Outcome& out_;
  RoundSpec spec_;
  StoppingRule rule_;
  Rate rate_;
  Growth growth_;
  Evidence evidence_;
  double next_check_ = kInfinity;
  bool at_rounding_ = false;
  bool is_still_ = false;
  int checks_at_rounding_ = 0;
};

}  // namespace

void RunKaczmarz(Network& network, const SolveOptions& options, Outcome& outcome) {
  Kaczmarz(network, options, outcome).Run();
}

}  // namespace treesolve
