#include "node/feeds/mqtt/timestamp.h"

#include <absl/time/time.h>

#include <string>

#include "common/io/number.h"

namespace treesolve {

std::optional<double> TimeOfCount(double count) {
  constexpr double kYear2001 = 1e9;
  constexpr double kYear2286 = 1e10;
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    const double seconds = count / per_second;
    if (seconds >= kYear2001 && seconds < kYear2286) return seconds;
  }
  return std::nullopt;
}

std::optional<double> TimeOfText(std::string_view text) {
  if (const std::optional<double> count = ParseReal(text)) return TimeOfCount(*count);
  for (const char* const format : {"%Y-%m-%d%ET%H:%M:%E*S%Ez", "%Y-%m-%d %H:%M:%E*S%Ez"}) {
    absl::Time time;
    if (!absl::ParseTime(format, std::string(text), &time, nullptr)) continue;
    return TimeOfCount(absl::ToDoubleSeconds(time - absl::UnixEpoch()));
  }
  return std::nullopt;
}

}  // namespace treesolve
