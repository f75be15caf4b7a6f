#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <thread>

#include "tests/common/refusal.h"
#include "tests/node/store/saved_store.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Journalled : public SavedStore {
 protected:
  Journalled() {
    file = Meters(2);
    Open();
  }

  std::vector<double> Readings() const { return store->Latest()->readings.real; }

  // Returns the length of the file before the pushes and after each. Push k sets the first row to
  // k + 1.
  std::vector<size_t> PushThree() {
    std::vector<size_t> ends{Bytes().size()};
    for (const double value : {2, 3, 4}) {
      Push("1", value);
      ends.push_back(Bytes().size());
    }
    return ends;
  }
};

TEST_F(Journalled, ACutAtAnyLengthKeepsTheWholeUpdatesAndGoesOn) {
  const std::vector<size_t> ends = PushThree();
  const std::string bytes = Bytes();
  for (size_t length = 0; length < ends[0]; ++length) {
    EXPECT_NE(RefusalOf([&] { OpenFrom(bytes.substr(0, length)); }), "");
  }
  for (size_t length = ends[0]; length <= bytes.size(); ++length) {
    const auto revision = std::ranges::upper_bound(ends, length) - ends.begin();
    OpenFrom(bytes.substr(0, length));
    ASSERT_EQ(store->Latest()->revision, revision);
    Push("2", 9);
    KillAndOpen();
    ASSERT_THAT(Readings(), ElementsAre(revision, 9));
  }
}

TEST_F(Journalled, DamageBeforeTheLastUpdateIsRefusedAndLeftAlone) {
  const std::vector<size_t> ends = PushThree();
  const std::string bytes = Bytes();
  for (size_t at = ends[0]; at < ends[2]; ++at) {
    std::string damaged = bytes;
    damaged[at] = static_cast<char>(~damaged[at]);
    ASSERT_THAT(RefusalOf([&] { OpenFrom(damaged); }), HasSubstr("damaged"));
    ASSERT_EQ(Bytes(), damaged);
  }
}

TEST_F(Journalled, AHoleInWhatWasNeverSyncedIsATornEnd) {
  const auto feed_until_written = [&](double value) {
    const size_t before = Bytes().size();
    Feed("2", value);
    while (Bytes().size() == before) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    return before;
  };
  // Syncs are seconds apart, so it takes few tries to write two records with none between them.
  while (true) {
    const double kept = Readings()[1];
    const size_t first = feed_until_written(kept + 1);
    const size_t second = feed_until_written(kept + 2);
    std::string bytes = Bytes();
    if ((bytes[second + 3] & 0x80) != 0) continue;
    bytes.replace(first, second - first, second - first, '\0');
    OpenFrom(bytes);
    EXPECT_THAT(Readings(), ElementsAre(1, kept));
    return;
  }
}

TEST_F(Journalled, AFullDiskRefusesThePushAndLosesNothing) {
  Push("1", 2);
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit full{Bytes().size() + 10, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &full);
  const std::string first = RefusalOf([&] { Push("1", 3); }, ErrorKind::kFailure);
  Feed("2", 7);
  const std::string second = RefusalOf([&] { Push("1", 3); }, ErrorKind::kFailure);
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT(first, HasSubstr("cannot be written"));
  EXPECT_EQ(second, first);
  EXPECT_THAT(Readings(), ElementsAre(2, 7));
  Push("1", 4);
  OpenFrom(Bytes());
  EXPECT_THAT(Readings(), ElementsAre(4, 7));
}

TEST_F(Journalled, APushThatRepeatsAFedReadingSavesIt) {
  Feed("1", 5);
  Push("1", 5);
  OpenFrom(Bytes());
  EXPECT_THAT(Readings(), ElementsAre(5, 1));
}

TEST_F(Journalled, ALongJournalIsCompacted) {
  constexpr int kRows = 2000;
  constexpr int kBatches = 30;
  file = Meters(kRows);
  Open();
  for (int batch = 1; batch <= kBatches; ++batch) {
    std::vector<Reading> readings;
    for (int i = 1; i <= kRows; ++i) readings.push_back({std::to_string(i), batch + 1.0});
    store->TakeReadings(readings);
    store->Flush();
  }
  // Nearly 2 MB were written.
  while (Bytes().size() > 1'300'000) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  KillAndOpen();
  EXPECT_THAT(Readings(), testing::Each(kBatches + 1));
}

}  // namespace
}  // namespace treesolve
