#include "common/logging.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <array>
#include <memory>

namespace treesolve {
namespace {

spdlog::logger& Logger() {
  static spdlog::logger logger("treesolve", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  return logger;
}

spdlog::level::level_enum ToSpdlog(LogLevel level) {
  constexpr std::array kLevels = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                  spdlog::level::err};
  return kLevels.at(static_cast<size_t>(level));
}

}  // namespace

void StartLogging(LogStyle style, LogLevel least) {
  Logger().set_pattern(style == LogStyle::kDaemon ? "%Y-%m-%dT%H:%M:%S.%e%z %l: %v" : "%l: %v");
  Logger().set_level(ToSpdlog(least));
}

void Log(LogLevel level, std::string_view message) { Logger().log(ToSpdlog(level), message); }

}  // namespace treesolve
