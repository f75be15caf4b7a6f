#include "coordinator/outlets/mqtt/publisher.h"

#include "coordinator/outlets/mqtt/payloads.h"
#include "coordinator/views/json.h"

namespace treesolve {
namespace {

using namespace std::chrono_literals;

constexpr const char* kOffline = "offline";

// Together these stay near the 20 that mosquitto lets be in flight, so a result waits behind none.
constexpr size_t kEstimatesInFlight = 16;
constexpr size_t kInFlightOnOneTopic = 2;

// Sending n estimates earns a pause of n times this, which keeps the broker free for results.
constexpr std::chrono::milliseconds kPausePerEstimate{1};
// A start that finds a result this soon does not pass through `stale`.
constexpr std::chrono::seconds kFirstResultPatience{2};
// MQTT marks no end to the retained messages, so a silence this long is taken for one.
constexpr std::chrono::seconds kListingSilence{2};
constexpr std::chrono::seconds kLeavingPatience{1};
// One thread cannot wait for both the board and the socket, so it looks at the other this often.
constexpr std::chrono::milliseconds kBoardPeriod{5};
constexpr std::chrono::milliseconds kSocketPeriod{50};

}  // namespace

MqttWill OfflineStatus(const std::string& prefix) { return {prefix + "/status", kOffline}; }

Publisher::Publisher(const Board& board, const std::string& prefix, EstimateTopics& estimates,
                     MqttConnection& connection)
    : board_(board),
      estimates_(estimates),
      connection_(connection),
      result_topic_(prefix + "/result"),
      status_{OfflineStatus(prefix).topic},
      trouble_{prefix + "/trouble"} {}

void Publisher::Run(const std::stop_token& stop) {
  estimates_.NoteNewConnection();
  // A broker may cut a long listing short, so the earlier result is asked for its unknowns too.
  for (const std::string& filter : {estimates_.filter(), result_topic_, status_.name}) {
    connection_.Subscribe({.filter = filter, .qos = 0});
  }
  const Clock::time_point start = Clock::now();
  listing_ends_ = start + kListingSilence;

  while (!stop.stop_requested()) {
    const std::shared_ptr<const LiveState> state = board_.Latest();
    const bool is_due = state->sequence > 0 || Clock::now() > start + kFirstResultPatience;
    if (is_due && PublishSummary(*state)) shown_ = state;
    PublishEstimates(/*may_pause=*/true);
    if (listing_ends_ && Clock::now() > *listing_ends_ && !has_heard_) {
      listing_ends_.reset();
      connection_.Unsubscribe(estimates_.filter());
      connection_.Unsubscribe(result_topic_);
    }
    const bool is_busy = has_heard_ || connection_.unacknowledged() > 0;
    if (!is_busy) board_.AwaitAfter(state->sequence, kSocketPeriod, stop);
    Turn(is_busy ? kBoardPeriod : 0ms);
  }
  Leave();
}

// In such an order that `online` never stands beside a stale result. Returns whether all is sent.
bool Publisher::PublishSummary(const LiveState& state) {
  if (state.is_current())
    return PublishResult(state) && Set(trouble_, "") && Set(status_, "online");
  return Set(trouble_, state.trouble.empty() ? "there is no result yet" : state.trouble) &&
         Set(status_, "stale") && PublishResult(state);
}

bool Publisher::PublishResult(const LiveState& state) {
  if (state.summary == result_sent_) return true;
  if (!HasRoomOn(result_topic_)) return false;
  std::string json = SummaryJson(*state.summary);
  json.pop_back();  // Its line end.
  connection_.Publish(result_topic_, json);
  result_sent_ = state.summary;
  return true;
}

bool Publisher::Set(Topic& topic, const std::string& payload) {
  if (topic.sent == payload) return true;
  if (!HasRoomOn(topic.name)) return false;
  connection_.Publish(topic.name, payload);
  topic.sent = payload;
  return true;
}

bool Publisher::HasRoomOn(const std::string& topic) const {
  return connection_.UnacknowledgedOn(topic) < kInFlightOnOneTopic;
}

// A plan is carried out in full before the next is made, or the last unknowns would never be sent.
// Only the news that the values are stale cannot wait.
void Publisher::PublishEstimates(bool may_pause) {
  if (!shown_) return;
  const bool has_gone_stale = planned_ && planned_->is_current() && !shown_->is_current();
  const bool is_ready = estimates_.pending() == 0 && Clock::now() >= next_plan_;
  if ((planned_ != shown_ || has_found_topics_) && (is_ready || has_gone_stale || !may_pause)) {
    estimates_.Plan(*shown_);
    planned_ = shown_;
    has_found_topics_ = false;
    next_plan_ = Clock::now() + kPausePerEstimate * static_cast<int64_t>(estimates_.pending());
  }
  while (estimates_.pending() > 0 && connection_.unacknowledged() < kEstimatesInFlight) {
    const auto [topic, payload] = estimates_.Next();
    connection_.Publish(topic, payload);
  }
}

void Publisher::Turn(std::chrono::milliseconds longest) {
  has_heard_ = false;
  connection_.Turn(longest, [this](const MqttMessage& message) { Hear(message); });
}

void Publisher::Hear(const MqttMessage& message) {
  has_heard_ = true;
  if (message.topic == status_.name) {
    // The will of an earlier run, whose death the broker has only now noticed.
    if (!message.is_retained && message.payload == kOffline) status_.sent.reset();
    return;
  }
  if (!message.is_retained) return;
  if (listing_ends_) listing_ends_ = Clock::now() + kListingSilence;
  if (message.topic != result_topic_) {
    has_found_topics_ |= estimates_.NoteHeld(std::string(message.topic), message.payload);
    return;
  }
  for (const std::string& name : UnknownsIn(message.payload)) {
    has_found_topics_ |= estimates_.NoteHeld(estimates_.TopicOf(name), "");
  }
}

// If time runs out, the connection just closes, and the broker publishes the will.
void Publisher::Leave() {
  const Clock::time_point deadline = Clock::now() + kLeavingPatience;
  const std::shared_ptr<const LiveState> last = board_.Latest();
  bool has_said_offline = false;
  while (Clock::now() < deadline) {
    if (!has_said_offline) {
      if (last->sequence == 0 || PublishSummary(*last)) shown_ = last;
      PublishEstimates(/*may_pause=*/false);
      has_said_offline = shown_ == last && estimates_.pending() == 0 && Set(status_, kOffline);
    }
    if (has_said_offline && connection_.unacknowledged() == 0) return connection_.Disconnect();
    Turn(kBoardPeriod);
  }
}

}  // namespace treesolve
