#include "coordinator/cli/printout.h"

#include <unistd.h>

#include <chrono>
#include <utility>

#include "coordinator/views/json.h"
#include "coordinator/views/terminal.h"

namespace treesolve {

Printout::Printout(bool is_json, bool is_watch)
    : is_json_(is_json), is_watch_(is_watch), is_terminal_(isatty(STDOUT_FILENO) != 0) {}

std::string Printout::Of(const Summary& summary) {
  if (is_json_) return SummaryJson(summary);
  if (!is_watch_) return SummaryText(summary);
  const std::optional<Summary> last = std::exchange(last_, summary);
  if (!last) return SummaryText(summary) + (is_terminal_ ? "\n" : "");
  if (is_terminal_) return ChangeText(*last, summary, std::chrono::system_clock::now());
  return "\n" + std::string(72, '-') + "\n\n" + SummaryText(summary);
}

}  // namespace treesolve
