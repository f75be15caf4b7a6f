#include "common/mqtt/connection.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <thread>

#include "common/base/text.h"

namespace treesolve {
namespace {

using namespace std::chrono_literals;

// A broker that is silent for twice this long is given up.
constexpr int kKeepAliveSeconds = 10;
constexpr std::chrono::seconds kLoginPatience{8};
constexpr int kFirstFailureCode = 0x80;

Error Lost(const std::string& cause) { return {ErrorKind::kLost, cause}; }

std::string Phrase(std::string text) {
  if (text.ends_with('.')) text.pop_back();
  return AsciiLowercase(text.substr(0, 1)) + text.substr(1);
}

bool IsOfLogin(int reason) {
  return reason == CONNACK_REFUSED_BAD_USERNAME_PASSWORD ||
         reason == CONNACK_REFUSED_NOT_AUTHORIZED || reason == MQTT_RC_BAD_USERNAME_OR_PASSWORD ||
         reason == MQTT_RC_NOT_AUTHORIZED;
}

std::string RefusalText(int reason) {
  if (IsOfLogin(reason)) return "it refused the login; check --mqtt-user and the password";
  return fmt::format("it refused the connection ({})",
                     Phrase(reason < kFirstFailureCode ? mosquitto_connack_string(reason)
                                                       : mosquitto_reason_string(reason)));
}

bool IsDrained(int socket) {
  char byte = 0;
  return recv(socket, &byte, 1, MSG_PEEK | MSG_DONTWAIT) <= 0;
}

mosquitto* NewClient(const std::string& id, void* owner) {
  static const int initialised = mosquitto_lib_init();
  mosquitto* const client =
      initialised == MOSQ_ERR_SUCCESS ? mosquitto_new(id.c_str(), true, owner) : nullptr;
  if (client == nullptr) throw Failure("libmosquitto cannot make a client");
  return client;
}

}  // namespace

MqttRefusal::MqttRefusal(int reason)
    : Error(ErrorKind::kFailure, RefusalText(reason)), reason_(reason) {}

bool MqttRefusal::is_of_login() const { return IsOfLogin(reason_); }

bool MqttRefusal::is_of_version() const {
  return reason_ == CONNACK_REFUSED_PROTOCOL_VERSION ||
         reason_ == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION;
}

MqttHangUp::MqttHangUp()
    : Error(ErrorKind::kLost,
            "it closed the connection; check whether the port is for mqtt or mqtts") {}

struct MqttConnection::Callbacks {
  static void With(void* owner, const auto& action) {
    auto& self = *static_cast<MqttConnection*>(owner);
    try {
      action(self);
    } catch (...) {
      self.thrown_ = std::current_exception();
    }
  }

  static void OnConnect(mosquitto* /*client*/, void* owner, int reason) {
    static_cast<MqttConnection*>(owner)->login_answer_ = reason;
  }

  static void OnDisconnect(mosquitto* /*client*/, void* owner, int reason) {
    if (reason >= kFirstFailureCode) static_cast<MqttConnection*>(owner)->parting_reason_ = reason;
  }

  static void OnMessage(mosquitto* /*client*/, void* owner, const mosquitto_message* message) {
    With(owner, [&](MqttConnection& self) {
      const std::string_view payload(static_cast<const char*>(message->payload),
                                     message->payloadlen);
      if (self.on_message_) (*self.on_message_)({message->topic, payload, message->retain});
    });
  }

  static void OnSubscribe(mosquitto* /*client*/, void* owner, int id, int count,
                          const int* granted) {
    With(owner, [&](MqttConnection& self) {
      const auto filter = self.subscribing_.extract(id);
      if (!filter || (count == 1 && *granted < kFirstFailureCode)) return;
      self.was_subscription_refused_ = true;
      self.refusals_.Write(
          fmt::format("the broker refused the subscription to {}; check its access rules",
                      Quoted(filter.mapped())));
    });
  }

