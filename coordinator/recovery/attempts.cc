#include "coordinator/recovery/attempts.h"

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
  const bool iterates =
      method == Method::kKaczmarz || method == Method::kKaczmarzCg || method == Method::kCgls;
  return iterates && !options.injection.is_on() && options.wire == Wire::kF64 &&
         !options.find_omega;
}

}  // namespace

Attempts::Attempts(Dialer& dialer, const SolveOptions& options, const SolveHooks& hooks)
    : dialer_(dialer), options_(options), hooks_(hooks) {}

const System& Attempts::Open(const Tree& tree) {
  network_.reset();
  network_ = OpenNetwork(dialer_, tree, options_, [this](RoundEvent event) {
    event.round += rounds_;
    event.bytes += bytes_;
    event.seconds = Seconds();
    if (hooks_.on_round) hooks_.on_round(event);
  });
  // Trees only shrink, so equal lists are of the same nodes.
  resumes_ = result_ && CanResume(result_->method, options_) &&
             Fingerprints(network_->system()) == fingerprints_;
  return network_->system();
}

void Attempts::Run(bool is_whole) {
  const std::unique_ptr<Network> network = std::move(network_);
  if (!resumes_) rounds_since_x0_ = 0;
  network->set_max_rounds(std::max<int64_t>(0, options_.max_rounds - rounds_since_x0_));
  Attempt attempt =
      is_whole ? SolveOn(dialer_, *network, options_, earlier()) : SolveWhatRemains(*network);
  if (is_whole && attempt.loss) unknowns_.Learn(attempt.summary);
  fingerprints_ = Fingerprints(network->system());
  Keep(std::move(attempt.summary));
  if (attempt.loss) throw Error(*attempt.loss);
}

Attempt Attempts::SolveWhatRemains(Network& network) {
  SolveOptions options = options_;
  options.x0 = unknowns_.Complete(network, std::move(options.x0));
  Attempt attempt;
  try {
    attempt = SolveOn(dialer_, network, options, earlier());
  } catch (const Error& error) {
    // The rows that remain may be too few for standard errors, through no fault of the user's.
    if (error.kind() != ErrorKind::kBadInput || !options.std_errors) throw;
    options.std_errors = false;
    attempt = SolveOn(dialer_, network, options, nullptr);
    attempt.summary.warnings.push_back(
        std::string("there are no standard errors without the missing nodes: ") + error.what());
  }
  unknowns_.Reorder(attempt.summary);
  return attempt;
}

void Attempts::Keep(Summary summary) {
  rounds_since_x0_ += summary.rounds;
  summary.rounds = rounds_ += summary.rounds;
  summary.bytes = bytes_ += summary.bytes;
  result_ = std::move(summary);
}

std::optional<Summary> Attempts::TakeResult() {
  if (result_) result_->seconds = Seconds();
  return std::exchange(result_, std::nullopt);
}

double Attempts::Seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

}  // namespace treesolve
