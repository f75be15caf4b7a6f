#pragma once

#include <optional>
#include <string_view>

// The times that payloads carry. Each function gives seconds since 1970, or nothing where the
// moment would be a guess.

namespace treesolve {

// Seconds, milliseconds, microseconds or nanoseconds since 1970. Only one of these puts the time
// between the years 2001 and 2286.
std::optional<double> TimeOfCount(double count);

// Such a count, or RFC 3339, as in 2031-05-06T07:08:09.5+02:00. It must have a zone.
std::optional<double> TimeOfText(std::string_view text);

}  // namespace treesolve
