#include "node/feeds/mqtt/topic_history.h"

#include <algorithm>
#include <functional>

#include "common/mqtt/topics.h"

namespace treesolve {
namespace {

// Reached only where topics are made up as they go, and then their history is of no use.
constexpr size_t kMaxTopics = 200'000;

size_t Hash(std::string_view text) { return std::hash<std::string_view>()(text); }

}  // namespace

bool TopicHistory::IsRepeat(const MqttMessage& message, std::optional<double> time) {
  const auto found = topics_.find(Hash(message.topic));
  if (found == topics_.end()) return false;
  Topic& topic = found->second;
  if (std::exchange(topic.connection, connection_) != connection_) {
    topic.copies_due = FiltersMatching(message.topic);
  }
  // Stored messages come first, so whatever follows them is live, with or without the flag.
  if (!message.is_retained || topic.copies_due == 0) {
    topic.copies_due = 0;
    return false;
  }
  --topic.copies_due;
  const size_t payload = Hash(message.payload);
  const bool is_known =
      std::exchange(topic.retained, payload) == payload || topic.latest == payload;
  return is_known || (time && topic.time && *time < *topic.time);
}

void TopicHistory::NoteTaken(const MqttMessage& message, std::optional<double> time) {
  if (topics_.size() >= kMaxTopics) topics_.clear();
  Topic& topic = topics_[Hash(message.topic)];
  topic.connection = connection_;
  topic.latest = Hash(message.payload);
  topic.time = time;
  if (message.is_retained) topic.retained = topic.latest;
}

int64_t TopicHistory::FiltersMatching(std::string_view topic) const {
  const std::string name(topic);
  return std::ranges::count_if(
      filters_, [&](const std::string& filter) { return FilterMatches(filter, name); });
}

}  // namespace treesolve
