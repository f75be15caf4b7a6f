#pragma once

#include <string>

#include "common/daemon/metrics.h"
#include "common/mqtt/client.h"
#include "common/mqtt/flags.h"
#include "coordinator/outlets/board.h"
#include "coordinator/outlets/mqtt/estimate_topics.h"
#include "coordinator/outlets/outlet.h"

namespace treesolve {

// Keeps a broker's retained topics under `prefix` in step with a board, for as long as it lives.
class MqttOutlet : public Outlet {
 public:
  // The board must outlive it. Throws bad input if a file that the flags name cannot be used.
  MqttOutlet(const MqttFlags& flags, std::string prefix, const Board& board,
             const Metrics& metrics);

 private:
  const std::string prefix_;
  const Gauge connected_;
  EstimateTopics estimates_;
  MqttClient client_;  // Last, since its thread uses the rest.
};

}  // namespace treesolve
