#include "coordinator/recovery/attempts.h"

#include <fmt/chrono.h>

#include <algorithm>
#include <utility>

namespace treesolve {
namespace {

std::vector<uint64_t> Fingerprints(const System& system) {
  std::vector<uint64_t> fingerprints;
  fingerprints.reserve(system.reply.nodes.size());
  for (const NodeInfo& node : system.reply.nodes) fingerprints.push_back(node.fingerprint);
  return fingerprints;
}

// The iterates of the iterative methods stay in x0 plus the row space, where the limit is unique.
// With bounds they do not, but then each depends only on the one before. qr has no such iterate,
// and impaired messages and the search for ω have state that is lost with the attempt.
bool CanResume(Method method, const SolveOptions& options) {
  const bool iterates = Projects(method) || method == Method::kCgls;
  return iterates && !options.is_impaired() && !options.find_omega;
}

// As RFC 3339. A watch may give many results in a second, so it has milliseconds.
std::string UtcNow() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  const int64_t milliseconds = std::chrono::floor<std::chrono::milliseconds>(now).count();
  return fmt::format("{:%Y-%m-%dT%H:%M:%S}.{:03}Z", fmt::gmtime(milliseconds / 1000),
                     milliseconds % 1000);
}

}  // namespace

Attempts::Attempts(Dialer& dialer, const SolveOptions& options, const SolveHooks& hooks,
                   KnownUnknowns& unknowns)
    : dialer_(dialer), options_(options), hooks_(hooks), unknowns_(unknowns) {}

const System& Attempts::Open(const Tree& tree) {
  estimator_.reset();
  estimator_ = std::make_unique<Estimator>(dialer_, tree, options_, [this](RoundEvent event) {
    event.round += rounds_;
    event.bytes += bytes_;
    event.seconds = Seconds();
    if (hooks_.on_round) hooks_.on_round(event);
  });
  // Trees only shrink, so equal lists are of the same nodes.
  resumes_ = latest_ && CanResume(latest_->summary.method, options_) &&
             Fingerprints(runner().system()) == fingerprints_;
  return runner().system();
}

void Attempts::Run(Extent extent) {
  is_whole_ = extent == Extent::kWhole;
  caveats_.clear();
  if (!resumes_) rounds_since_x0_ = 0;
  const int64_t max_rounds = std::max<int64_t>(0, options_.max_rounds - rounds_since_x0_);
  Attempt attempt = is_whole_ ? estimator_->Solve(options_, max_rounds, earlier())
                              : SolveWhatRemains(max_rounds, extent);
  if (is_whole_ && (attempt.loss || options_.watch)) unknowns_.Learn(attempt.summary);
  Keep(std::move(attempt));
}

bool Attempts::Resolve() {
  start_ = std::chrono::steady_clock::now();
  rounds_ = rounds_since_x0_ = 0;
  bytes_ = 0;
  std::optional<Attempt> attempt = estimator_->Resolve();
  if (attempt) Keep(std::move(*attempt));
  return attempt.has_value();
}

Attempt Attempts::SolveWhatRemains(int64_t max_rounds, Extent extent) {
  SolveOptions fitted = options_;  // As this attempt can honour them.
  for (const UnknownBounds& bounds : options_.bounds)
    estimator_->runner().Declare({&bounds.unknown, 1});
  fitted.x0 = unknowns_.Complete(estimator_->runner(), std::move(fitted.x0));
  if (extent == Extent::kLessExcluded) return estimator_->Solve(fitted, max_rounds, earlier());
  fitted.excluded_may_be_absent = true;
  try {
    return estimator_->Solve(fitted, max_rounds, earlier());
  } catch (const Error& error) {
    // The rows that remain may be too few for standard errors, through no fault of the user's.
    if (error.kind() != ErrorKind::kBadInput || !fitted.std_errors) throw;
    fitted.std_errors = false;
    caveats_.push_back(std::string("there are no standard errors without the missing nodes: ") +
                       error.what());
    return estimator_->Solve(fitted, max_rounds, nullptr);
  }
}

void Attempts::Keep(Attempt attempt) {
  Summary& summary = attempt.summary;
  if (!is_whole_) unknowns_.Reorder(summary);
  summary.warnings.insert(summary.warnings.end(), caveats_.begin(), caveats_.end());
  rounds_since_x0_ += summary.rounds;
  summary.rounds = rounds_ += summary.rounds;
  summary.bytes = bytes_ += summary.bytes;
  fingerprints_ = Fingerprints(runner().system());
  latest_ = std::move(attempt);
  if (!latest_->loss) return;
  estimator_.reset();
  throw Error(*latest_->loss);
}

std::optional<Summary> Attempts::Result() const {
  if (!latest_) return std::nullopt;
  Summary summary = latest_->summary;
  summary.seconds = Seconds();
  summary.time = UtcNow();
  return summary;
}

double Attempts::Seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

}  // namespace treesolve
