#include "coordinator/live/burst.h"

#include <gtest/gtest.h>

namespace treesolve {
namespace {

Burst::Time At(double seconds) { return Burst::Time(std::chrono::duration<double>(seconds)); }

TEST(Burst, WithNoTimeToSettleNothingWaits) {
  Burst burst(0);
  EXPECT_TRUE(burst.IsTimeToSolve(At(5)));
  burst.NoteSolve(At(5));
  EXPECT_TRUE(burst.IsOver(At(5), true));
}

TEST(Burst, EndsOnceNothingHasChangedSinceTheSolveForLongEnough) {
  Burst burst(4);
  EXPECT_TRUE(burst.IsOver(At(0), false));
  EXPECT_FALSE(burst.IsTimeToSolve(At(10)));
  EXPECT_TRUE(burst.IsTimeToSolve(At(11)));
  burst.NoteSolve(At(11));
  EXPECT_FALSE(burst.IsOver(At(14.9), false));
  EXPECT_FALSE(burst.IsOver(At(15), true));
  EXPECT_TRUE(burst.IsOver(At(15), false));
}

TEST(Burst, EndsAfterTenTimesAsLongHoweverManyChangesCome) {
  Burst burst(4);
  double now = 100;
  while (now < 200) {
    if (burst.IsTimeToSolve(At(now))) burst.NoteSolve(At(now));
    if (burst.IsOver(At(now), true)) break;
    now += 0.125;
  }
  EXPECT_EQ(now, 140);
}

}  // namespace
}  // namespace treesolve
