#include "coordinator/recovery/roster.h"

#include <gtest/gtest.h>

#include "tests/support/dense_system.h"

namespace treesolve {
namespace {

using Verdict = Roster::Verdict;

Roster::Clock::time_point At(int seconds) {
  return Roster::Clock::time_point(std::chrono::seconds(seconds));
}

TEST(Roster, EachNodeHasItsOwnClock) {
  Roster roster(5);
  EXPECT_EQ(roster.Lose("n0", At(0)), Verdict::kNewlyAway);
  EXPECT_EQ(roster.Lose("n1", At(2)), Verdict::kNewlyAway);
  EXPECT_EQ(roster.Lose("n0", At(5)), Verdict::kOverdue);
  EXPECT_EQ(roster.Lose("n1", At(5)), Verdict::kStillAway);
  EXPECT_EQ(roster.given_up(), NameSet{"n0"});
}

TEST(Roster, AReturnStopsTheClock) {
  Roster roster(5);
  roster.Lose("n0", At(0));
  EXPECT_EQ(roster.Welcome(Chain(2)), std::vector<std::string>{"n0"});
  EXPECT_EQ(roster.Lose("n0", At(100)), Verdict::kNewlyAway);
}

}  // namespace
}  // namespace treesolve
