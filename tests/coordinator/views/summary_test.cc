#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "coordinator/views/estimates.h"
#include "coordinator/views/findings.h"
#include "coordinator/views/fit_csv.h"
#include "coordinator/views/json.h"
#include "coordinator/views/terminal.h"

namespace treesolve {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

Summary Fit() {
  Summary summary;
  summary.status = Status::kConverged;
  summary.answer = Answer::kLeastSquares;
  summary.x.names = {"a", "b"};
  summary.x.values.real = {0.1 + 0.2, 5e-324};
  summary.nodes = {{"many", -1, 100, 5, 0}, {"few", 0, 1, 2, 0}};
  return summary;
}

TEST(SummaryJson, KeepsEveryDigit) {
  EXPECT_THAT(SummaryJson(Fit()), HasSubstr(R"("x":[0.30000000000000004,5e-324])"));
}

TEST(SummaryJson, UnknownFiguresAreNull) {
  Summary summary = Fit();
  summary.residual_norm = NAN;
  summary.std_errors = {1, INFINITY};
  EXPECT_THAT(SummaryJson(summary), HasSubstr(R"("residual_norm":null,"error_estimate":null)"));
  EXPECT_THAT(SummaryJson(summary), HasSubstr(R"("std_error":[1.0,null])"));
}

TEST(SummaryJson, OptionalArraysComeOnlyWhereTheyApply) {
  Summary summary = Fit();
  EXPECT_THAT(SummaryJson(summary), Not(ContainsRegex("x_imag|std_error")));
  summary.x.values.imag = {0, -1};
  EXPECT_THAT(SummaryJson(summary), HasSubstr(R"("x_imag":[0.0,-1.0])"));
}

TEST(SummaryViews, NamesCannotDriveATerminal) {
  Summary summary = Fit();
  summary.x.names[0] = summary.nodes[1].name = "\x1b[2J\xc2\x9b\xff";
  summary.unobserved = {summary.x.names[0]};
  for (const std::string& text : {SummaryText(summary), SummaryJson(summary)}) {
    EXPECT_EQ(text.find_first_of("\x1b\x9b\xff"), std::string::npos) << text;
  }
}

TEST(SummaryText, BlamesByTheRowAndOnlyForASettledMisfit) {
  Summary summary = Fit();
  EXPECT_THAT(SummaryText(summary), ContainsRegex("few [^\n]*fits worst"));
  summary.answer = Answer::kExact;
  EXPECT_THAT(SummaryText(summary), Not(HasSubstr("fits worst")));
}

TEST(SummaryText, AnUnfinishedSolveClaimsNoAnswer) {
  Summary summary = Fit();
  summary.status = Status::kStopped;
  EXPECT_THAT(SummaryText(summary), HasSubstr("last iterate"));
  EXPECT_THAT(SummaryText(summary), Not(ContainsRegex("least-squares|fits worst")));
}

TEST(SummaryText, AbridgesButKeepsTheWorstNode) {
  Summary summary = Fit();
  for (int i = 0; i < 998; ++i) {
    summary.x.names.push_back("x" + std::to_string(i));
    summary.x.values.push_back(i);
    summary.nodes.push_back({"n" + std::to_string(i), 0, 1, i == 700 ? 9.0 : 1.0, 0});
  }
  const std::string text = SummaryText(summary);
  EXPECT_LT(std::ranges::count(text, '\n'), 40);
  EXPECT_THAT(text, ContainsRegex("n700 [^\n]*fits worst"));
  EXPECT_THAT(text, HasSubstr("and 990 more"));
}

TEST(SummaryText, ShowsComplexValuesAndStandardErrors) {
  Summary summary = Fit();
  summary.x.values = {{1, 2}, {0, -3}};
  summary.std_errors = {0.25, 0.5};
  EXPECT_THAT(SummaryText(summary), ContainsRegex("b +2.00-3.00i +0.50\n"));
}

// Two nodes of ten rows, whose sigmas explain their residuals.
Summary Healthy() {
  Summary summary = Fit();
  summary.method = Method::kQr;
  summary.nodes = {{"east", -1, 10, 4, 0}, {"west", 0, 10, 1, 0}};
  summary.sigma_source = SigmaSource::kGiven;
  summary.chi_square = 17;
  summary.degrees_of_freedom = 18;
  summary.p_value = 0.523;
  summary.suspects = Suspects{{{"east", "m1", 0.2, 2.1}}, true, 3.9, {}, 0};
  return summary;
}

TEST(SummaryText, HealthyDataAccuseNobody) {
  const std::string text = SummaryText(Healthy());
  EXPECT_THAT(text, ContainsRegex("test +passed[^\n]*\n +chi-square 17 on 18 degrees.*p = 0.52"));
  EXPECT_THAT(text, Not(ContainsRegex("fits worst|suspect|<-")));
  EXPECT_EQ(VerdictOf(Healthy()).tone, Tone::kGood);
}

TEST(SummaryText, NamesASuspectAndThoseThatTieWithIt) {
  Summary summary = Healthy();
  summary.p_value = 1e-40;
  summary.suspects = Suspects{{{"east", "m1", 2, 15}}, true, 3.9, {}, 0, {{"west", "m2", 1, 15}}};
  const std::string text = SummaryText(summary);
  EXPECT_THAT(text, ContainsRegex("test +failed.*p < 0.0001"));
  EXPECT_THAT(text, HasSubstr("'east:m1' is 15 standard deviations off; try --robust reject"));
  EXPECT_THAT(text, HasSubstr("'west:m2': the data cannot tell them apart"));
  EXPECT_THAT(text, ContainsRegex("east [^\n]*fits worst"));
  EXPECT_EQ(VerdictOf(summary).tone, Tone::kBad);
}

TEST(SummaryText, SaysWhenSigmaIsEstimated) {
  EXPECT_THAT(SummaryText(Fit()), ContainsRegex("test +none: [^\n]*estimated"));
}

TEST(SummaryText, ListsTheRowsThatTookNoPart) {
  Summary summary = Healthy();
  summary.rejected = {{"east", "m3", 9, 14.96}};
  summary.skipped = {{"west", "m4", RowState::kOff}, {"west", "m5", RowState::kMissing}};
  EXPECT_THAT(SummaryText(summary),
              ContainsRegex("rejected +'east:m3', which was 15 [^\n]*\n"
                            "skipped +'west:m5': the reading is missing\n +'west:m4': [^\n]* off"));
}

Summary PartlyKnown() {
  Summary summary = Healthy();
  summary.x = {{"time", "=loose", "held"}, {{1700000000.00125, -0.5, 0}, {}}, ""};
  summary.known_std_errors = {0.001, NAN, 0};
  summary.undetermined = std::vector<std::string>{"=loose"};
  summary.undetermined_groups = {UndeterminedGroup{{"=loose", "other"}, 1}};
  summary.at_bound = {"held"};
  return summary;
}

TEST(SummaryText, MarksWhatIsUndeterminedOrBounded) {
  const std::string text = SummaryText(PartlyKnown());
  EXPECT_THAT(text, HasSubstr("'=loose', 'other': together they need 1 more reading\n"));
  EXPECT_THAT(text, ContainsRegex("time +1700000000.001[23] +0.0010\n"
                                  "=loose +\\(-0.5\\) +- +<- undetermined\n"
                                  "held +0 +0 +<- at a bound\n"));
  EXPECT_EQ(VerdictOf(PartlyKnown()).tone, Tone::kCaution);
}

TEST(Estimates, ABoundDoesNotVouchForAnUnknownThatNoReadingMentions) {
  Summary summary = PartlyKnown();
  summary.undetermined->push_back("held");
  EXPECT_EQ(EstimatesOf(summary).back().state, UnknownState::kUndetermined);
  EXPECT_THAT(EstimatesCsv(summary), HasSubstr("held,0,0,at_bound"));
}

TEST(FitCsv, DoesNotCallAnUnfinishedIterateAnEstimate) {
  Summary summary = PartlyKnown();
  summary.status = Status::kStopped;
  EXPECT_THAT(EstimatesCsv(summary), HasSubstr("time,1700000000.00125,0.001,stopped\n"));
}

TEST(FitCsv, LeavesEmptyWhatDoesNotExistAndKeepsTextAsText) {
  Summary summary = PartlyKnown();
  EXPECT_EQ(EstimatesCsv(summary),
            "unknown,value,std_error,state\ntime,1700000000.00125,0.001,estimated\n"
            "'=loose,,,undetermined\nheld,0,0,at_bound\n");
  summary.residuals = {{"a,b", "@m", {3, 1}, 2.5, {0.5, 1}, 4, 0.25, RowState::kSuspect},
                       {.node = "n", .id = "gone", .state = RowState::kMissing}};
  EXPECT_EQ(ResidualsCsv(summary),
            "node,id,reading,fitted,residual,score,detectable,state\n"
            "\"a,b\",'@m,3+1i,2.5,0.5+1i,4,0.25,suspect\nn,gone,,,,,,missing\n");
}

}  // namespace
}  // namespace treesolve
