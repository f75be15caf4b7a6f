#include "coordinator/cli/destination.h"

#include <fmt/core.h>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/io/file_name.h"
#include "common/io/output_file.h"
#include "common/io/warning.h"
#include "coordinator/cli/console.h"
#include "coordinator/model/names.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

// Neither need exist yet.
bool SameFile(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(a, ignored), ignored);
  return !resolved.empty() && resolved == fs::weakly_canonical(fs::absolute(b, ignored), ignored);
}

}  // namespace

void CheckDestination(const char* option, const fs::path& path, const std::vector<fs::path>& used) {
  if (path.empty()) return;
  for (const fs::path& other : used) {
    if (!other.empty() && SameFile(path, other)) {
      throw BadInput(fmt::format("{}: this command already uses {}; choose another file", option,
                                 Printable(other.string())));
    }
  }
  CheckWritable(path);
  if (NameEndsWith(path, ".xlsx") || NameEndsWith(path, ".xls") || NameEndsWith(path, ".ods")) {
    Log(LogLevel::kWarning,
        fmt::format(
            "{}: {} will not be a workbook, whatever its name; a spreadsheet opens a .csv file",
            option, Printable(path.string())));
  }
}

void Delivery::Try(const std::function<void()>& write) {
  try {
    write();
  } catch (const Error& error) {
    Log(LogLevel::kError, error.what());
    is_whole_ = false;
  }
}

void Delivery::Write(const fs::path& path, const std::function<std::string()>& content) {
  if (!path.empty()) Try([&] { WriteFileAtomically(path, content()); });
}

bool Delivery::Finish(const std::string& result, const std::vector<std::string>& warnings) {
  Try([&] { Print(result); });
  for (const std::string& warning : warnings) {
    // What a node says of its files comes with every result, and from a local daemon's log too.
    if (IsFromNode(warning) && !IsFirstMention(warning)) continue;
    Log(LogLevel::kWarning, Printable(warning));
  }
  return is_whole_;
}

}  // namespace treesolve
