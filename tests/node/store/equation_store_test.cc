#include "node/store/equation_store.h"

#include <gmock/gmock.h>

#include <cmath>
#include <thread>

#include "node/store/edit/fingerprint.h"
#include "tests/common/refusal.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

RowChange NewReading(const std::string& id, Complex value) { return {id, value, {}, {}, {}}; }

RowChange Row(const std::string& id, double reading, std::vector<int32_t> columns,
              std::vector<double> values) {
  return {id, reading, {}, std::move(columns), {std::move(values), {}}};
}

class Store : public testing::Test {
 protected:
  // x + y = 3 and y − z = 1.
  Store() {
    store.Apply({{"x", "y", "z"}, {Row("p", 3, {0, 1}, {1, 1}), Row("q", 1, {1, 2}, {1, -1})}, {}});
  }

  EquationStore store;
};

TEST_F(Store, AReadingLeavesTheShapeAndEarlierSnapshotsAlone) {
  const auto before = store.Latest();
  const Receipt receipt = store.Apply({{}, {NewReading("q", 7)}, {}});
  EXPECT_EQ(receipt.revision, before->revision + 1);
  EXPECT_THAT(store.Latest()->readings.real, ElementsAre(3, 7));
  EXPECT_THAT(before->readings.real, ElementsAre(3, 1));
  EXPECT_TRUE(DifferOnlyInReadings(*before, *store.Latest()));
}

TEST_F(Store, TheSameValuesAreNoChange) {
  const auto before = store.Latest();
  EXPECT_EQ(store.Apply({{"y", "x"}, {Row("p", 3, {0, 1}, {1, 1})}, {}}).changed, 0);
  EXPECT_EQ(store.Latest(), before);
}

TEST_F(Store, CoefficientsReplaceThoseOfTheListedUnknownsOnly) {
  const Receipt receipt = store.Apply({{"w", "x"}, {Row("p", 3, {0}, {5})}, {}});
  EXPECT_THAT(receipt.new_unknowns, ElementsAre("w"));
  const auto latest = store.Latest();
  EXPECT_THAT(latest->unknowns, ElementsAre("y", "z", "w"));
  EXPECT_THAT(latest->unused, ElementsAre("x"));
  EXPECT_THAT(latest->columns, ElementsAre(0, 2, 0, 1));
  EXPECT_THAT(latest->coefficients.real, ElementsAre(1, 5, 1, -1));
}

TEST_F(Store, ASlipInAnIdAddsNoRowWhileEitherRowLacksAReading) {
  const auto refusal_of_adding = [&](const std::string& id, double reading) {
    return RefusalOf([&] { store.Apply({{"x"}, {Row(id, reading, {0}, {1})}, {}}); });
  };
  EXPECT_THAT(refusal_of_adding("Q", NAN), HasSubstr("must differ more; 'q' differs"));
  store.Apply({{}, {NewReading("p", NAN)}, {}});
  EXPECT_THAT(refusal_of_adding("P", 3), HasSubstr("must differ more; 'p' differs"));
}

TEST_F(Store, OneBadRowStopsTheWholeUpdate) {
  const auto before = store.Latest();
  const std::pair<RowChange, const char*> cases[] = {
      {NewReading("r", 1), "a new row needs a coefficient"},
      {{"r", {}, {}, {0}, {{1}, {}}}, "a new row needs a reading"},
      {NewReading("p", 2), "given twice"},
      {NewReading("", 2), "an id is empty"},
      {NewReading("q", INFINITY), "not a finite number"},
      {{"q", {}, -1.0, {}, {}}, "not a positive number"},
      {Row("q", 1, {1}, {1}), "out of range"},
      {Row("q", 1, {0, 0}, {1, 1}), "two coefficients"},
      {Row("q", 1, {0}, {}), "one coefficient for each column"},
      {Row("r", 1e300, {0}, {1e-300}), "beyond the range of a double"},
  };
  for (const auto& [row, cause] : cases) {
    const RowChanges changes{{"x"}, {NewReading("p", 9), row}, {}};
    EXPECT_THAT(RefusalOf([&] { store.Apply(changes); }), HasSubstr(cause));
  }
  EXPECT_THAT(RefusalOf([&] { store.Apply({{}, {}, {"p", "r"}}); }), HasSubstr("id 'r'"));
  EXPECT_EQ(store.Latest(), before);
}

TEST_F(Store, ReadersNeverSeeHalfAnUpdate) {
  constexpr int kEach = 200;
  const auto write = [&](int sign) {
    for (int i = 1; i <= kEach; ++i) {
      store.Apply({{}, {NewReading("p", 2 + sign * 10 * i), NewReading("q", sign * 10 * i)}, {}});
    }
  };
  const uint64_t last = store.Latest()->revision + 2 * kEach;
  const std::jthread up(write, 1);
  const std::jthread down(write, -1);
  for (auto seen = store.Latest(); seen->revision < last; seen = store.Latest()) {
    ASSERT_EQ(seen->readings.real[0] - seen->readings.real[1], 2);
    std::this_thread::yield();
  }
}

}  // namespace
}  // namespace treesolve
