#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "common/io/growing_file.h"
#include "common/io/logger_table.h"
#include "node/feeds/file_watch.h"
#include "node/feeds/intake.h"

namespace treesolve {

// Feeds a store from a logger's CSV, on a thread of its own. Each new line is one update. A file
// that is new to it, as at the start or after a rotation, is taken from its last whole line.
class Follower {
 public:
  // Returns when it has taken what the file holds now. The file need not exist yet.
  Follower(const std::filesystem::path& path, const std::shared_ptr<EquationStore>& store,
           const Metrics& metrics);
  ~Follower();

 private:
  void Poll();
  void Open();
  void ReadNewLines();
  void Take(std::string_view line, int64_t number, double age_seconds);
  void DescribeHeader();

  const std::filesystem::path path_;
  const std::string name_;
  const std::shared_ptr<EquationStore> store_;
  Intake intake_;
  FileWatch watch_;
  LoggerTable table_;
  std::optional<GrowingFile> file_;
  std::optional<double> modified_;  // Of the file, when it was last read.
  std::string last_line_;
  std::vector<std::string> described_;  // The header that the log has told of.
  std::string trouble_;
  std::jthread thread_;
};

}  // namespace treesolve
