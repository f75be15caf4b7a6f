#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "common/mqtt/connection.h"

namespace treesolve {

// A broker sends its retained messages again for each new subscription. This remembers enough of
// each topic to tell those that were taken before, which must not undo what has come since.
class TopicHistory {
 public:
  explicit TopicHistory(std::vector<std::string> filters) : filters_(std::move(filters)) {}

  void NoteNewConnection() { ++connection_; }
  // Call it once for each message. `time` is the latest that the payload bears.
  bool IsRepeat(const MqttMessage& message, std::optional<double> time);
  // For a message that set a row.
  void NoteTaken(const MqttMessage& message, std::optional<double> time);

 private:
  struct Topic {
    size_t retained = 0;  // The hash of the last payload that bore the retain flag.
    size_t latest = 0;    // The hash of the last payload.
    std::optional<double> time;
    uint64_t connection = 0;  // The last on which the topic was heard.
    int64_t copies_due = 0;   // Of the stored message on that connection: one for each filter.
  };

  int64_t FiltersMatching(std::string_view topic) const;

  const std::vector<std::string> filters_;
  uint64_t connection_ = 0;
  std::unordered_map<size_t, Topic> topics_;  // By hash.
};

}  // namespace treesolve
