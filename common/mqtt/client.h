#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>

#include "common/daemon/metrics.h"
#include "common/mqtt/connection.h"
#include "common/mqtt/flags.h"
#include "common/mqtt/tls.h"

namespace treesolve {

// Keeps a connection to a broker, on a thread of its own, for as long as it lives. It logs each
// change of state once. Neither its start nor its end waits for a broker that is away.
class MqttClient {
 public:
  // Runs on the client's thread for each new connection, until that throws or `stop` is asked.
  using Use = std::function<void(MqttConnection&, const std::stop_token& stop)>;

  // `flags` must have a URL. Throws bad input if a file that they name cannot be used. `use` sets
  // `connected` to 1 once it is at work, and the client sets it back.
  MqttClient(const MqttFlags& flags, std::optional<MqttWill> will, Gauge connected, Use use);

 private:
  void Run(const std::stop_token& stop);
  std::unique_ptr<MqttConnection> Connect(const std::stop_token& stop);
  std::unique_ptr<MqttConnection> LogIn(const Address& address, const std::stop_token& stop);

  const MqttUrl url_;
  const Gauge connected_;
  const Use use_;
  std::optional<MqttTls> tls_;
  MqttLogin login_;
  std::jthread thread_;
};

}  // namespace treesolve
