// Sigmas, missing readings and correlations, through updates, fingerprints and saved state.

#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "node/store/edit/apply_changes.h"
#include "node/store/edit/fingerprint.h"
#include "node/store/state_format.h"
#include "tests/common/refusal.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

RowChanges Set(const std::string& id, std::optional<Complex> reading,
               std::optional<double> sigma = {}, double percent = 0) {
  return {{}, {{id, reading, sigma, {}, {}, percent}}, {}};
}

RowChanges Correlate(std::vector<Correlation> pairs) { return {{}, {}, {}, std::move(pairs)}; }

// After these updates to the rows a, b and c, which each say x = 10 ± 1.
Equations After(const std::vector<RowChanges>& updates) {
  RowChanges rows{{"x"}, {}, {}};
  for (const char* id : {"a", "b", "c"}) rows.rows.push_back({id, 10, 1, {0}, {{1}, {}}});
  Equations equations = ApplyChanges({}, rows).equations;
  for (const RowChanges& update : updates) equations = ApplyChanges(equations, update).equations;
  return equations;
}

TEST(NoiseEdits, ASigmaInPercentFollowsTheReading) {
  const RowChanges percent = Set("b", {}, {}, 50);
  EXPECT_THAT(After({Set("b", {}, 1, 50), Set("b", Complex(3, -4))}).sigmas,
              ElementsAre(1, 3.5, 1));
  EXPECT_THAT(After({percent, Set("b", 0)}).ids, ElementsAre("a", "c"));
  EXPECT_THAT(After({percent, Set("b", 0), Set("b", -8)}).sigmas, ElementsAre(1, 4, 1));
  EXPECT_THAT(After({percent, Set("b", {}, 2), Set("b", 100)}).sigmas, ElementsAre(1, 2, 1));
  EXPECT_FALSE(DifferOnlyInReadings(After({percent}), After({percent, Set("b", 8)})));
  EXPECT_TRUE(DifferOnlyInReadings(After({percent}), After({percent, Set("a", 8)})));
}

TEST(NoiseEdits, ARowThatIsOffOrMissingComesBackInItsPlace) {
  const RowChanges off = Set("b", {}, INFINITY);
  EXPECT_THAT(After({off, Set("b", 7)}).ids, ElementsAre("a", "c"));
  EXPECT_THAT(After({off, Set("b", 7), Set("b", {}, 1)}).readings.real, ElementsAre(10, 7, 10));
  EXPECT_THAT(After({Set("b", NAN), Set("b", {}, 0)}).ids, ElementsAre("a", "c"));
  EXPECT_THAT(After({Set("b", NAN, 0), Set("b", 7)}).exact, ElementsAre(false, true, false));
  EXPECT_EQ(ApplyChanges(After({Set("b", NAN)}), Set("b", NAN)).receipt.changed, 0);
}

TEST(NoiseEdits, CorrelationsStayUntilTheyAreSetOrTheirRowIsRemoved) {
  using Pairs = std::vector<Correlation>;
  const RowChanges both = Correlate({{"a", "b", 0.5}, {"c", "b", 0.25}});
  EXPECT_EQ(ApplyChanges(After({}), both).receipt.changed, 3);
  EXPECT_EQ(ApplyChanges(After({both}), both).receipt.changed, 0);
  EXPECT_EQ(After({both, Set("a", NAN), Set("a", 1)}).correlations, After({both}).correlations);
  EXPECT_EQ(After({both, Correlate({{"b", "a", 0}})}).correlations, (Pairs{{"b", "c", 0.25}}));
  EXPECT_EQ(After({both, {{}, {}, {"c"}}}).correlations, (Pairs{{"a", "b", 0.5}}));
}

TEST(NoiseEdits, UpdatesThatMakeNoSense) {
  const std::pair<RowChanges, const char*> cases[] = {
      {Set("a", {}, 0), "'a' is exact"},
      {Set("c", {}, NAN), "not a positive number"},
      {Set("c", {}, {}, -1), "negative or not finite"},
      {Set("c", {}, INFINITY, 1), "added to an infinite sigma"},
      {Correlate({{"a", "c", NAN}}), "below 1"},
      {Correlate({{"b", "c", 0.9}}), "not positive definite"},
  };
  const Equations equations = After({Correlate({{"a", "b", 0.9}})});
  for (const auto& entry : cases) {
    EXPECT_THAT(RefusalOf([&] { ApplyChanges(equations, entry.first); }), HasSubstr(entry.second));
  }
}

TEST(NoiseEdits, EachDifferenceShowsInTheFingerprintAndSurvivesSaving) {
  const RowChanges updates[] = {Set("a", {}, 0),
                                Set("a", {}, {}, 10),
                                Set("a", {}, 0.5, 5),
                                Set("a", 1, INFINITY),
                                Set("a", Complex(1, 1), INFINITY),
                                Set("a", NAN, INFINITY),
                                Set("a", NAN, 0),
                                Set("a", NAN, {}, 10),
                                Set("a", 0, {}, 10),
                                Correlate({{"a", "b", 0.5}}),
                                Correlate({{"a", "b", 0.25}}),
                                Correlate({{"a", "c", 0.5}})};
  std::set<uint64_t> seen{Fingerprint(After({}))};
  for (const RowChanges& update : updates) {
    const Equations equations = After({update});
    EXPECT_TRUE(seen.insert(Fingerprint(equations)).second);
    const std::string saved = EncodeState({std::make_shared<Equations>(equations), 0, {}, ""});
    EXPECT_THAT(saved, StartsWith("treesolve-state 2 "));
    EXPECT_EQ(Fingerprint(*DecodeState(saved).state.equations), Fingerprint(equations));
  }
}

TEST(NoiseEdits, StateIsOfVersion1WhereThatHoldsItAll) {
  const Equations equations = After({Set("a", NAN), Set("b", {}, 0), Set("b", {}, 2)});
  const std::string saved = EncodeState({std::make_shared<Equations>(equations), 0, {}, ""});
  EXPECT_THAT(saved, StartsWith("treesolve-state 1 "));
  EXPECT_EQ(Fingerprint(*DecodeState(saved).state.equations), Fingerprint(equations));
}

TEST(NoiseEdits, OtherCorrelationsOrSkippedRowsNeedANewSolve) {
  EXPECT_FALSE(DifferOnlyInReadings(After({}), After({Correlate({{"a", "b", 0.5}})})));
  EXPECT_FALSE(DifferOnlyInReadings(After({Set("a", NAN)}), After({Set("b", NAN)})));
  EXPECT_FALSE(DifferOnlyInReadings(After({Set("a", NAN)}), After({Set("a", NAN, INFINITY)})));
}

}  // namespace
}  // namespace treesolve
