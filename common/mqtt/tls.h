#pragma once

#include <memory>
#include <string>

#include "common/mqtt/flags.h"

struct ssl_ctx_st;

namespace treesolve {

// TLS to one broker, for one connection at a time. libmosquitto is given the broker's IP address,
// so that it never waits for a name server. It is therefore this that asks for the broker by name,
// and checks the name in its certificate.
class MqttTls {
 public:
  // Throws bad input if a file cannot be used.
  MqttTls(const MqttFlags& flags, std::string host);

  ssl_ctx_st* context() const { return context_.get(); }
  // Why the last handshake failed, if TLS knows. It then forgets that.
  std::string TakeFault();

 private:
  struct Callbacks;

  const std::string host_;
  bool is_ip_address_ = false;
  std::string fault_;
  std::shared_ptr<ssl_ctx_st> context_;
};

}  // namespace treesolve
