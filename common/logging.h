#pragma once

#include <string_view>

namespace treesolve {

enum class LogLevel { kDebug, kInfo, kWarning, kError };

// A daemon's lines carry the time; a command's read "warning: ...".
enum class LogStyle { kCommand, kDaemon };

// Sends the log to standard error, which keeps standard output for results.
void StartLogging(LogStyle style, LogLevel least);

void Log(LogLevel level, std::string_view message);

}  // namespace treesolve
