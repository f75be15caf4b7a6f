#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "common/model/equations.h"
#include "tests/common/refusal.h"

namespace treesolve {

// A test with a folder of its own.
class FileTest : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = testing::TempDir() + "treesolve-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder_ = name;
  }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::filesystem::path Path(std::string_view name) const { return folder_ / name; }

  std::filesystem::path Write(std::string_view name, std::string_view bytes) const {
    std::ofstream(Path(name), std::ios::binary) << bytes;
    return Path(name);
  }

  std::string Contents(std::string_view name) const {
    std::ostringstream bytes;
    bytes << std::ifstream(Path(name), std::ios::binary).rdbuf();
    return bytes.str();
  }

 private:
  std::filesystem::path folder_;
};

// An input that must be refused, with where the message must point and what it must say.
struct BadFile {
  std::string text;
  int line;
  std::string cause;
};

inline void ExpectRefusals(std::string_view name, const std::vector<BadFile>& files,
                           const std::function<void(const std::string&)>& read) {
  for (const BadFile& file : files) {
    SCOPED_TRACE(file.text.substr(0, 200));
    const std::string message = RefusalOf([&] { read(file.text); });
    EXPECT_THAT(message,
                testing::HasSubstr(std::string(name) + ":" + std::to_string(file.line) + ": "));
    EXPECT_THAT(message, testing::HasSubstr(file.cause));
  }
}

inline std::string WarningsOf(const std::function<void()>& action) {
  testing::internal::CaptureStderr();
  EXPECT_NO_THROW(action());
  return testing::internal::GetCapturedStderr();
}

using Numbers = std::vector<Complex>;
using Rows = std::vector<Numbers>;

inline Numbers ValuesOf(const Scalars& scalars) {
  Numbers values;
  for (size_t i = 0; i < scalars.size(); ++i) values.push_back(scalars[i]);
  return values;
}

// [A b], with numbered unknowns in their own columns. It also checks what Equations promises.
inline Rows Augmented(const Equations& equations) {
  const size_t width = equations.numbered > 0 ? equations.numbered : equations.unknowns.size();
  Rows rows(equations.rows(), Numbers(width));
  std::vector<bool> mentioned(equations.unknowns.size());
  EXPECT_EQ(equations.row_start.size(), rows.size() + 1);
  for (size_t i = 0; i < rows.size(); ++i) {
    for (int64_t k = equations.row_start[i]; k < equations.row_start[i + 1]; ++k) {
      const int column = equations.columns[k];
      Complex& entry =
          rows[i].at(equations.numbered > 0 ? std::stoi(equations.unknowns[column]) - 1 : column);
      EXPECT_EQ(entry, 0.0);
      entry = equations.coefficients[k];
      EXPECT_NE(entry, 0.0);
      mentioned[column] = true;
    }
    rows[i].push_back(equations.readings[i]);
  }
  EXPECT_THAT(mentioned, testing::Each(true));
  return rows;
}

}  // namespace treesolve
