#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/address.h"
#include "common/daemon/flags.h"

namespace treesolve {

struct MqttUrl {
  Address address;
  bool uses_tls = false;
};

// Reads mqtt://HOST[:PORT] or mqtts://HOST[:PORT]. Throws bad input, which never shows a password.
MqttUrl ParseMqttUrl(std::string_view text);
std::string ToString(const MqttUrl& url);

// It is meant for the environment or a file, since anyone can read a command line.
inline constexpr const char* kMqttPasswordFlag = "mqtt-password";

// Which broker to use, and how to log in to it.
struct MqttFlags {
  std::optional<MqttUrl> url;
  std::string user;
  std::string password;
  std::string password_file;
  std::string ca;  // Empty for the system's authorities.
  std::string cert;
  std::string key;

  // `purpose` is the help of --mqtt.
  std::vector<DaemonFlag> Flags(const std::string& purpose);
  // Throws bad input where they do not fit together.
  void Check() const;
  // From the file if there is one. Throws bad input.
  std::string ReadPassword() const;
};

}  // namespace treesolve
