#include "coordinator/recovery/recover.h"

#include <fmt/core.h>

#include <chrono>
#include <thread>

#include "common/base/text.h"
#include "coordinator/estimation/exclusions.h"
#include "coordinator/estimation/refusals.h"
#include "coordinator/recovery/adoption.h"
#include "coordinator/recovery/attempts.h"
#include "coordinator/recovery/roster.h"
#include "coordinator/recovery/survey.h"

namespace treesolve {
namespace {

constexpr std::chrono::milliseconds kRetryPeriod{200};
constexpr std::chrono::milliseconds kInterruptPeriod{20};

using Names = std::vector<std::string>;

}  // namespace

class HeldSolve::Recovery {
 public:
  Recovery(Dialer& dialer, const Tree& tree, SolveOptions options, const SolveHooks& hooks,
           const NoticeListener& on_notice, const NameSet& missing, KnownUnknowns& unknowns)
      : dialer_(dialer),
        options_(std::move(options)),
        excluded_(ParseExclusions(tree, options_.exclude)),
        tree_(Without(tree, excluded_.nodes)),
        hooks_(hooks),
        on_notice_(on_notice),
        roster_(options_.grace_seconds, missing),
        attempts_(dialer, options_, hooks, unknowns) {
    options_.excluded = excluded_.rows;
    dialer.SetPatience(options_.patience_seconds);
  }

  Summary Run() {
    try {
      while (!Try()) {
      }
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kInterrupted) throw;
    }
    return Result();
  }

  const RoundRunner& runner() const { return attempts_.runner(); }

  std::optional<Summary> Resolve() {
    return attempts_.Resolve() ? std::optional(Result()) : std::nullopt;
  }

 private:
  Summary Result() const {
    std::optional<Summary> summary = attempts_.Result();
    if (!summary) throw Error(ErrorKind::kInterrupted, "interrupted", Missing());
    summary->missing = Missing();
    for (const std::string& node : excluded_.nodes) summary->excluded.push_back({node, ""});
    if (summary->status == Status::kConverged && !summary->missing.empty()) {
      summary->status = Status::kPartial;
      summary->status_reason = "converged for the equations of the nodes that remain";
    }
    return std::move(*summary);
  }

  // Returns whether the solve is over.
  bool Try() {
    dialer_.InterruptWhen(hooks_.interrupted);
    const Tree tree = WithOrphansAdopted(dialer_, tree_, roster_.given_up());
    if (tree.empty()) throw NothingLeft("every node is lost");
    try {
      const System& system = attempts_.Open(tree);
      const bool is_whole = tree.size() == tree_.size();
      if (!is_whole && system.Rows() == 0) throw NothingLeft("every node with equations is lost");
      Welcome(tree);
      AnnounceAttempt();
      const Extent asked = excluded_.nodes.empty() ? Extent::kWhole : Extent::kLessExcluded;
      attempts_.Run(is_whole ? asked : Extent::kLessMissing);
      return true;
    } catch (const Error& error) {
      const Names lost = Blamed(error, tree);
      if (error.kind() != ErrorKind::kLost || lost.empty()) throw;
      Recover(error, lost);
      return false;
    }
  }

  void Recover(const Error& error, const Names& lost) {
    const bool is_news = Lose(error) || lost != latest_lost_;
    latest_lost_ = lost;
    ThrowIfInterrupted();
    if (!is_news) return WaitToRetry();
    if (options_.on_loss == OnLoss::kFail) return;
    // One loss can hide others. Finding them now lets their grace periods run side by side.
    NameSet absent = roster_.given_up();
    absent.insert(lost.begin(), lost.end());
    Welcome(OpenWhatAnswers(dialer_, tree_, absent, [this](const Error& e) { Lose(e); }).tree);
  }

