#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/base/address.h"
#include "common/base/logging.h"
#include "common/daemon/flags.h"

namespace treesolve {

inline constexpr const char* kExitWithStdinFlag = "exit-with-stdin";

// What every daemon can be told.
struct DaemonFlags {
  std::optional<Address> listen;
  std::string tls;
  bool insecure = false;
  std::vector<std::string> allowed;
  std::optional<Address> metrics;
  LogStyle log_style = LogStyle::kDaemon;
  LogLevel log_level = LogLevel::kInfo;
  bool exit_with_stdin = false;
  bool health = false;

  // The flags that set these members. The log's format takes effect at once, so that it covers
  // mistakes in the others.
  std::vector<DaemonFlag> Flags();
  // Throws bad input for flags that do not go together.
  void Check() const;
};

}  // namespace treesolve
