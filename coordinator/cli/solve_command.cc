#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <limits>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/daemon/lifetime.h"
#include "common/io/similar_names.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/interruption.h"
#include "coordinator/cli/network_arguments.h"
#include "coordinator/cli/printout.h"
#include "coordinator/cli/progress_dialer.h"
#include "coordinator/cli/result_files.h"
#include "coordinator/cli/setters.h"
#include "coordinator/cli/solve_arguments.h"
#include "coordinator/live/watch.h"
#include "coordinator/recovery/recover.h"
#include "coordinator/views/progress_line.h"

namespace treesolve {
namespace {

// Starting local daemons is no part of the solve, so a short --timeout does not cut it short.
constexpr double kLeastSecondsToStart = 30;

// Says when to give up: at Ctrl-C, or once some time has passed.
class TimeLimit {
 public:
  explicit TimeLimit(double seconds) : limit_(seconds) {}

  bool HasPassed() {
    if (Interruption::Requested()) return true;
    timed_out_ = std::chrono::steady_clock::now() - start_ >= limit_;
    return timed_out_;
  }

  // Whether HasPassed has answered yes because of the time.
  bool timed_out() const { return timed_out_; }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::chrono::duration<double> limit_;
  bool timed_out_ = false;
};

// Returns the exit code for the latest result.
int SolveInTime(Connection& connection, const std::string& name, const SolveOptions& options,
                const ResultFiles& results, Printout printout, double timeout) {
  ProgressLine progress;
  TimeLimit time_limit(timeout);
  std::vector<RoundEvent> rounds;
  const SolveHooks hooks{
      .on_round =
          [&](const RoundEvent& event) {
            progress.Show(event);
            if (event.round == 1) rounds.clear();
            if (results.needs_rounds()) rounds.push_back(event);
          },
      .interrupted = [&] { return time_limit.HasPassed(); },
  };
  const auto reason = [&] {
    return time_limit.timed_out() ? fmt::format("the time limit of {:g} s passed", timeout)
                                  : "interrupted";
  };
  const auto notice = [&](const std::string& text) {
    progress.Wipe();
    Log(LogLevel::kWarning, text);
  };

  std::optional<int> code;
  std::vector<std::string> names;
  const auto deliver = [&](Summary summary) {
    progress.Wipe();
    if (summary.status == Status::kStopped && time_limit.timed_out()) {
      summary.status_reason = reason();
    }
    Delivery delivery;
    std::vector<std::string> warnings = summary.warnings;
    std::ranges::move(results.Write(delivery, name, connection.tree(), summary, rounds),
                      std::back_inserter(warnings));
    const bool delivered = delivery.Finish(printout.Of(summary), warnings);
    if (summary.x.names != names) {
      names = std::move(summary.x.names);
      WarnOfSimilarNames(Printable(name), names);
    }
    if (options.watch && !delivered)
      throw Failure("the watch ends, since its results have nowhere to go");
    code = delivered ? ExitCode(summary.status) : 1;
  };
  try {
    ProgressDialer dialer(connection.dialer(), progress);
    if (options.watch) {
      Watch(dialer, connection.tree(), options, hooks, notice, deliver);
    } else {
      deliver(SolveThroughLosses(dialer, connection.tree(), options, hooks, notice));
    }
    return code.value();
  } catch (const Error& error) {
    const bool are_all_lost =
        error.kind() == ErrorKind::kFailure && error.nodes().size() == connection.tree().size();
    if (are_all_lost && connection.could_start_daemons()) {
      throw Error(error.kind(),
                  error.what() + std::string("; to start the daemons here, add --local"),
                  error.nodes());
    }
    if (error.kind() != ErrorKind::kInterrupted) throw;
    throw Failure(reason() + " before the nodes answered, so there is no iterate to give");
  }
}

}  // namespace

int SolveCommand(const Parser& parse) {
  NetworkArguments target;
  SolveArguments solve;
  ResultFiles results(solve);
  bool json = false;
  bool watch = false;
  bool exits_with_stdin = false;
  double timeout = std::numeric_limits<double>::infinity();
  std::vector<Argument> arguments =
      Joined({target.Arguments(),
              {{"--json", "", "Print the result as one JSON object", Into(json)}},
              results.Arguments(),
              results.RoundArguments(),
              solve.Arguments()});
  arguments.insert(
      std::ranges::find(arguments, Flag(&SolveOptions::exclude), &Argument::name),
      {"--timeout", "SECONDS", "Stop after this long, and give the iterate so far", Into(timeout)});
  arguments.push_back(
      {"--watch", "", "Keep going, with a result for each change in the equations", Into(watch)});
  arguments.push_back({"--exit-with-stdin", "",
                       "End at once when standard input does, as when a parent dies",
                       Into(exits_with_stdin)});
  parse(arguments,
        {"treesolve solve net/network.yaml --local",
         "treesolve solve net/network.yaml --json --out x.csv",
         "treesolve solve net/network.yaml --robust reject --lower 0 --estimates x.csv",
         "treesolve solve net/network.yaml --local --method kaczmarz --update block --omega 1.5",
         "treesolve solve net/network.yaml --local --pool-error 1e-4 --report noise.html",
         "treesolve solve net/network.yaml --local --damp 2 --x0 prior.csv",
         "treesolve solve net/network.yaml --watch --json --exclude north:meter2"});

  if (timeout <= 0) throw BadInput("--timeout must be above 0; leave it out for no limit");
  std::optional<ExitOnHangUp> lifeline;
  if (exits_with_stdin) lifeline.emplace();
  SolveOptions options = solve.Read();
  options.watch = watch;
  if (options.settle_seconds > 0 && !watch) {
    throw BadInput(Flag(&SolveOptions::settle_seconds) + " requires --watch");
  }
  NetworkFile network = target.Read();
  results.Check(target.Files(network));

  const Interruption interruption;
  TimeLimit starting(std::max(timeout, kLeastSecondsToStart));
  Connection connection(std::move(network), target, [&] { return starting.HasPassed(); });
  return SolveInTime(connection, target.path.string(), options, results, Printout(json, watch),
                     timeout);
}

}  // namespace treesolve
