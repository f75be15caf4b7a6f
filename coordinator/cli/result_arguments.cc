#include "coordinator/cli/result_arguments.h"

#include <fmt/core.h>

#include "common/error.h"
#include "common/io/output_file.h"
#include "common/io/vector_file.h"
#include "common/logging.h"
#include "common/text.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/setters.h"
#include "coordinator/output/history.h"
#include "coordinator/output/summary_json.h"
#include "coordinator/output/summary_text.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

// Neither need exist yet.
bool SameFile(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(a, ignored), ignored);
  return !resolved.empty() && resolved == fs::weakly_canonical(fs::absolute(b, ignored), ignored);
}

void CheckDestination(const char* option, const fs::path& path, const std::vector<fs::path>& used) {
  if (path.empty()) return;
  for (const fs::path& other : used) {
    if (!other.empty() && SameFile(path, other)) {
      throw BadInput(fmt::format("{}: this solve already uses {}; choose another file", option,
                                 Printable(other.string())));
    }
  }
  CheckWritable(path);
}

}  // namespace

std::vector<Argument> ResultArguments::Arguments() {
  return {
      {"--json", "", "Print the result as one JSON object", Into(json_)},
      {"--out", "FILE", "Write x, as .csv or .mtx", Into(out_)},
      {"--history", "FILE.csv", "Write the figures of each round", Into(history_)},
  };
}

void ResultArguments::Check(std::vector<fs::path> inputs, const fs::path& x0) const {
  if (!out_.empty()) CheckVectorFileName(out_);
  CheckDestination("--out", out_, inputs);
  inputs.insert(inputs.end(), {x0, out_});
  CheckDestination("--history", history_, inputs);
}

bool ResultArguments::Deliver(const Summary& summary, std::span<const RoundEvent> rounds) const {
  bool delivered = true;
  const auto attempt = [&](const auto& write) {
    try {
      write();
    } catch (const Error& error) {
      Log(LogLevel::kError, error.what());
      delivered = false;
    }
  };
  if (!out_.empty()) attempt([&] { WriteVector(out_, summary.x); });
  if (!history_.empty()) attempt([&] { WriteFileAtomically(history_, HistoryCsv(rounds)); });
  attempt([&] { Print(json_ ? SummaryJson(summary) : SummaryText(summary)); });
  for (const std::string& warning : summary.warnings) Log(LogLevel::kWarning, Printable(warning));
  return delivered;
}

}  // namespace treesolve
