#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <sstream>
#include <string>

#include "node/store/equation_store.h"

namespace treesolve {

// A store with a folder, and a clock that the test sets.
class SavedStore : public testing::Test {
 protected:
  SavedStore() { std::filesystem::remove_all(folder); }
  ~SavedStore() override {
    store.reset();
    std::filesystem::remove_all(folder);
  }

  // A store that is open stops cleanly first.
  void Open() {
    store.reset();
    const Expiry expiry{max_age, {boot_id, [this] { return now.load(); }}};
    store = std::make_unique<EquationStore>([this] { return file; }, folder, expiry);
  }

  // As after a crash that left these bytes.
  void OpenFrom(const std::string& bytes) {
    store.reset();
    std::filesystem::create_directories(folder);
    std::ofstream(folder / "state", std::ios::binary) << bytes;
    Open();
  }

  std::string Bytes() const {
    std::ostringstream bytes;
    bytes << std::ifstream(folder / "state", std::ios::binary).rdbuf();
    return bytes.str();
  }

  void KillAndOpen() {
    store->Flush();
    OpenFrom(Bytes());
  }

  void Push(const std::string& id, Complex value) {
    store->Apply({{}, {{id, value, {}, {}, {}}}, {}});
  }

  void Feed(const std::string& id, Complex value, double age = 0) {
    EXPECT_TRUE(store->TakeReadings(std::vector<Reading>{{id, value, age}}).empty());
  }

  const std::filesystem::path folder =
      std::filesystem::path(testing::TempDir()) / ("treesolve-store-" + std::to_string(getpid()));
  Equations file;
  std::optional<double> max_age;
  std::string boot_id = "first";
  std::atomic<double> now = 1000;
  std::unique_ptr<EquationStore> store;
};

// Rows "1", "2" and so on, each of which says that x is 1.
inline Equations Meters(int count) {
  Equations equations;
  equations.unknowns = {"x"};
  for (int i = 1; i <= count; ++i) {
    equations.row_start.push_back(i);
    equations.columns.push_back(0);
    equations.coefficients.push_back(1);
    equations.readings.push_back(1);
  }
  return equations;
}

}  // namespace treesolve
