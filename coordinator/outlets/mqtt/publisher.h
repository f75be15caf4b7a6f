#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "common/mqtt/connection.h"
#include "coordinator/outlets/board.h"
#include "coordinator/outlets/mqtt/estimate_topics.h"

namespace treesolve {

// What PREFIX/status holds once the publisher has gone.
MqttWill OfflineStatus(const std::string& prefix);

// Brings a broker's retained topics to a board's latest state, over one connection. Only a few
// messages are ever unacknowledged, so a slow broker makes it skip states and fills no queue.
class Publisher {
 public:
  Publisher(const Board& board, const std::string& prefix, EstimateTopics& estimates,
            MqttConnection& connection);

  // Until `stop` is asked, or the connection throws.
  void Run(const std::stop_token& stop);

 private:
  using Clock = std::chrono::steady_clock;

  struct Topic {
    std::string name;
    std::optional<std::string> sent{};
  };

  bool PublishSummary(const LiveState& state);
  bool PublishResult(const LiveState& state);
  bool Set(Topic& topic, const std::string& payload);
  bool HasRoomOn(const std::string& topic) const;
  void PublishEstimates(bool may_pause);
  void Turn(std::chrono::milliseconds longest);
  void Hear(const MqttMessage& message);
  void Leave();

  const Board& board_;
  EstimateTopics& estimates_;
  MqttConnection& connection_;
  const std::string result_topic_;
  Topic status_;
  Topic trouble_;
  std::shared_ptr<const Summary> result_sent_;
  std::shared_ptr<const LiveState> shown_;    // By the three topics above.
  std::shared_ptr<const LiveState> planned_;  // For the estimates.
  bool has_found_topics_ = false;             // Since that plan.
  Clock::time_point next_plan_;
  std::optional<Clock::time_point> listing_ends_;  // While it asks what earlier runs left.
  bool has_heard_ = false;                         // In the last turn.
};

}  // namespace treesolve
