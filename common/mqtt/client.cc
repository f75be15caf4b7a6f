#include "common/mqtt/client.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <random>
#include <utility>
#include <vector>

#include "common/base/bounded_log.h"
#include "common/base/pause.h"
#include "common/transport/grpc/host_lookup.h"

namespace treesolve {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kShortestPause{100};
constexpr std::chrono::milliseconds kLongestPause{2000};
constexpr std::chrono::milliseconds kPauseAfterRefusal{10'000};

// The same for all of a client's connections, so that the broker ends an old one when a new one
// comes. Every broker must accept 23 letters and digits.
std::string NewClientId() {
  std::random_device random;
  return fmt::format("treesolve{:08x}{:06x}", random(), random() & 0xffffffU);
}

std::vector<Address> LookUp(const Address& address, const std::stop_token& stop) {
  TreeNode broker;
  broker.address = ToString(address);
  const HostLookup lookup(broker);
  // Giving up would let lookups pile up behind a name service that hangs.
  while (!lookup.Wait(stop) && !stop.stop_requested()) continue;
  try {
    return lookup.Addresses();
  } catch (const Error&) {
    throw Error(ErrorKind::kLost, "its host name was not found; check the URL");
  }
}

MqttUrl UrlOf(const MqttFlags& flags) {
  if (!flags.url) throw BadInput("--mqtt is required");
  return *flags.url;
}

}  // namespace

MqttClient::MqttClient(const MqttFlags& flags, std::optional<MqttWill> will, Gauge connected,
                       Use use)
    : url_(UrlOf(flags)),
      connected_(connected),
      use_(std::move(use)),
      login_{NewClientId(), flags.user, flags.ReadPassword(), std::move(will)} {
  if (url_.uses_tls) login_.tls = tls_.emplace(flags, url_.address.host).context();
  if (!url_.uses_tls && !login_.password.empty() && !IsLoopback(url_.address)) {
    Log(LogLevel::kWarning, "the MQTT password crosses the network in the clear; use mqtts://");
  }
  thread_ = std::jthread([this](const std::stop_token& stop) { Run(stop); });
}

void MqttClient::Run(const std::stop_token& stop) {
  const std::string broker = "the broker " + ToString(url_);
  // For a broker that takes each connection only to drop it.
  BoundedLog gains(LogLevel::kInfo);
  BoundedLog losses(LogLevel::kWarning);
  std::string last_cause;
  std::chrono::milliseconds pause = kShortestPause;
  while (!stop.stop_requested()) {
    std::optional<Clock::time_point> connected_at;
    try {
      const std::unique_ptr<MqttConnection> connection = Connect(stop);
      connected_at = Clock::now();
      gains.Write("connected to " + broker);
      use_(*connection, stop);
    } catch (const std::exception& error) {
      if (stop.stop_requested()) break;
      std::string cause = tls_ ? tls_->TakeFault() : "";
      if (cause.empty()) cause = error.what();
      if (connected_at || cause != last_cause) {
        losses.Write(fmt::format("{} {}: {}; trying again until it works",
                                 connected_at ? "lost" : "cannot connect to", broker, cause));
      }
      last_cause = connected_at ? "" : cause;
      const bool has_lasted = connected_at && Clock::now() - *connected_at > kLongestPause;
      pause = has_lasted ? kShortestPause : std::min(2 * pause, kLongestPause);
      const auto* const refusal = dynamic_cast<const MqttRefusal*>(&error);
      if (refusal != nullptr && refusal->is_of_login()) pause = kPauseAfterRefusal;
    }
    connected_.Set(0);
    Pause(pause, stop);
  }
}

std::unique_ptr<MqttConnection> MqttClient::Connect(const std::stop_token& stop) {
  std::exception_ptr failure;
  for (const Address& address : LookUp(url_.address, stop)) {
    try {
      return LogIn(address, stop);
    } catch (const MqttRefusal&) {
      throw;
    } catch (const MqttHangUp&) {
      // An address that answers says more of what is wrong than one that is merely unreachable.
      failure = std::current_exception();
    } catch (const Error&) {
      if (!failure) failure = std::current_exception();
    }
  }
  std::rethrow_exception(failure);
}

// An older broker may refuse MQTT 5 in words, or by hanging up.
std::unique_ptr<MqttConnection> MqttClient::LogIn(const Address& address,
                                                  const std::stop_token& stop) {
  try {
    login_.uses_version_5 = true;
    return std::make_unique<MqttConnection>(address, login_, stop);
  } catch (const MqttRefusal& refusal) {
    if (!refusal.is_of_version()) throw;
    login_.uses_version_5 = false;
  } catch (const MqttHangUp&) {
    login_.uses_version_5 = false;
  }
  return std::make_unique<MqttConnection>(address, login_, stop);
}

}  // namespace treesolve
