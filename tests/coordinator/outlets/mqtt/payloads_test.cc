#include "coordinator/outlets/mqtt/payloads.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace treesolve {
namespace {

using testing::ElementsAre;

Summary TwoUnknowns() {
  Summary summary;
  summary.status = Status::kConverged;
  summary.time = "T";
  summary.x.names = {"a", "b"};
  summary.x.values.real = {1.5, 2};
  summary.known_std_errors = {0.25, 1};
  summary.undetermined = {{"b"}};
  return summary;
}

TEST(EstimatePayloads, GiveNoValueThatIsUndetermined) {
  EXPECT_THAT(EstimatePayloads(TwoUnknowns(), false),
              ElementsAre(R"({"value":1.5,"std_error":0.25,"state":"estimated","time":"T"})",
                          R"({"value":null,"std_error":null,"state":"undetermined","time":"T"})"));
}

TEST(EstimatePayloads, GiveNoValueOfALastIterate) {
  Summary summary = TwoUnknowns();
  summary.status = Status::kDiverged;
  EXPECT_EQ(EstimatePayloads(summary, false)[0],
            R"({"value":null,"std_error":null,"state":"diverged","time":"T"})");
}

TEST(EstimatePayloads, KeepTheirFiguresWhenStale) {
  Summary summary = TwoUnknowns();
  summary.x.values.imag = {-1, 0};
  summary.known_std_errors.clear();
  const char* const stale =
      R"({"value":1.5,"value_imag":-1.0,"std_error":null,"state":"stale","time":"T"})";
  EXPECT_EQ(EstimatePayloads(summary, true)[0], stale);
  EXPECT_EQ(AsStale(EstimatePayloads(summary, false)[0]), stale);
}

TEST(EstimatePayloads, SurviveWhateverElseABrokerHolds) {
  const std::string deep =
      R"({"value":)" + std::string(200'000, '[') + std::string(200'000, ']') + '}';
  for (const std::string& held : {std::string(), std::string("\xff"), std::string("[1]"), deep}) {
    EXPECT_EQ(AsStale(held), R"({"value":null,"std_error":null,"state":"stale","time":null})");
    EXPECT_THAT(UnknownsIn(held), ElementsAre());
  }
  EXPECT_THAT(UnknownsIn(R"({"unknowns":["a",1]})"), ElementsAre("a"));
}

}  // namespace
}  // namespace treesolve
