#include "common/daemon/daemon_flags.h"

#include "common/base/choices.h"
#include "common/base/error.h"

namespace treesolve {
namespace {

LogLevel ParseLevel(const std::string& text) {
  using enum LogLevel;
  return Choose<LogLevel>(
      text, {{"debug", kDebug}, {"info", kInfo}, {"warning", kWarning}, {"error", kError}});
}

LogStyle ParseFormat(const std::string& text) {
  return Choose<LogStyle>(text, {{"text", LogStyle::kDaemon}, {"json", LogStyle::kJson}});
}

}  // namespace

std::vector<DaemonFlag> DaemonFlags::Flags() {
  using enum DaemonFlag::Kind;
  return {
      {"log-format", kValue, "FORMAT", "text (the default) or json",
       [this](const std::string& text) {
         log_style = ParseFormat(text);
         if (log_style == LogStyle::kJson) StartLogging(log_style, log_level);
       }},
      {"log-level", kValue, "LEVEL", "debug, info (the default), warning or error",
       [this](const std::string& text) { log_level = ParseLevel(text); }},
      {"listen", kValue, "HOST:PORT", "Where to serve; port 0 picks a free one",
       [this](const std::string& text) { listen = ParseAddress(text); }},
      PathFlag("tls", "DIR", "Use mutual TLS, with its own folder from treesolve certs", tls),
      SwitchFlag("insecure", "Allow plaintext beyond loopback", insecure),
      {"allow", kList, "NAME", "Admit only callers whose certificates bear these names",
       [this](const std::string& name) { allowed.push_back(name); }},
      {"metrics", kValue, "HOST:PORT", "Serve Prometheus metrics there, over plain HTTP",
       [this](const std::string& text) { metrics = ParseAddress(text); }},
      SwitchFlag(kExitWithStdinFlag, "Also stop when standard input ends, as when a parent dies",
                 exit_with_stdin),
      SwitchFlag("health", "Do not serve, but ask whether the daemon with these flags does",
                 health),
  };
}

void DaemonFlags::Check() const {
  if (!allowed.empty() && tls.empty()) throw BadInput("--allow requires --tls");
}

}  // namespace treesolve
