#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>

#include "coordinator/outlets/board.h"

namespace treesolve {

// Knows which of the topics PREFIX/estimate/UNKNOWN the broker may hold, and works out the messages
// that bring them up to date.
class EstimateTopics {
 public:
  struct Message {
    std::string topic;
    std::string payload;  // Empty to clear the topic.
  };

  explicit EstimateTopics(const std::string& prefix) : start_(prefix + "/estimate/") {}

  std::string filter() const { return start_ + '+'; }
  std::string TopicOf(std::string_view unknown) const;

  // The broker may have lost everything.
  void NoteNewConnection();
  // For a topic that an earlier run may have left. Returns whether it was unknown.
  bool NoteHeld(std::string topic, std::string_view payload);

  // Replaces what is pending with all that `state` changes.
  void Plan(const LiveState& state);
  size_t pending() const { return pending_.size(); }
  // The next pending message, which then counts as sent.
  Message Next();

 private:
  struct Held {
    std::string payload;
    bool is_sent = false;  // On this connection.
  };

  const std::string start_;
  std::unordered_map<std::string, Held> held_;
  std::deque<Message> pending_;
};

}  // namespace treesolve
