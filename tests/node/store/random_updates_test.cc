// Any run of updates, feeds, waits and restarts gives what ApplyChanges gives, one step at a time.

#include <cmath>
#include <map>
#include <random>
#include <set>

#include "common/base/error.h"
#include "common/model/row_ids.h"
#include "common/model/sigmas.h"
#include "node/store/edit/apply_changes.h"
#include "tests/node/store/saved_store.h"

namespace treesolve {
namespace {

constexpr double kMaxAge = 10;

// All that matters of the equations, which the order of the unknowns does not.
std::string Described(const Equations& e, const std::set<std::string>& expired = {}) {
  std::ostringstream text;
  const auto sigma = [&](const std::optional<StatedSigma>& stated) {
    if (stated) text << " sigma " << stated->percent << "%+" << stated->fixed;
  };
  const auto terms = [&](const std::map<std::string, Complex>& row) {
    for (const auto& [name, value] : row) text << ' ' << value << name;
    text << '\n';
  };
  for (size_t i = 0; i < e.rows(); ++i) {
    text << RowId(e, i) << ": " << e.readings[i] << " / " << e.sigma(i);
    sigma(StatedSigmaOf(e, i));
    std::map<std::string, Complex> row;
    for (int64_t k = e.row_start[i]; k < e.row_start[i + 1]; ++k) {
      row[e.unknowns[e.columns[k]]] = e.coefficients[k];
    }
    terms(row);
  }
  for (size_t i = 0; i < e.waiting.size(); ++i) {
    const WaitingRow& waiting = e.waiting[i];
    text << WaitingRowId(e, i) << " waits at " << waiting.position;
    if (waiting.is_expired || expired.contains(WaitingRowId(e, i))) text << " expired";
    if (waiting.reading) text << ' ' << *waiting.reading;
    sigma(waiting.sigma);
    std::map<std::string, Complex> row;
    for (size_t k = 0; k < waiting.unknowns.size(); ++k) {
      row[waiting.unknowns[k]] = waiting.coefficients[k];
    }
    terms(row);
  }
  for (const Correlation& pair : e.correlations)
    text << pair.id << pair.other << pair.value << '\n';
  for (const auto* names : {&e.unknowns, &e.unused}) {
    for (const std::string& name : std::set(names->begin(), names->end())) text << name << ' ';
    text << '\n';
  }
  text << e.is_complex() << HasPlainNoise(e);
  return text.str();
}

class RandomUpdates : public SavedStore, public testing::WithParamInterface<int> {
 protected:
  RandomUpdates() {
    model = file = Meters(4);
    max_age = kMaxAge;
    Open();
  }

  int Below(int count) { return static_cast<int>(random() % count); }
  template <typename T>
  T OneOf(std::initializer_list<T> items) {
    return items.begin()[Below(static_cast<int>(items.size()))];
  }
  std::string Id() { return OneOf({"1", "2", "3", "4", "north", "spare"}); }
  Complex Value() { return OneOf<Complex>({0, 1, 2, 2, 3, -5, NAN, {1, 2}, 1e300, INFINITY}); }

  RowChanges DrawChanges() {
    RowChanges changes;
    const bool reshapes = Below(3) == 0;
    if (reshapes) changes.unknowns = {OneOf({"x", "y"}), OneOf({"z", "w"})};
    for (int k = Below(3); k > 0; --k) {
      RowChange& row = changes.rows.emplace_back();
      row.id = Id();
      if (Below(4) > 0) row.reading = Value();
      if (Below(2) == 0) row.sigma = OneOf<double>({0, 0.5, 1, 2, 1e-300, INFINITY});
      if (Below(6) == 0) row.sigma_percent = 2;
      if (!reshapes) continue;
      row.columns = {Below(2)};
      row.coefficients.push_back(OneOf<Complex>({0, 1, -3, {0, 1}}));
    }
    if (Below(12) == 0) changes.removed = {Id()};
    if (Below(5) == 0) changes.correlations = {{Id(), Id(), OneOf({0.0, 0.3, -0.8})}};
    return changes;
  }

  std::optional<Receipt> ApplyToModel(const RowChanges& changes) {
    try {
      Applied applied = ApplyChanges(model, changes);
      CheckRange(applied.equations);
      const Receipt& receipt = applied.receipt;
      if (receipt.changed + receipt.added + receipt.removed > 0) model = applied.equations;
      for (const RowChange& row : changes.rows) {
        if (row.reading) Forget(row.id);
        if (row.reading && !IsMissing(*row.reading)) arrivals[row.id] = now;
      }
      for (const std::string& id : changes.removed) Forget(id);
      return receipt;
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  void Forget(const std::string& id) {
    arrivals.erase(id);
    expired.erase(id);
  }

  void ExpireInModel() {
    for (const auto& [id, arrival] : std::map(arrivals)) {
      if (now - arrival < kMaxAge) continue;
      ApplyToModel({{}, {{id, NAN, {}, {}, {}}}, {}});
      expired.insert(id);
    }
  }

  void PushSome() {
    const RowChanges changes = DrawChanges();
    const std::optional<Receipt> expected = ApplyToModel(changes);
    if (!expected) {
      EXPECT_THROW(store->Apply(changes), Error);
      return;
    }
    const Receipt receipt = store->Apply(changes);
    EXPECT_EQ(std::tie(receipt.added, receipt.removed, receipt.new_unknowns),
              std::tie(expected->added, expected->removed, expected->new_unknowns));
  }

  void FeedSome() {
    std::vector<Reading> readings;
    size_t refused = 0;
    for (int k = Below(4); k > 0; --k) {
      const Reading reading{Id(), Value(), OneOf<double>({0, 0, 0, 4, kMaxAge})};
      readings.push_back(reading);
      if (!ApplyToModel({{}, {{reading.id, reading.value, {}, {}, {}}}, {}})) {
        ++refused;
      } else if (arrivals.contains(reading.id)) {
        arrivals[reading.id] -= reading.age_seconds;
      }
    }
    ExpireInModel();
    EXPECT_EQ(store->TakeReadings(readings).size(), refused);
  }

  std::mt19937 random{static_cast<unsigned>(GetParam())};
  Equations model;
  std::map<std::string, double> arrivals;
  std::set<std::string> expired;
};

TEST_P(RandomUpdates, MatchTheModel) {
  uint64_t revision = 1;
  for (int step = 0; step < 400; ++step) {
    const std::string before = Described(model, expired);
    if (const int choice = Below(40); choice < 18) {
      PushSome();
    } else if (choice < 34) {
      FeedSome();
    } else if (choice < 38) {
      // Steps of more than a quarter of the maximum age, so that every renewal is saved.
      now = now + 4;
      store->Expire();
      ExpireInModel();
    } else {
      choice == 38 ? KillAndOpen() : Open();
    }
    const std::string after = Described(model, expired);
    if (after != before) ++revision;
    if (Below(4) > 0) continue;  // Changes must also pile up.
    ASSERT_EQ(Described(*store->Latest()), after) << "at step " << step;
    ASSERT_EQ(store->Latest()->revision, revision) << "at step " << step;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomUpdates, testing::Range(1, 21));

}  // namespace
}  // namespace treesolve
