#include "coordinator/analysis/analyze.h"

#include <cmath>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/rounds/kaczmarz.h"
#include "coordinator/analysis/omega_curve.h"
#include "coordinator/solvers/kaczmarz/round_map.h"

namespace treesolve {
namespace {

constexpr double kLeastRadius = 1e-7;  // About √ε, which is how far a double zero eigenvalue moves.

RoundFigures FiguresAt(RoundMap& map, const CurvePoint& point, double tolerance) {
  RoundFigures figures{point.omega, point.radius, map.Norm(point.omega), std::nullopt};
  if (IsConvergent(point.radius)) {
    const double rounds =
        point.radius < kLeastRadius ? 1 : std::log(tolerance) / std::log(point.radius);
    figures.rounds_predicted = std::llround(std::ceil(rounds));
  }
  return figures;
}

void TraceRound(Session& session, const AnalysisOptions& options, Analysis& analysis) {
  const System& system = session.system();
  NullSpace null_space = FindNullSpace(session);
  if (null_space.dimension) analysis.rank = analysis.unknowns - *null_space.dimension;
  RoundMap map(session, options.update, std::move(null_space));
  analysis.is_dense = map.is_dense();
  if (const auto node = system.NodeWithout({KaczmarzRound::kAdjoint}); node && !map.is_dense()) {
    throw BadInput("node " + Quoted(*node) + " does not support the analysis of a large system");
  }
  const bool is_cheap = system.length() <= 64;
  OmegaCurve curve = TraceCurve([&](double omega) { return map.Radius(omega); }, is_cheap ? 60 : 16,
                                is_cheap ? 1e-9 : 5e-4);
  analysis.best = FiguresAt(map, curve.best, options.tolerance);
  analysis.omega_limit = curve.limit;
  analysis.curve = std::move(curve.points);
  if (const auto omega = options.omega) {
    analysis.asked = FiguresAt(map, {*omega, map.Radius(*omega)}, options.tolerance);
  }
  if (map.is_rough()) {
    analysis.warnings.emplace_back(
        "Arnoldi's method did not settle at every omega; the figure there is a mean rate over 200 "
        "rounds, and may be too low");
  }
  if (!IsConvergent(analysis.best.radius)) {
    analysis.warnings.emplace_back("the radius is too near 1 to tell the best omega or the limit");
  }
}

}  // namespace

void CheckOptions(const AnalysisOptions& options) {
  SolveOptions as_solve;
  as_solve.omega = options.omega;
  as_solve.tolerance = options.tolerance;
  CheckOptions(as_solve);
  if (options.tolerance == 0)
    throw BadInput(Flag(&SolveOptions::tolerance) + " must be above 0 to predict rounds");
}

Analysis Analyze(Dialer& dialer, const Tree& tree, const AnalysisOptions& options,
                 const SolveHooks& hooks) {
  CheckOptions(options);
  CheckTree(tree);
  dialer.InterruptWhen(hooks.interrupted);
  Session session(dialer, {tree, {}}, false, hooks.on_round);
  session.log.method = Method::kKaczmarz;
  const System& system = session.system();
  if (system.unknowns() == 0) {
    throw BadInput("no equation mentions an unknown, so there is nothing to analyse");
  }

  Analysis analysis;
  analysis.unknowns = std::ssize(system.reply.unknowns);
  try {
    TraceRound(session, options, analysis);
  } catch (const Halt&) {
    throw BadInput("at that omega, one round takes numbers beyond the range of a double");
  }
  session.log.SendEvent();
  const std::vector<double> weights = system.PathWeights();
  for (size_t i = 0; i < tree.size(); ++i) {
    analysis.nodes.push_back(
        {tree[i].name, tree[i].parent, system.reply.nodes[i].rows, weights[i]});
  }
  analysis.rounds = session.log.rounds();
  analysis.bytes = session.runner.bytes();
  analysis.seconds = session.log.seconds();
  return analysis;
}

}  // namespace treesolve
