#include "coordinator/cli/served_network.h"

#include <fmt/core.h>

#include <utility>

#include "common/base/logging.h"
#include "common/base/text.h"
#include "coordinator/cli/interruption.h"

namespace treesolve {

ServedNetwork::ServedNetwork(const NetworkArguments& target, NetworkFile file)
    : target_(target), file_(std::move(file)), tree_(Connect(file_)) {}

void ServedNetwork::Reload() {
  const std::string name = Printable(target_.path.string());
  try {
    NetworkFile file = target_.Read();
    if (FormatNetworkFile(file) == FormatNetworkFile(file_)) {
      return Log(LogLevel::kInfo, name + " holds the same tree as before");
    }
    tree_.Set(Connect(file));
    file_ = std::move(file);
    Log(LogLevel::kInfo, fmt::format("reloaded {}: {}", name, Counted(file_.tree.size(), "node")));
  } catch (const std::exception& error) {
    Log(LogLevel::kError, fmt::format("{}; the last good tree stays in use", error.what()));
  }
}

// The daemons of --local last until the last call lets go of their tree.
std::shared_ptr<const Tree> ServedNetwork::Connect(const NetworkFile& file) const {
  if (!target_.starts_daemons()) return std::make_shared<Tree>(file.tree);
  const auto connection = std::make_shared<Connection>(file, target_, Interruption::Requested);
  return {connection, &connection->tree()};
}

}  // namespace treesolve
