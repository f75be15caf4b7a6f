#include "coordinator/estimation/robust.h"

#include <cmath>

#include "common/base/text.h"
#include "coordinator/estimation/statistics.h"
#include "coordinator/model/names.h"
#include "coordinator/solvers/exactness.h"

namespace treesolve {
namespace {

class Reweighting : public Solver {
 public:
  Reweighting(const Problem& problem, WeightedQr& qr, Solver& inner)
      : Solver(problem), qr_(qr), inner_(inner) {}

 protected:
  // Returns whether that has left a misfit to deal with.
  bool SolveInner(Outcome& out) {
    inner_.Solve(out);
    return out.status == Status::kConverged && qr_.has_misfit();
  }

  WeightedQr& qr_;
  Solver& inner_;
};

// Baarda's data snooping: drops the row with the highest score while that passes the threshold.
class Rejecting : public Reweighting {
 public:
  using Reweighting::Reweighting;

  void Solve(Outcome& out) override {
    qr_.weights.rejected_nodes.clear();
    qr_.weights.rejected_rows.clear();
    while (SolveInner(out)) {
      const std::vector<AssessedRow>& rows = qr_.Assess(/*lists_every_row=*/false).worst;
      const NoiseLevel noise = NoiseLevelOf(problem_, out.x, *out.fit, qr_.degrees_of_freedom());
      if (rows.empty() || !(rows[0].score / noise.sigma > noise.threshold)) return;
      const AssessedRow& worst = rows[0];
      const bool is_complex = problem_.session.system().is_complex;
      out.rejected.push_back({NodeOf(worst), worst.id,
                              is_complex ? std::abs(worst.residual) : worst.residual.real(),
                              worst.score / noise.sigma});
      if (std::ssize(out.rejected) > problem_.session.system().Rows()) {
        throw WrongAnswer(NodeOf(worst), "it ranked a row that was rejected");
      }
      qr_.weights.rejected_nodes.push_back(static_cast<int32_t>(worst.node));
      qr_.weights.rejected_rows.push_back(static_cast<int32_t>(worst.row));
      WarnOfTies(rows, out);
    }
  }

 private:
  const std::string& NodeOf(const AssessedRow& row) const {
    return problem_.session.system().tree[row.node].name;
  }

  void WarnOfTies(const std::vector<AssessedRow>& rows, Outcome& out) const {
    std::vector<std::string> tied;
    for (const AssessedRow& row : rows) {
      if (row.score == rows[0].score) tied.push_back(RowName(NodeOf(row), row.id));
    }
    if (tied.size() == 1) return;
    out.warnings.push_back(Quoted(tied[0]) + " was rejected, but its score is tied with that of " +
                           QuotedList(std::span(tied).subspan(1)) +
                           ": the data cannot tell them apart, and it has no smaller a sigma");
  }
};

// Huber's estimate, by iteratively reweighted least squares, which converges at a steady rate.
class Huber : public Reweighting {
 public:
  using Reweighting::Reweighting;

  void Solve(Outcome& out) override {
    constexpr double kBend =
        1.345;  // In sigmas. It keeps 95% of the efficiency on Gaussian errors.
    constexpr double kRounding = 1e-13;  // Of the residuals.
    constexpr double kLeastRate = 0.9;   // The first steps shrink faster than the later ones.
    if (!SolveInner(out)) return;
    for (double previous = 0;;) {
      const Vector before = out.x;
      const auto pins = std::pair(qr_.weights.pinned, qr_.weights.pinned_at);
      qr_.weights.huber = kBend;
      if (!SolveInner(out)) return;
      if (pins != std::pair(qr_.weights.pinned, qr_.weights.pinned_at)) {
        previous = 0;
        continue;
      }
      const double step = qr_.huber_step();
      if (step <= kRounding * out.fit->residual_norm) return;
      const double rate = std::max(kLeastRate, step / std::exchange(previous, step));
      if (rate >= 1) continue;
      const double steps_left = rate / (1 - rate);
      const double error = steps_left * Norm(Difference(out.x, before)) / qr_.Reference(out);
      out.error_estimate = problem_.session.log.event().error_estimate =
          std::max(error, out.error_estimate.value_or(0));
      if (error <= problem_.options.tolerance && steps_left * step <= kNegligibleSigmas) return;
    }
  }
};

}  // namespace

std::unique_ptr<Solver> MakeRobustSolver(const Problem& problem, WeightedQr& qr, Solver& inner) {
  if (problem.options.robust == Robust::kReject)
    return std::make_unique<Rejecting>(problem, qr, inner);
  if (problem.options.robust == Robust::kHuber) return std::make_unique<Huber>(problem, qr, inner);
  return nullptr;
}

}  // namespace treesolve
