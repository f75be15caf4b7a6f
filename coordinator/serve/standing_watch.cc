#include "coordinator/serve/standing_watch.h"

#include <chrono>
#include <exception>
#include <utility>

#include "common/base/logging.h"
#include "common/base/pause.h"
#include "common/transport/grpc/dial.h"
#include "coordinator/estimation/refusals.h"
#include "coordinator/live/watch.h"

namespace treesolve {
namespace {

constexpr std::chrono::seconds kRetryPeriod{1};

}  // namespace

StandingWatch::StandingWatch(const CurrentTree& tree, const SolveOptions& options,
                             const Security& security, Board& board,
                             std::function<void(const Summary&)> on_result) {
  CheckSolve(*tree.Get(), options);
  const WatchListeners listeners{
      .on_notice = [](const std::string& notice) { Log(LogLevel::kWarning, notice); },
      .on_result =
          [&tree, &board, on_result = std::move(on_result)](Summary summary) {
            on_result(summary);
            board.PostResult(*tree.Get(), std::move(summary));
          },
      .on_trouble =
          [&](const Error& error) { board.PostTrouble(*tree.Get(), error.what(), error.nodes()); },
  };
  thread_ = std::jthread([&tree, options, security, listeners](const std::stop_token& stop) {
    const SolveHooks hooks{.on_round = {}, .interrupted = [&] { return stop.stop_requested(); }};
    while (!stop.stop_requested()) {
      try {
        Watch(*MakeGrpcDialer(security), tree, options, hooks, listeners);
      } catch (const std::exception& error) {
        // Such as a lack of memory, which may pass.
        Log(LogLevel::kError, error.what());
        listeners.on_trouble(Failure(error.what()));
        Pause(kRetryPeriod, stop);
      }
    }
  });
}

}  // namespace treesolve
