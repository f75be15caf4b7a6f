#include "coordinator/estimation/solve.h"

#include <algorithm>
#include <chrono>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/rounds/track.h"
#include "common/rounds/weigh.h"
#include "coordinator/estimation/auto_solver.h"
#include "coordinator/estimation/exclusions.h"
#include "coordinator/estimation/methods.h"
#include "coordinator/estimation/refusals.h"
#include "coordinator/estimation/statistics.h"
#include "coordinator/estimation/summarise.h"
#include "coordinator/solvers/exactness.h"

namespace treesolve {
namespace {

// After an interruption, the residual of the iterate is worth this long a wait. A long round may
// be ahead of it, and the solve must still stop within a second.
constexpr std::chrono::milliseconds kLastMeasurement(300);

// Runs the method to its verdict, or to whatever cuts it short.
void RunToEnd(Dialer& dialer, const std::function<void()>& method, Outcome& outcome) {
  try {
    method();
  } catch (const Halt& halt) {
    if (halt.cause == Halt::Cause::kRoundLimit) {
      outcome.End(Status::kStopped, "the round limit was reached");
    } else {
      outcome.error_estimate.reset();
      outcome.End(Status::kDiverged, "the numbers grew beyond the range of a double");
    }
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kInterrupted) throw;
    outcome.End(Status::kStopped, "interrupted");
    const auto deadline = std::chrono::steady_clock::now() + kLastMeasurement;
    dialer.InterruptWhen([deadline] { return std::chrono::steady_clock::now() > deadline; });
  }
  outcome.ApplyChange();
}

// A node of an older release does not pass on what its descendants say of exact or correlated rows,
// so it is they who refuse the solve.
Error WithOldAncestor(const Error& error, const System& system) {
  if (error.kind() != ErrorKind::kBadInput || error.nodes().size() != 1) return error;
  const std::optional<int> node = FindNode(system.tree, error.nodes().front());
  if (!node) return error;
  std::string oldest;
  for (const int at : AncestorsOf(system.tree, *node)) {
    if (!system.reply.nodes[at].Offers(WeighRound::kOp)) oldest = system.tree[at].name;
  }
  if (oldest.empty()) return error;
  return {error.kind(), error.what() + ("; node " + Quoted(oldest) + ", above it, is older"),
          error.nodes()};
}

Error OutOfMemoryFor(const System& system) {
  const auto width = [](const NodeInfo& node) {
    return std::max<int64_t>(node.numbered, std::ssize(node.unknowns));
  };
  const auto widest = std::ranges::max_element(system.reply.nodes, {}, width);
  const std::string& name = system.tree[widest - system.reply.nodes.begin()].name;
  const int64_t unknowns =
      std::max<int64_t>(system.reply.numbered, std::ssize(system.reply.unknowns));
  return {ErrorKind::kLimit, "the coordinator is out of memory for a system of " +
                                 Counted(unknowns, "unknown") + "; node " + Quoted(name) +
                                 " has the most, with " + std::to_string(width(*widest))};
}

std::optional<Fit> FinalFit(Session& session, const Vector& x) {
  try {
    return session.meter.FitAt(x);
  } catch (const Halt&) {
    return std::nullopt;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kInterrupted) throw;
    // Nodes on this machine would otherwise compete with the making of the result.
    session.runner.HangUp();
    return std::nullopt;
  }
}

}  // namespace

