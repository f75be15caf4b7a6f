#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/base/bounded_log.h"
#include "common/daemon/metrics.h"
#include "common/mqtt/client.h"
#include "common/mqtt/flags.h"
#include "node/feeds/intake.h"
#include "node/feeds/mqtt/payload.h"
#include "node/feeds/mqtt/topic_history.h"

namespace treesolve {

struct MqttFeedFlags {
  MqttFlags broker;
  std::vector<std::string> filters;

  std::vector<DaemonFlag> Flags();
  // Throws bad input where they do not fit together.
  void Check() const;
};

// Hands the readings that a broker sends to a store, for as long as it lives. It has no queue:
// while the store is busy, the broker waits.
class MqttFeed {
 public:
  // Where `readings_expire`, a retained message counts only if it says how old it is.
  MqttFeed(const MqttFeedFlags& flags, bool readings_expire, std::shared_ptr<EquationStore> store,
           const Metrics& metrics);

 private:
  void Listen(MqttConnection& connection, const std::stop_token& stop);
  void Handle(const MqttMessage& message);
  size_t Take(const std::string& origin, const std::vector<PayloadEntry>& entries, bool is_aged);

  const std::vector<std::string> filters_;
  const bool readings_expire_;
  const Gauge connected_;
  const Counter of_unknown_age_;
  BoundedLog of_unknown_age_log_{LogLevel::kInfo};
  BoundedLog subscribed_log_{LogLevel::kInfo};
  Intake intake_;
  TopicHistory history_;
  MqttClient client_;  // Last, since its thread uses the rest.
};

}  // namespace treesolve