  static void OnPublish(mosquitto* /*client*/, void* owner, int id, int reason,
                        const mosquitto_property* /*properties*/) {
    With(owner, [&](MqttConnection& self) {
      const auto topic = self.publishing_.extract(id);
      if (!topic || reason < kFirstFailureCode) return;
      self.refusals_.Write(fmt::format("the broker refused a message on {} ({}); check its rules",
                                       Quoted(topic.mapped()),
                                       Phrase(mosquitto_reason_string(reason))));
    });
  }
};

MqttConnection::MqttConnection(const Address& address, const MqttLogin& login,
                               const std::stop_token& stop)
    : uses_version_5_(login.uses_version_5),
      client_(NewClient(login.client_id, this), mosquitto_destroy) {
  Configure(login);
  errno = 0;
  Check(mosquitto_connect_async(client_.get(), address.host.c_str(), address.port,
                                kKeepAliveSeconds));
  // A child process that held the socket open would delay the will.
  fcntl(mosquitto_socket(client_.get()), F_SETFD, FD_CLOEXEC);

  const auto deadline = std::chrono::steady_clock::now() + kLoginPatience;
  while (!login_answer_) {
    if (stop.stop_requested()) throw Error(ErrorKind::kInterrupted, "stopped");
    if (std::chrono::steady_clock::now() > deadline) {
      throw Lost(fmt::format("it did not answer within {} s", kLoginPatience.count()));
    }
    Turn(50ms, [](const MqttMessage&) {});
    // During a TLS handshake, libmosquitto may ask to write when it has nothing to send.
    if (!login_answer_ && login.tls != nullptr) std::this_thread::sleep_for(5ms);
  }
}

MqttConnection::~MqttConnection() = default;

void MqttConnection::Configure(const MqttLogin& login) {
  mosquitto* const client = client_.get();
  mosquitto_connect_callback_set(client, Callbacks::OnConnect);
  mosquitto_disconnect_callback_set(client, Callbacks::OnDisconnect);
  mosquitto_message_callback_set(client, Callbacks::OnMessage);
  mosquitto_subscribe_callback_set(client, Callbacks::OnSubscribe);
  mosquitto_publish_v5_callback_set(client, Callbacks::OnPublish);
  Check(mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION,
                             uses_version_5_ ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311));
  Check(mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1));
  if (!login.user.empty()) {
    Check(mosquitto_username_pw_set(client, login.user.c_str(),
                                    login.password.empty() ? nullptr : login.password.c_str()));
  }
  if (const auto& will = login.will) {
    Check(mosquitto_will_set(client, will->topic.c_str(), static_cast<int>(will->payload.size()),
                             will->payload.data(), 1, true));
  }
  if (login.tls != nullptr) {
    Check(mosquitto_int_option(client, MOSQ_OPT_SSL_CTX_WITH_DEFAULTS, 0));
    Check(mosquitto_void_option(client, MOSQ_OPT_SSL_CTX, login.tls));
  }
}

void MqttConnection::Check(int code) {
  // libmosquitto reports no error where the socket fails under a TLS handshake.
  if (code == MOSQ_ERR_ERRNO || errno == ECONNREFUSED) socket_error_ = errno;
  if (thrown_) std::rethrow_exception(thrown_);
  if (login_answer_.value_or(0) != 0) throw MqttRefusal(login_answer_.value_or(0));
  if (parting_reason_ != 0) {
    throw Lost(fmt::format("it ended the connection ({})",
                           Phrase(mosquitto_reason_string(parting_reason_))));
  }
  if (code == MOSQ_ERR_SUCCESS || code == MOSQ_ERR_CONN_PENDING) return;
  if (code == MOSQ_ERR_KEEPALIVE) throw Lost("it has stopped answering");
  const bool is_closed =
      code == MOSQ_ERR_CONN_LOST || code == MOSQ_ERR_NO_CONN || code == MOSQ_ERR_ERRNO;
  if (!is_closed) throw Lost(Phrase(mosquitto_strerror(code)));
  if (socket_error_ != 0 && socket_error_ != ECONNRESET && socket_error_ != EPIPE) {
    throw Lost(Phrase(std::generic_category().message(socket_error_)));
  }
  if (!login_answer_) throw MqttHangUp();
  throw Lost("it closed the connection");
}