Attempt Estimator::Run(const std::function<void(const Listing&, Outcome&)>& step) try {
  const System& system = session_.system();
  const Listing listing(system);
  CheckAgainst(system, listing, options_);
  std::vector<std::string> warnings;
  std::vector<ExcludedRow> excluded = ConfirmExclusions(system, options_, warnings);
  if (options_.suspects) session_.meter.RankRows(*options_.suspects);

  Scalars start = listing.Arrange(options_.x0);
  Outcome outcome;
  outcome.x = x0_ = listing.ToRound(start);
  std::optional<Error> loss;
  try {
    RunToEnd(
        dialer_,
        [&] {
          step(listing, outcome);
          ReachBelowSigma(outcome);
        },
        outcome);
    if (!outcome.measures_itself) outcome.fit = FinalFit(session_, outcome.x);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kLost) throw WithOldAncestor(error, system);
    loss = error;
    outcome.ApplyChange();
    outcome.End(Status::kStopped, "interrupted");
  }
  session_.log.SendEvent();

  const Problem problem{session_, options_, x0_};
  Summary summary = Summarise(problem, listing, outcome, std::move(start));
  summary.excluded = std::move(excluded);
  summary.warnings.insert(summary.warnings.end(), warnings.begin(), warnings.end());
  AddStatistics(problem, listing, outcome, summary);
  return {std::move(summary), std::move(loss)};
} catch (const std::bad_alloc&) {
  throw OutOfMemoryFor(session_.system());
}

// An iteration aims at an error relative to x, which beside a large offset may be many standard
// errors.
void Estimator::ReachBelowSigma(Outcome& outcome) {
  if (outcome.status != Status::kConverged || outcome.method == Method::kQr) return;
  const double asked = options_.tolerance;
  const double allowed = AllowedError(session_.system(), asked, Norm(outcome.Iterate()));
  if (allowed == asked || outcome.error_estimate.value_or(1) <= allowed) return;
  outcome.ApplyChange();
  options_.tolerance = allowed;
  try {
    solver_->Resume(outcome);
  } catch (...) {
    options_.tolerance = asked;
    throw;
  }
  options_.tolerance = asked;
  if (outcome.status == Status::kStopped) {
    outcome.reason =
        "x is within the tolerance, but rounding errors keep this method from bringing its error "
        "far below its standard error; use qr";
  }
}

Estimator::Estimator(Dialer& dialer, const Tree& tree, const SolveOptions& options,
                     RoundListener on_round)
    : dialer_(dialer),
      session_(dialer,
               {tree,
                {.lower = options.lower,
                 .upper = options.upper,
                 .injection = options.injection,
                 .wire = options.wire,
                 .excluded = options.excluded,
                 .watch = options.watch,
                 .prepared_notices = options.watch}},
               options.x0 && options.x0->values.is_complex(), std::move(on_round)) {}

Attempt Estimator::Solve(SolveOptions options, int64_t max_rounds, const Summary* earlier) {
  options_ = std::move(options);
  session_.log.max_rounds = max_rounds;
  return Run([&](const Listing& listing, Outcome& outcome) {
    const Problem problem{session_, options_, x0_};
    solver_ = options_.method == Method::kAuto ? MakeAutoSolver(problem)
                                               : MakeSolver(problem, options_.method, "");
    if (earlier == nullptr) return solver_->Solve(outcome);
    outcome.x = listing.ToRound(listing.Arrange(earlier->x));
    outcome.method = earlier->method;
    outcome.method_reason = earlier->method_reason;
    solver_->Resume(outcome);
  });
}

std::optional<Attempt> Estimator::Resolve() {
  // Injected errors and a narrow wire have state at the nodes, which only Open resets.
  if (options_.is_impaired() || session_.system().NodeWithout({TrackRound::kOp}))
    return std::nullopt;
  if (session_.runner.lacks_column_norms()) return std::nullopt;
  session_.runner.Renew();
  session_.meter.Forget();
  session_.log.max_rounds = options_.max_rounds;
  try {
    return Run([&](const Listing&, Outcome& outcome) { solver_->Resolve(outcome); });
  } catch (const Reshaped&) {
    return std::nullopt;
  }
}

Summary Solve(Dialer& dialer, const Tree& tree, const SolveOptions& options,
              const SolveHooks& hooks) {
  CheckSolve(tree, options);
  dialer.InterruptWhen(hooks.interrupted);
  Attempt attempt =
      Estimator(dialer, tree, options, hooks.on_round).Solve(options, options.max_rounds);
  if (attempt.loss) throw Error(*attempt.loss);
  return std::move(attempt.summary);
}

}  // namespace treesolve