  // Returns whether any node's standing has changed.
  bool Lose(const Error& error) {
    if (error.kind() != ErrorKind::kLost) throw Error(error);
    if (first_cause_.empty()) first_cause_ = error.what();
    Names awaited;
    Names given_up;
    std::string cause = error.what();
    for (const std::string& node : Blamed(error, tree_)) {
      const Roster::Verdict verdict = roster_.Lose(node, Roster::Clock::now());
      if (verdict == Roster::Verdict::kStillAway) continue;
      (verdict == Roster::Verdict::kNewlyAway ? awaited : given_up).push_back(node);
      if (verdict == Roster::Verdict::kFlapping) {
        cause += fmt::format("; {} has been lost {} times", Quoted(node), Roster::kMostReturns + 1);
      }
    }
    if (!given_up.empty() && options_.on_loss == OnLoss::kFail) {
      throw Error(ErrorKind::kLost, cause, given_up);
    }
    if (!awaited.empty()) {
      Notify(fmt::format("{}; waiting up to {:g} s for {}", cause, options_.grace_seconds,
                         QuotedList(awaited)));
    }
    if (!given_up.empty())
      Notify(fmt::format("{}; going on without {}", cause, QuotedList(given_up)));
    return !awaited.empty() || !given_up.empty();
  }

  void Welcome(const Tree& tree) {
    for (const std::string& node : roster_.Welcome(tree)) {
      Notify(fmt::format("node {} is back", Quoted(node)));
    }
  }

  void AnnounceAttempt() const {
    if (attempts_.rounds() == 0) return;
    Notify(fmt::format("{} after round {}", attempts_.resumes() ? "resuming" : "starting again",
                       attempts_.rounds()));
  }

  void WaitToRetry() const {
    const auto end = Roster::Clock::now() + kRetryPeriod;
    while (Roster::Clock::now() < end) {
      std::this_thread::sleep_for(kInterruptPeriod);
      ThrowIfInterrupted();
    }
  }

  void ThrowIfInterrupted() const {
    if (hooks_.interrupted && hooks_.interrupted()) {
      throw Error(ErrorKind::kInterrupted, "interrupted");
    }
  }

  void Notify(const std::string& notice) const {
    if (on_notice_) on_notice_(notice);
  }

  Names Missing() const {
    Names missing;
    for (const TreeNode& node : tree_) {
      if (roster_.IsAway(node.name) || roster_.given_up().contains(node.name)) {
        missing.push_back(node.name);
      }
    }
    return missing;
  }

  Error NothingLeft(const std::string& what) const {
    return {ErrorKind::kFailure,
            fmt::format("{} ({}), starting with {}", what, QuotedList(Missing()), first_cause_),
            Missing()};
  }

  Dialer& dialer_;
  SolveOptions options_;
  const Exclusions excluded_;
  const Tree tree_;
  const SolveHooks& hooks_;
  const NoticeListener& on_notice_;
  Roster roster_;
  Attempts attempts_;
  Names latest_lost_;
  std::string first_cause_;
};

HeldSolve::HeldSolve(Dialer& dialer, const Tree& tree, const SolveOptions& options,
                     const SolveHooks& hooks, const NoticeListener& on_notice,
                     const NameSet& missing, KnownUnknowns& unknowns) {
  CheckSolve(tree, options);
  recovery_ =
      std::make_unique<Recovery>(dialer, tree, options, hooks, on_notice, missing, unknowns);
}

HeldSolve::~HeldSolve() = default;

Summary HeldSolve::Run() { return recovery_->Run(); }

const RoundRunner& HeldSolve::runner() const { return recovery_->runner(); }

std::optional<Summary> HeldSolve::Resolve() { return recovery_->Resolve(); }

Summary SolveThroughLosses(Dialer& dialer, const Tree& tree, const SolveOptions& options,
                           const SolveHooks& hooks, const NoticeListener& on_notice) {
  KnownUnknowns unknowns;
  return HeldSolve(dialer, tree, options, hooks, on_notice, {}, unknowns).Run();
}

}  // namespace treesolve
