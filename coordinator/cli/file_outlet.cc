#include "coordinator/cli/file_outlet.h"

#include <exception>
#include <utility>

#include "common/base/logging.h"
#include "coordinator/model/names.h"

namespace treesolve {

FileOutlet::FileOutlet(const ResultFiles& files, std::string network_name, const Board& board)
    : files_(files),
      network_name_(std::move(network_name)),
      thread_([this, &board](const std::stop_token& stop) {
        board.Follow(stop, [this](const LiveState& state) { Write(state); });
      }) {}

void FileOutlet::Write(const LiveState& state) {
  // News of trouble comes with the result that was there before.
  if (std::exchange(written_, state.summary) == state.summary) return;
  try {
    Delivery delivery;
    std::vector<std::string> warnings =
        files_.Write(delivery, network_name_, *state.tree, *state.summary, {});
    for (const std::string& warning : NotAmong(warnings, warnings_)) {
      Log(LogLevel::kWarning, warning);
    }
    warnings_ = std::move(warnings);
  } catch (const std::exception& error) {
    // Such as a lack of memory, which may pass.
    Log(LogLevel::kError, error.what());
  }
}

}  // namespace treesolve
