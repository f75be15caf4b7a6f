#pragma once

#include <chrono>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "coordinator/recovery/pruning.h"

namespace treesolve {

// Which nodes a solve is waiting for, and which it has given up. Each has a clock of its own.
class Roster {
 public:
  using Clock = std::chrono::steady_clock;

  // A node that is lost again after this many returns gets no grace, so every solve ends.
  static constexpr int kMostReturns = 10;

  enum class Verdict {
    kNewlyAway,  // Its grace begins.
    kStillAway,
    kOverdue,   // Given up: its grace is over.
    kFlapping,  // Given up: it has returned too often.
  };

  explicit Roster(double grace_seconds, NameSet given_up = {})
      : grace_(grace_seconds), given_up_(std::move(given_up)) {}

  // Records that a node has just failed. Only this gives a node up, so one that was hidden behind
  // another's failure is tried once more, however late.
  Verdict Lose(const std::string& node, Clock::time_point now);

  // Records that every node of a tree has answered. Returns those that had been away.
  std::vector<std::string> Welcome(const Tree& tree);

  bool IsAway(const std::string& node) const { return away_since_.contains(node); }
  const NameSet& given_up() const { return given_up_; }

 private:
  std::chrono::duration<double> grace_;
  std::map<std::string, Clock::time_point> away_since_;
  std::map<std::string, int> returns_;
  NameSet given_up_;
};

}  // namespace treesolve
