#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <stop_token>
#include <string>
#include <vector>

#include "common/model/tree.h"
#include "coordinator/model/summary.h"

namespace treesolve {

// A row that the latest result accuses: the prime suspect, a row that ties with it, or a rejected
// row.
struct StandingSuspect {
  SuspectRow row;
  bool is_rejected = false;
  std::chrono::steady_clock::time_point since;  // Every result from then on has accused it.
};

// What a watch knows at one moment.
struct LiveState {
  uint64_t sequence = 0;                       // Grows with each new state.
  std::shared_ptr<const Tree> tree;            // Lost nodes included.
  std::shared_ptr<const Summary> summary;      // The latest result. Null before the first.
  std::chrono::steady_clock::time_point made;  // When that was.
  std::vector<StandingSuspect> suspects;
  // Why the network cannot be solved now, so that `summary` is stale. Empty where it is current.
  std::string trouble;
  std::vector<std::string> nodes_at_fault;  // Those that the trouble names.

  bool is_current() const { return summary && trouble.empty(); }
  bool has_current_answer() const { return is_current() && summary->has_answer(); }
};

// Where a watch posts its state for the outlets. It holds only the latest, so a slow reader skips
// states and delays nobody. Any thread may use it.
class Board {
 public:
  explicit Board(const Tree& tree);

  void PostResult(const Tree& tree, Summary summary);
  void PostTrouble(const Tree& tree, std::string trouble, std::vector<std::string> nodes_at_fault);

  std::shared_ptr<const LiveState> Latest() const;
  // The latest state, as soon as its sequence is not `seen`, the time is over, or `stop` is asked.
  std::shared_ptr<const LiveState> AwaitAfter(uint64_t seen, std::chrono::milliseconds longest,
                                              const std::stop_token& stop) const;
  // Calls `on_state` with each new state, less those that it is too slow for, until `stop` is
  // asked. It never misses the state that was the latest by then.
  void Follow(const std::stop_token& stop,
              const std::function<void(const LiveState&)>& on_state) const;

 private:
  void Post(LiveState state);

  mutable std::mutex mutex_;
  mutable std::condition_variable_any posted_;
  std::shared_ptr<const LiveState> latest_;
};

}  // namespace treesolve
