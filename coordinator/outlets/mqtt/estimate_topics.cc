#include "coordinator/outlets/mqtt/estimate_topics.h"

#include <unordered_set>
#include <utility>
#include <vector>

#include "common/mqtt/topics.h"
#include "coordinator/outlets/mqtt/payloads.h"

namespace treesolve {

std::string EstimateTopics::TopicOf(std::string_view unknown) const {
  return start_ + TopicLevel(unknown);
}

void EstimateTopics::NoteNewConnection() {
  pending_.clear();
  for (auto& [topic, held] : held_) held.is_sent = false;
}

bool EstimateTopics::NoteHeld(std::string topic, std::string_view payload) {
  return held_.try_emplace(std::move(topic), Held{std::string(payload)}).second;
}

void EstimateTopics::Plan(const LiveState& state) {
  pending_.clear();
  const auto want = [&](const std::string& topic, const Held& held, std::string payload) {
    if (!held.is_sent || held.payload != payload) pending_.push_back({topic, std::move(payload)});
  };
  if (!state.summary) {
    for (const auto& [topic, held] : held_) want(topic, held, AsStale(held.payload));
    return;
  }
  std::vector<std::string> payloads = EstimatePayloads(*state.summary, !state.is_current());
  std::unordered_set<const Held*> in_result;
  for (size_t i = 0; i < payloads.size(); ++i) {
    const std::string topic = TopicOf(state.summary->x.names[i]);
    const Held& held = held_[topic];
    in_result.insert(&held);
    want(topic, held, std::move(payloads[i]));
  }
  for (const auto& [topic, held] : held_) {
    if (!in_result.contains(&held)) pending_.push_front({topic, ""});
  }
}

EstimateTopics::Message EstimateTopics::Next() {
  Message message = std::move(pending_.front());
  pending_.pop_front();
  if (message.payload.empty()) {
    held_.erase(message.topic);
  } else {
    held_[message.topic] = {message.payload, true};
  }
  return message;
}

}  // namespace treesolve
