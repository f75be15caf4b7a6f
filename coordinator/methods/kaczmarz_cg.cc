#include "coordinator/methods/kaczmarz_cg.h"

#include "coordinator/methods/krylov.h"

namespace treesolve {
namespace {

// A symmetric round is x ↦ Qx + c and pools the change, so M = I − Q.
class SymmetricRound : public Operator {
 public:
  SymmetricRound(Network& network, double omega, Update update, Readings readings)
      : network_(network), omega_(omega), update_(update), readings_(readings) {}

  Sensitivity sensitivity() const override {
    return KaczmarzSensitivity(network_.system(), omega_ * (2 - omega_));
  }

  Vector Multiply(const Vector& p) override {
    Vector product = Change(Readings::kZero, p);
    Scale(-1, product);
    return product;
  }

  // A block update may turn a step by this much, partly into the null space.
  double Imprecision() const override { return update_ == Update::kRows ? 0 : 1e-10; }

  Measurement Measure(const Vector& x) override {
    distance_ = network_.Measure(x, readings_).distance;
    return {.distance = distance_, .misfit = distance_, .noise = 8 * kEpsilon * distance_};
  }

  Vector Residual() override {
    const Vector zero(network_.system().length());
    return distance_ == 0 ? zero : ResidualAfter(zero);
  }

  Vector ResidualAfter(const Vector& correction) override {
    return Change(Readings::kResiduals, correction);
  }

 private:
  Vector Change(Readings readings, const Vector& x) {
    const RoundSpec spec{
        .op = Op::kSymmetricKaczmarz, .readings = readings, .omega = omega_, .update = update_};
    return network_.Run(spec, x, x.size()).values;
  }

  Network& network_;
  double omega_;
  Update update_;
  Readings readings_;
  double distance_ = 0;
};

// Au = 0, solved for the part u of z − x0 that lies in the null space. The answer is z − u.
class NullPart : public SymmetricRound {
 public:
  NullPart(Network& network, const Vector& z)
      : SymmetricRound(network, 1, Update::kBlockIfCheap, Readings::kZero), z_(z) {}

  double AnswerNorm(const Vector& u) const override { return Norm(Difference(z_, u)); }

 private:
  const Vector& z_;
};

}  // namespace

void RunKaczmarzCg(Network& network, const SolveOptions& options, Outcome& outcome) {
  outcome.omega = options.omega.value_or(1);
  SymmetricRound round(network, *outcome.omega, options.update.value_or(Update::kBlockIfCheap),
                       Readings::kOwn);
  RunKrylov(network, round, options.tolerance, outcome);
}

void MoveNearestByKaczmarzCg(Network& network, const Vector& x0, double tolerance,
                             Outcome& outcome) {
  Outcome part;
  part.x = Difference(outcome.x, x0);
  NullPart round(network, outcome.x);
  RunKrylov(network, round, tolerance, part);
  outcome.x = Difference(outcome.x, part.x);
  outcome.error_estimate = part.error_estimate;
  outcome.End(part.status, part.reason);
}

}  // namespace treesolve
