#pragma once

#include <chrono>
#include <deque>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>
#include <unordered_map>
#include <vector>

#include "coordinator/outlets/board.h"

namespace treesolve {

// The recent values of some unknowns, oldest first. NaN is a gap: the unknown was undetermined, the
// solve did not settle, or the network could not be solved. A complex value gives its modulus.
struct Trends {
  std::vector<std::vector<double>> values;
  std::chrono::steady_clock::time_point start;  // Of the oldest.
};

// Samples a board on a thread of its own, at most once a second, within a bounded memory.
class EstimateHistory {
 public:
  explicit EstimateHistory(const Board& board);

  // For the unknowns at these positions in the result of `state`. The last values are its own.
  Trends UpTo(const LiveState& state, const std::vector<size_t>& positions) const;

 private:
  struct Sample {
    uint64_t sequence = 0;
    std::chrono::steady_clock::time_point made;
    std::vector<double> values;  // In the order of `names_`. Empty where all are gaps.
  };

  void Follow(const Board& board, const std::stop_token& stop);
  void Record(const LiveState& state);
  void Rearrange(const std::vector<std::string>& names);

  mutable std::mutex mutex_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, size_t> positions_;
  std::deque<Sample> samples_;
  std::jthread thread_;
};

}  // namespace treesolve
