#include "common/mqtt/flags.h"

#include <fmt/core.h>

#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/text_file.h"

namespace treesolve {
namespace {

constexpr int kPlainPort = 1883;
constexpr int kTlsPort = 8883;
constexpr size_t kMaxLoginBytes = 65535;

DaemonFlag TextFlag(std::string name, std::string value_name, std::string help, std::string& text) {
  return {std::move(name), DaemonFlag::Kind::kValue, std::move(value_name), std::move(help),
          [&text](const std::string& value) { text = value; }};
}

}  // namespace

MqttUrl ParseMqttUrl(std::string_view text) {
  if (text.find_first_of("@?") != std::string_view::npos) {
    throw BadInput(
        "the URL must hold no user, password or query; use --mqtt-user and --mqtt-password-file");
  }
  const auto bad = [&](std::string_view cause) {
    return BadInput(
        fmt::format("the URL {} {}; write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS",
                    Quoted(text), cause));
  };
  const std::string lower = AsciiLowercase(TrimSpaces(text));
  MqttUrl url;
  url.uses_tls = lower.starts_with("mqtts://");
  if (!url.uses_tls && !lower.starts_with("mqtt://")) throw bad("is not one of MQTT");
  std::string place = lower.substr(lower.find('/') + 2);
  if (place.ends_with('/')) place.pop_back();
  if (place.find('/') != std::string::npos) throw bad("has a path");
  if (place.find(':') == std::string::npos || place.ends_with(']')) {
    place += fmt::format(":{}", url.uses_tls ? kTlsPort : kPlainPort);
  }
  try {
    url.address = ParseAddress(place);
  } catch (const Error&) {
    throw bad("has no valid host and port");
  }
  if (url.address.port == 0) throw bad("has the port 0");
  return url;
}

std::string ToString(const MqttUrl& url) {
  return (url.uses_tls ? "mqtts://" : "mqtt://") + ToString(url.address);
}

std::vector<DaemonFlag> MqttFlags::Flags(const std::string& purpose) {
  return {
      {"mqtt", DaemonFlag::Kind::kValue, "URL", purpose,
       [this](const std::string& text) { url = ParseMqttUrl(text); }},
      TextFlag("mqtt-user", "NAME", "Log in to the broker as this user", user),
      PathFlag("mqtt-password-file", "FILE", "It holds that user's password", password_file),
      TextFlag(kMqttPasswordFlag, "TEXT", "The password itself, best set by variable or --config",
               password),
      PathFlag("mqtt-ca", "FILE", "For mqtts, trust these authorities and not the system's", ca),
      PathFlag("mqtt-cert", "FILE", "For mqtts, a certificate to show to the broker", cert),
      PathFlag("mqtt-key", "FILE", "That certificate's key", key),
  };
}

void MqttFlags::Check() const {
  const auto require = [](const std::string& value, const char* flag, bool holds,
                          const char* needed) {
    if (!value.empty() && !holds) throw BadInput(fmt::format("{} requires {}", flag, needed));
  };
  const bool uses_tls = url && url->uses_tls;
  require(user, "--mqtt-user", url.has_value(), "--mqtt");
  require(password_file, "--mqtt-password-file", url.has_value(), "--mqtt");
  require(password, "an MQTT password", url.has_value(), "--mqtt");
  require(password_file, "--mqtt-password-file", !user.empty(), "--mqtt-user");
  require(password, "an MQTT password", !user.empty(), "--mqtt-user");
  require(ca, "--mqtt-ca", uses_tls, "--mqtt mqtts://HOST:PORT");
  require(cert, "--mqtt-cert", uses_tls, "--mqtt mqtts://HOST:PORT");
  require(key, "--mqtt-key", uses_tls, "--mqtt mqtts://HOST:PORT");
  require(cert, "--mqtt-cert", !key.empty(), "--mqtt-key");
  require(key, "--mqtt-key", !cert.empty(), "--mqtt-cert");
  if (user.size() > kMaxLoginBytes || Printable(user) != user) {
    throw BadInput(fmt::format("--mqtt-user: {} is not a name that MQTT allows", Quoted(user)));
  }
}

std::string MqttFlags::ReadPassword() const {
  if (password_file.empty()) return password;
  TextFile file(password_file);
  std::string found;
  // Blanks may be part of a password, so only the line ends are dropped.
  for (std::string_view line; file.NextLine(line);) {
    if (TrimBlanks(line).empty()) continue;
    if (!found.empty())
      throw file.Bad("there is a second line; the file must hold the password alone");
    if (line.size() > kMaxLoginBytes || line.find('\0') != std::string_view::npos) {
      throw file.Bad("this is too long for a password, or is not text");
    }
    found = line;
  }
  if (found.empty()) throw BadInput(file.name() + ": it holds no password");
  return found;
}

}  // namespace treesolve
