#include "coordinator/outlets/board.h"

#include <map>
#include <utility>

#include "coordinator/views/findings.h"

namespace treesolve {
namespace {

using Clock = std::chrono::steady_clock;

std::vector<StandingSuspect> SuspectsOf(const Summary& summary, Clock::time_point now,
                                        const std::vector<StandingSuspect>& earlier) {
  if (!summary.has_answer()) return {};
  std::map<std::pair<std::string, std::string>, Clock::time_point> since;
  for (const StandingSuspect& suspect : earlier) {
    since[{suspect.row.node, suspect.row.id}] = suspect.since;
  }
  std::vector<StandingSuspect> suspects;
  const auto accuse = [&](const SuspectRow& row, bool is_rejected) {
    suspects.push_back(
        {row, is_rejected, since.try_emplace({row.node, row.id}, now).first->second});
  };
  for (const SuspectRow& row : summary.rejected) accuse(row, true);
  if (const SuspectRow* const prime = PrimeSuspect(summary)) {
    accuse(*prime, false);
    for (const SuspectRow& row : summary.suspects->tied) accuse(row, false);
  }
  return suspects;
}

}  // namespace

Board::Board(const Tree& tree) {
  LiveState state;
  state.tree = std::make_shared<Tree>(tree);
  latest_ = std::make_shared<LiveState>(std::move(state));
}

void Board::PostResult(const Tree& tree, Summary summary) {
  LiveState state;
  state.tree = std::make_shared<Tree>(tree);
  state.made = Clock::now();
  state.suspects = SuspectsOf(summary, state.made, Latest()->suspects);
  state.summary = std::make_shared<Summary>(std::move(summary));
  Post(std::move(state));
}

void Board::PostTrouble(const Tree& tree, std::string trouble,
                        std::vector<std::string> nodes_at_fault) {
  LiveState state = *Latest();
  state.tree = std::make_shared<Tree>(tree);
  state.trouble = std::move(trouble);
  state.nodes_at_fault = std::move(nodes_at_fault);
  Post(std::move(state));
}

void Board::Post(LiveState state) {
  {
    const std::lock_guard lock(mutex_);
    state.sequence = latest_->sequence + 1;
    latest_ = std::make_shared<LiveState>(std::move(state));
  }
  posted_.notify_all();
}

std::shared_ptr<const LiveState> Board::Latest() const {
  const std::lock_guard lock(mutex_);
  return latest_;
}

std::shared_ptr<const LiveState> Board::AwaitAfter(uint64_t seen, std::chrono::milliseconds longest,
                                                   const std::stop_token& stop) const {
  std::unique_lock lock(mutex_);
  posted_.wait_for(lock, stop, longest, [&] { return latest_->sequence != seen; });
  return latest_;
}

void Board::Follow(const std::stop_token& stop,
                   const std::function<void(const LiveState&)>& on_state) const {
  uint64_t seen = 0;
  for (bool is_last = false; !is_last;) {
    is_last = stop.stop_requested();
    const std::shared_ptr<const LiveState> state = AwaitAfter(seen, std::chrono::hours(1), stop);
    if (std::exchange(seen, state->sequence) != state->sequence) on_state(*state);
  }
}

}  // namespace treesolve
