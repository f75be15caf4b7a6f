#include "node/feeds/mqtt/mqtt_feed.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "common/base/text.h"
#include "common/base/unix_time.h"
#include "common/mqtt/topics.h"

namespace treesolve {
namespace {

using Role = PayloadEntry::Role;

constexpr std::chrono::milliseconds kStopPeriod{100};
// A time that is further ahead than this comes from a wrong clock, and tells nothing of an age.
constexpr double kClockSkewSeconds = 5;

std::optional<double> LatestTime(const std::vector<PayloadEntry>& entries) {
  std::optional<double> latest;
  for (const PayloadEntry& entry : entries) latest = std::max(latest, entry.time);
  return latest;
}

bool IsOfUnknownAge(const PayloadEntry& entry) {
  return !entry.time || *entry.time > UnixTime() + kClockSkewSeconds;
}

std::vector<Reading> ReadingsIn(const std::vector<PayloadEntry>& entries, Role role, bool is_aged) {
  std::vector<Reading> readings;
  for (const PayloadEntry& entry : entries) {
    if (entry.role != role) continue;
    const double age = is_aged && entry.time ? std::max(0.0, UnixTime() - *entry.time) : 0;
    readings.push_back({entry.id, entry.value, age});
  }
  return readings;
}

}  // namespace

std::vector<DaemonFlag> MqttFeedFlags::Flags() {
  std::vector<DaemonFlag> flags = broker.Flags("Take readings from mqtt://HOST:PORT or mqtts://");
  const auto add = [this](const std::string& filter) {
    CheckTopicFilter(filter);
    if (std::ranges::find(filters, filter) == filters.end()) filters.push_back(filter);
  };
  flags.insert(flags.begin() + 1, {"mqtt-topic", DaemonFlag::Kind::kList, "FILTER",
                                   "The topics of its readings, such as plant/north/#", add});
  return flags;
}

void MqttFeedFlags::Check() const {
  if (!broker.url && !filters.empty()) throw BadInput("--mqtt-topic requires --mqtt");
  broker.Check();
  if (broker.url && filters.empty()) {
    throw BadInput("--mqtt requires --mqtt-topic, as in --mqtt-topic 'plant/north/#'");
  }
}

MqttFeed::MqttFeed(const MqttFeedFlags& flags, bool readings_expire,
                   std::shared_ptr<EquationStore> store, const Metrics& metrics)
    : filters_(flags.filters),
      readings_expire_(readings_expire),
      connected_(metrics.AddGauge("treesolve_node_mqtt_connected",
                                  "1 while the broker has granted every subscription")),
      of_unknown_age_(RefusalCounter(metrics, "mqtt", "unknown_age")),
      intake_("mqtt", std::move(store), metrics),
      history_(filters_),
      client_(flags.broker, std::nullopt, connected_,
              [this](MqttConnection& connection, const std::stop_token& stop) {
                Listen(connection, stop);
              }) {}

void MqttFeed::Listen(MqttConnection& connection, const std::stop_token& stop) {
  history_.NoteNewConnection();
  // Where readings expire, the flag must mark the stored messages alone. Otherwise it is better
  // spent on knowing which live messages the broker will store, and so send again.
  for (const std::string& filter : filters_) {
    connection.Subscribe({.filter = filter, .keeps_retain_flag = !readings_expire_});
  }
  const std::function<void(const MqttMessage&)> handle = [this](const MqttMessage& message) {
    Handle(message);
  };
  bool was_subscribed = false;
  while (!stop.stop_requested()) {
    connection.Turn(kStopPeriod, handle);
    if (was_subscribed || !connection.is_subscribed()) continue;
    was_subscribed = true;
    connected_.Set(1);
    subscribed_log_.Write("subscribed to " + QuotedList(filters_));
  }
  connection.Disconnect();
}

void MqttFeed::Handle(const MqttMessage& message) {
  const std::string origin = "topic " + Quoted(message.topic);
  std::vector<PayloadEntry> entries;
  try {
    entries = ReadPayload(message.topic, message.payload);
  } catch (const Error& error) {
    return intake_.Refuse(origin, error.what());
  }
  const std::optional<double> time = LatestTime(entries);
  if (history_.IsRepeat(message, time)) return;

  const bool is_aged = readings_expire_ && message.is_retained;
  if (is_aged && std::erase_if(entries, IsOfUnknownAge) > 0) {
    of_unknown_age_.Add();
    of_unknown_age_log_.Write(
        origin + ": passed over a retained reading, since --max-age needs its timestamp");
    if (entries.empty()) return;
  }
  if (Take(origin, entries, is_aged) == 0) return;
  // A live message with no time of its own is of this moment.
  history_.NoteTaken(message, time || message.is_retained ? time : UnixTime());
}

size_t MqttFeed::Take(const std::string& origin, const std::vector<PayloadEntry>& entries,
                      bool is_aged) {
  using enum Intake::UnknownIds;
  const auto take = [&](const std::vector<Reading>& readings, Intake::UnknownIds unknown_ids) {
    return readings.empty() ? 0 : intake_.Take(origin, readings, unknown_ids);
  };
  const std::vector<Reading> readings = ReadingsIn(entries, Role::kReading, is_aged);
  const std::vector<Reading> no_numbers = ReadingsIn(entries, Role::kNoNumber, is_aged);
  size_t taken = take(ReadingsIn(entries, Role::kMetadata, is_aged), kPassOver);
  if (taken == 0 && readings.empty()) {
    std::vector<std::string> keys;
    keys.reserve(no_numbers.size());
    for (const Reading& reading : no_numbers) keys.push_back(reading.id);
    intake_.Refuse(origin, keys.empty()
                               ? "the JSON holds no reading"
                               : fmt::format("the JSON has no number for {}", QuotedList(keys)));
    return 0;
  }
  taken += take(readings, kReport);
  // The store refuses each of these that is for a row, and so has it reported.
  take(no_numbers, kPassOver);
  return taken;
}

}  // namespace treesolve