void MqttConnection::Turn(std::chrono::milliseconds longest,
                          const std::function<void(const MqttMessage&)>& on_message) {
  mosquitto* const client = client_.get();
  pollfd socket{mosquitto_socket(client), POLLIN | POLLRDHUP, 0};
  if (socket.fd < 0) Check(MOSQ_ERR_NO_CONN);
  if (mosquitto_want_write(client)) socket.events |= POLLOUT;
  // One TLS record may hold several packets, which the socket then knows nothing of.
  const auto* const tls = static_cast<const SSL*>(mosquitto_ssl_get(client));
  const bool is_buffered = tls != nullptr && SSL_pending(tls) > 0;
  poll(&socket, 1, is_buffered ? 0 : static_cast<int>(longest.count()));
  if ((socket.revents & POLLERR) != 0) {
    socklen_t size = sizeof socket_error_;
    getsockopt(socket.fd, SOL_SOCKET, SO_ERROR, &socket_error_, &size);
  }
  errno = 0;
  if (socket.revents != 0 || is_buffered) {
    // Reading also drives a TLS handshake, so it is tried whatever the socket is ready for.
    on_message_ = &on_message;
    const int code = mosquitto_loop_read(client, 1);
    on_message_ = nullptr;
    Check(code);
    if (!login_answer_ && (socket.revents & (POLLHUP | POLLRDHUP)) != 0 && IsDrained(socket.fd)) {
      Check(MOSQ_ERR_CONN_LOST);
    }
    if (mosquitto_want_write(client)) {
      Check(mosquitto_loop_write(client, 1));
    } else {
      // Brokers use Nagle's algorithm, so a delayed ACK would hold their next packet for 40 ms.
      const int on = 1;
      setsockopt(socket.fd, IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
    }
  }
  Check(mosquitto_loop_misc(client));
}

void MqttConnection::Subscribe(const MqttSubscription& subscription) {
  const int options =
      uses_version_5_ && subscription.keeps_retain_flag ? MQTT_SUB_OPT_RETAIN_AS_PUBLISHED : 0;
  int id = 0;
  Check(mosquitto_subscribe_v5(client_.get(), &id, subscription.filter.c_str(), subscription.qos,
                               options, nullptr));
  subscribing_[id] = subscription.filter;
}

void MqttConnection::Unsubscribe(const std::string& filter) {
  Check(mosquitto_unsubscribe(client_.get(), nullptr, filter.c_str()));
}

void MqttConnection::Publish(const std::string& topic, std::string_view payload) {
  int id = 0;
  const auto send = [&](size_t size) {
    if (size > MQTT_MAX_PAYLOAD) return static_cast<int>(MOSQ_ERR_OVERSIZE_PACKET);
    return mosquitto_publish(client_.get(), &id, topic.c_str(), static_cast<int>(size),
                             payload.data(), 1, true);
  };
  int code = send(payload.size());
  if (code == MOSQ_ERR_OVERSIZE_PACKET) {
    refusals_.Write(
        fmt::format("the broker takes no message of {} bytes, so {} is left empty; raise its "
                    "largest packet size",
                    payload.size(), Quoted(topic)));
    code = send(0);
  }
  Check(code);
  publishing_[id] = topic;
}

size_t MqttConnection::UnacknowledgedOn(const std::string& topic) const {
  return std::ranges::count_if(publishing_, [&](const auto& sent) { return sent.second == topic; });
}

void MqttConnection::Disconnect() { mosquitto_disconnect(client_.get()); }

}  // namespace treesolve
