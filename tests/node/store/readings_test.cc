#include <gmock/gmock.h>

#include <cmath>

#include "common/model/row_ids.h"
#include "node/store/edit/fingerprint.h"
#include "node/store/state_format.h"
#include "tests/node/store/saved_store.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Fed : public SavedStore {
 protected:
  Fed() {
    file = Meters(3);
    max_age = 100;
    Open();
  }

  std::vector<std::string> ExpiredAt(double time) {
    now = time;
    store->Expire();
    const auto latest = store->Latest();
    std::vector<std::string> ids;
    for (size_t i = 0; i < latest->waiting.size(); ++i) {
      if (latest->waiting[i].is_expired) ids.push_back(WaitingRowId(*latest, i));
    }
    return ids;
  }
};

TEST_F(Fed, EachReadingIsJudgedAloneAndTheLastWins) {
  store->Apply({{}, {{"3", {}, 1e-300, {}, {}}}, {}});
  const uint64_t revision = store->Latest()->revision;
  const std::vector<Reading> readings{{"1", 5}, {"4", 5},     {"1", 6},
                                      {"2", 7}, {"3", 1e300}, {"2", {0, INFINITY}}};
  EXPECT_THAT(store->TakeReadings(readings),
              ElementsAre(FieldsAre("4", ""), FieldsAre("3", HasSubstr("range of a double")),
                          FieldsAre("2", HasSubstr("not a finite number"))));
  EXPECT_THAT(store->Latest()->readings.real, ElementsAre(6, 7, 1));
  EXPECT_EQ(store->Latest()->revision, revision + 1);
}

TEST_F(Fed, ABurstOutdatesAHandleOnce) {
  int calls = 0;
  store->OnChange([&] { ++calls; });
  const EquationsHandle before = store->Latest();
  Feed("1", 1);
  EXPECT_FALSE(*before.is_outdated());
  for (const double value : {2, 3, 4}) Feed("1", value);
  EXPECT_TRUE(*before.is_outdated());
  EXPECT_EQ(calls, 1);
  EXPECT_FALSE(*store->Latest().is_outdated());
  Feed("1", 5);
  EXPECT_EQ(calls, 2);
  store->OnChange({});
}

TEST_F(Fed, RenewalsProlongAReadingAndWriteLittle) {
  Feed("1", 5);
  store->Flush();
  const size_t size = Bytes().size();
  for (int second = 1; second <= 200; ++second) {
    now = 1000 + second;
    second % 2 == 0 ? Feed("1", 5) : Push("1", 5);
    store->Flush();
  }
  EXPECT_EQ(store->Latest()->revision, 2);
  EXPECT_LT(Bytes().size(), size + 500);
  KillAndOpen();
  EXPECT_THAT(ExpiredAt(1274), IsEmpty());
  EXPECT_THAT(ExpiredAt(1300), ElementsAre("1"));
}

TEST_F(Fed, AnotherBootKnowsNoAge) {
  Feed("2", 5);
  boot_id = "second";
  KillAndOpen();
  EXPECT_THAT(ExpiredAt(now), ElementsAre("2"));
}

TEST_F(Fed, StateWithNoAgesIsComparedWithTheFile) {
  Push("2", 5);
  OpenFrom(EncodeState({store->Latest(), Fingerprint(file), std::nullopt, ""}));
  EXPECT_THAT(ExpiredAt(5000), ElementsAre("2"));
}

TEST_F(Fed, AgesAreKeptBeforeThereIsAMaximum) {
  max_age.reset();
  Open();
  Feed("1", 5, 60);
  Feed("2", 5, INFINITY);
  EXPECT_THAT(ExpiredAt(1000), IsEmpty());
  max_age = 100;
  Open();
  EXPECT_THAT(ExpiredAt(1039), ElementsAre("2"));
  EXPECT_THAT(ExpiredAt(1040), ElementsAre("1", "2"));
}

TEST_F(Fed, AChangedFileResetsTheAges) {
  Feed("1", 5);
  Feed("2", 5, 100);
  EXPECT_FALSE(store->TakeFile(file));
  EXPECT_THAT(ExpiredAt(1000), ElementsAre("2"));
  file = Meters(4);
  EXPECT_TRUE(store->TakeFile(file));
  KillAndOpen();
  EXPECT_THAT(ExpiredAt(5000), IsEmpty());
}

}  // namespace
}  // namespace treesolve
