#include "coordinator/recovery/roster.h"

namespace treesolve {

Roster::Verdict Roster::Lose(const std::string& node, Clock::time_point now) {
  const auto [entry, is_new] = away_since_.try_emplace(node, now);
  const bool is_overdue = now - entry->second >= grace_;
  if (!is_overdue && returns_[node] < kMostReturns) {
    return is_new ? Verdict::kNewlyAway : Verdict::kStillAway;
  }
  away_since_.erase(entry);
  given_up_.insert(node);
  return is_overdue ? Verdict::kOverdue : Verdict::kFlapping;
}

std::vector<std::string> Roster::Welcome(const Tree& tree) {
  std::vector<std::string> returned;
  for (const TreeNode& node : tree) {
    if (away_since_.erase(node.name) == 0) continue;
    ++returns_[node.name];
    returned.push_back(node.name);
  }
  return returned;
}

}  // namespace treesolve
