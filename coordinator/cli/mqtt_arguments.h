#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/daemon/metrics.h"
#include "common/mqtt/flags.h"
#include "coordinator/cli/command.h"
#include "coordinator/outlets/board.h"
#include "coordinator/outlets/outlet.h"

namespace treesolve {

// The arguments of the MQTT outlet.
class MqttArguments {
 public:
  std::vector<Argument> Arguments();

  // Throws bad input for arguments that do not go together.
  void Check() const;
  bool is_wanted() const { return broker_.url.has_value(); }
  // The board must outlive the outlet.
  std::unique_ptr<Outlet> Start(const Board& board, const Metrics& metrics) const;

 private:
  MqttFlags broker_;
  std::string prefix_;  // Empty for the default.
};

}  // namespace treesolve
