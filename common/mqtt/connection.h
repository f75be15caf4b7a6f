#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>

#include "common/base/address.h"
#include "common/base/bounded_log.h"
#include "common/base/error.h"

struct mosquitto;
struct ssl_ctx_st;

namespace treesolve {

// A retained message that the broker publishes if the connection breaks.
struct MqttWill {
  std::string topic;
  std::string payload;
};

struct MqttLogin {
  std::string client_id;
  std::string user;
  std::string password;
  std::optional<MqttWill> will;
  ssl_ctx_st* tls = nullptr;
  bool uses_version_5 = true;  // Or else 3.1.1.
};

// The broker answered a login, and said no.
class MqttRefusal : public Error {
 public:
  explicit MqttRefusal(int reason);
  bool is_of_login() const;
  bool is_of_version() const;

 private:
  int reason_;
};

// The broker closed the connection without answering the login.
class MqttHangUp : public Error {
 public:
  MqttHangUp();
};

// Valid only while it is being handled.
struct MqttMessage {
  std::string_view topic;
  std::string_view payload;
  bool is_retained = false;
};

struct MqttSubscription {
  std::string filter;
  int qos = 1;
  // Whether a live message keeps its publisher's retain flag, which takes MQTT 5. Otherwise only
  // those that the broker had stored bear the flag.
  bool keeps_retain_flag = false;
};

// One connection to a broker, with a clean session, so that nothing queued outlives it. It has no
// thread: all happens within Turn. Once it is broken, its functions throw an Error with the cause.
class MqttConnection {
 public:
  // Returns once it is logged in, and throws if `stop` is asked first. `address` is numeric.
  MqttConnection(const Address& address, const MqttLogin& login, const std::stop_token& stop);
  ~MqttConnection();
  MqttConnection(const MqttConnection&) = delete;
  MqttConnection& operator=(const MqttConnection&) = delete;

  // Sends and receives, after waiting at most so long for something to do. It must be called about
  // once a second, or more often.
  void Turn(std::chrono::milliseconds longest,
            const std::function<void(const MqttMessage&)>& on_message);

  // A refusal is logged.
  void Subscribe(const MqttSubscription& subscription);
  void Unsubscribe(const std::string& filter);
  bool is_subscribed() const { return subscribing_.empty() && !was_subscription_refused_; }

  // Retained, at QoS 1. An empty payload clears the topic, and so does one that is too large for
  // the broker. A refusal is logged. The caller bounds what is unacknowledged.
  void Publish(const std::string& topic, std::string_view payload);
  size_t unacknowledged() const { return publishing_.size(); }
  size_t UnacknowledgedOn(const std::string& topic) const;

  // Takes leave, so that the broker drops the will.
  void Disconnect();

 private:
  struct Callbacks;

  void Configure(const MqttLogin& login);
  void Check(int code);

  const bool uses_version_5_;
  std::optional<int> login_answer_;
  int parting_reason_ = 0;  // The broker's.
  int socket_error_ = 0;
  bool was_subscription_refused_ = false;
  std::map<int, std::string> subscribing_;  // Filters by packet id.
  std::map<int, std::string> publishing_;   // Topics by packet id.
  const std::function<void(const MqttMessage&)>* on_message_ = nullptr;
  std::exception_ptr thrown_;  // In a callback, from where it cannot pass through C.
  BoundedLog refusals_{LogLevel::kError};
  std::unique_ptr<mosquitto, void (*)(mosquitto*)> client_;
};

}  // namespace treesolve
