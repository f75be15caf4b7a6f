#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/daemon/daemon_flags.h"
#include "node/cli/feeds.h"
#include "node/service/server.h"

namespace treesolve {

struct NodeFlags : DaemonFlags {
  std::string equations;
  std::string rhs;
  std::string correlations;
  std::string state;
  std::optional<int64_t> memory;
  std::optional<double> max_age;
  FeedFlags feeds;
  Joining joining;
};

// From the command line, the environment and the file. Returns nothing where it has printed the
// help or the version. Throws bad input.
std::optional<NodeFlags> ReadNodeFlags(int argc, const char* const* argv);

}  // namespace treesolve
