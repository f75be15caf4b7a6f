#include "coordinator/live/watch.h"

#include <algorithm>
#include <chrono>
#include <tuple>
#include <utility>

#include "common/base/text.h"
#include "coordinator/estimation/exclusions.h"
#include "coordinator/live/burst.h"
#include "coordinator/live/lookout.h"
#include "coordinator/session/round_runner.h"

namespace treesolve {
namespace {

constexpr std::chrono::seconds kRetryPeriod{1};

// What a result rests on. A daemon that restarts may count its revisions afresh, so they are not
// enough.
using Basis = std::vector<std::tuple<std::string, uint64_t, uint64_t>>;

Basis BasisOf(const System& system) {
  Basis basis;
  for (size_t i = 0; i < system.tree.size(); ++i) {
    const NodeInfo& node = system.reply.nodes[i];
    basis.emplace_back(system.tree[i].name, node.revision, node.fingerprint);
  }
  return basis;
}

// Carries what the listener threw past the handling of the network's errors.
struct ListenerFailed {
  std::exception_ptr cause;
};

class Watcher {
 public:
  Watcher(Dialer& dialer, const CurrentTree& current, SolveOptions options, const SolveHooks& hooks,
          const WatchListeners& listeners)
      : dialer_(dialer),
        current_(current),
        options_(std::move(options)),
        is_cancelled_(hooks.interrupted),
        hooks_{hooks.on_round, [this] { return is_cancelled_() || is_replaced(); }},
        listeners_(listeners),
        burst_(options_.settle_seconds) {
    options_.watch = true;
  }

  void Run() {
    while (!has_answered_ || !is_cancelled_()) {
      if (is_replaced()) TakeTree();
      try {
        SolveAndFollow();
      } catch (const Error& error) {
        if (is_replaced() && !is_cancelled_()) continue;
        const bool gives_up = error.kind() == ErrorKind::kLost && options_.on_loss == OnLoss::kFail;
        if (!listeners_.on_trouble && (!has_answered_ || gives_up)) throw;
        if (is_cancelled_()) return;
        WaitOut(error);
      }
    }
  }

 private:
  struct Result {
    Summary summary;
    Basis basis;
  };

  static Burst::Time Now() { return std::chrono::steady_clock::now(); }

  bool is_replaced() const { return current_.Get() != tree_; }
  bool WasCutShort(const Summary& summary) const {
    return summary.status == Status::kStopped && hooks_.interrupted();
  }

  void TakeTree() {
    tree_ = current_.Get();
    unknowns_ = {};
    StartAfresh();
  }

  // Whatever result comes next is news.
  void StartAfresh() {
    missing_.clear();
    basis_.clear();
    burst_.End();
  }

  // Returns when the solve has to be opened anew.
  void SolveAndFollow() {
    burst_.NoteSolve(Now());
    HeldSolve solve(dialer_, *tree_, options_, hooks_, listeners_.on_notice, missing_, unknowns_);
    Summary summary = solve.Run();
    if (WasCutShort(summary)) {
      // A watch that is stopped during its first solve gives the iterate, as a solve does.
      if (!has_answered_ && !is_replaced()) Give(std::move(summary));
      return;
    }
    missing_ = {summary.missing.begin(), summary.missing.end()};
    options_.excluded_may_be_absent = true;
    trouble_.clear();
    try {
      Follow(solve, Result{std::move(summary), BasisOf(solve.runner().system())});
    } catch (const Error& error) {
      // The next solve finds out who is lost, and gives them their grace.
      if (error.kind() != ErrorKind::kLost) throw;
      Notify(std::string(error.what()) + "; trying again");
      ReportTrouble(error);
    }
  }

  void Follow(HeldSolve& solve, std::optional<Result> held) {
    Lookout lookout(dialer_, *tree_, missing_, ParseExclusions(*tree_, options_.exclude).nodes);
    const RoundRunner& runner = solve.runner();
    const auto is_settled = [&] { return held && burst_.IsOver(Now(), runner.is_stale()); };
    const auto is_due = [&] { return runner.is_stale() && burst_.IsTimeToSolve(Now()); };
    while (true) {
      if (is_settled()) Announce(*std::exchange(held, std::nullopt));
      dialer_.Await([&] { return is_settled() || is_due() || lookout.is_due(); });
      if (const NameSet back = lookout.Step(); !back.empty()) return Welcome(back);
      if (!is_due()) continue;
      burst_.NoteSolve(Now());
      std::optional<Summary> summary = solve.Resolve();
      if (!summary || WasCutShort(*summary)) return;
      held = {std::move(*summary), BasisOf(runner.system())};
    }
  }

  void Announce(Result result) {
    burst_.End();
    const std::vector<std::string> earlier = std::exchange(warnings_, result.summary.warnings);
    const bool is_same = std::exchange(basis_, std::move(result.basis)) == basis_;
    if (is_same && (!listeners_.on_trouble || earlier == warnings_)) {
      // The equations are the same, so there is no new result, but a node may have refused its
      // file.
      for (const std::string& warning : warnings_) {
        if (std::ranges::count(earlier, warning) == 0) Notify(warning);
      }
      return;
    }
    Give(std::move(result.summary));
  }

  void Give(Summary summary) {
    has_answered_ = true;
    try {
      listeners_.on_result(std::move(summary));
    } catch (...) {
      throw ListenerFailed{std::current_exception()};
    }
  }

  void Welcome(const NameSet& nodes) {
    for (const std::string& node : nodes) {
      missing_.erase(node);
      Notify("node " + Quoted(node) + " is back");
    }
  }

  void Notify(const std::string& notice) const {
    if (listeners_.on_notice) listeners_.on_notice(notice);
  }

  void ReportTrouble(const Error& error) {
    if (!listeners_.on_trouble) return;
    basis_.clear();
    listeners_.on_trouble(error);
  }

  void WaitOut(const Error& error) {
    if (std::exchange(trouble_, error.what()) != error.what()) {
      Notify(trouble_ + "; there is no current answer, and the watch goes on");
      ReportTrouble(error);
    }
    StartAfresh();
    const auto end = Now() + kRetryPeriod;
    dialer_.InterruptWhen([] { return false; });
    dialer_.Await([&] { return hooks_.interrupted() || Now() >= end; });
  }

  Dialer& dialer_;
  const CurrentTree& current_;
  SolveOptions options_;
  const std::function<bool()> is_cancelled_;
  const SolveHooks hooks_;  // They also interrupt a solve whose tree has been replaced.
  const WatchListeners& listeners_;

  std::shared_ptr<const Tree> tree_;
  NameSet missing_;
  KnownUnknowns unknowns_;
  Burst burst_;
  bool has_answered_ = false;
  Basis basis_;                        // Of the latest result, while that holds.
  std::vector<std::string> warnings_;  // Of the latest solve.
  std::string trouble_;
};

}  // namespace

void Watch(Dialer& dialer, const CurrentTree& tree, const SolveOptions& options,
           const SolveHooks& hooks, const WatchListeners& listeners) {
  try {
    Watcher(dialer, tree, options, hooks, listeners).Run();
  } catch (const ListenerFailed& failure) {
    std::rethrow_exception(failure.cause);
  }
}

void Watch(Dialer& dialer, const Tree& tree, const SolveOptions& options, const SolveHooks& hooks,
           const NoticeListener& on_notice, const ResultListener& on_result) {
  Watch(dialer, CurrentTree(std::make_shared<Tree>(tree)), options, hooks, {on_notice, on_result});
}

}  // namespace treesolve
