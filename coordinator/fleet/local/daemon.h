#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <future>
#include <optional>
#include <string>
#include <string_view>
#include <thread>

#include "common/base/logging.h"
#include "coordinator/fleet/local/child_process.h"
#include "coordinator/topology/network_file.h"

namespace treesolve {

// The treesolve-node beside this program, or else the first on PATH. Throws a failure if none.
std::filesystem::path FindDaemonProgram();

// --tls and --insecure, as the user gave them.
struct SecurityFlags {
  std::filesystem::path tls;
  bool insecure = false;
};

// One treesolve-node on this machine. Its log is passed on to ours, under the node's name.
class Daemon {
 public:
  // Starts it, without waiting.
  Daemon(const std::filesystem::path& program, std::string name, const std::string& address,
         const NodeFiles& files, const SecurityFlags& security = {},
         const std::vector<std::string>& more_flags = {});
  // Stops it, by force if it has not gone a few seconds after it was asked to.
  ~Daemon();
  Daemon(const Daemon&) = delete;
  Daemon& operator=(const Daemon&) = delete;

  // Waits until it serves, and returns its address. If it ends instead, throws what it said, as bad
  // input where its files were at fault. Called once.
  std::string AwaitAddress(const std::function<bool()>& interrupted);

  // Does not wait, so that many can stop at once.
  void AskToStop();

  pid_t pid() const { return process_.pid(); }
  // Unset while it runs.
  std::optional<ExitStatus> Poll() { return process_.Poll(); }

 private:
  // What a daemon says before it serves or gives up.
  struct Greeting {
    std::optional<std::string> address;
    std::string errors;
  };

  void ReadOutput(std::promise<Greeting> greeting);
  Greeting ReadGreeting();
  void Relay(std::string_view line) const;

  const std::string name_;
  ChildProcess process_;
  std::optional<std::chrono::steady_clock::time_point> stop_deadline_;
  std::future<Greeting> greeting_;
  std::jthread reader_;
};

// The address in a daemon's "listening on HOST:PORT"; unset for any other line.
std::optional<std::string_view> ListeningAddress(std::string_view line);

// A line of a daemon's log, without its time.
struct DaemonLine {
  LogLevel level = LogLevel::kError;
  std::string_view message;
};

// Reads "[TIME ]LEVEL: MESSAGE". Any other line, such as a loader's complaint, is an error.
DaemonLine ParseDaemonLine(std::string_view line);

}  // namespace treesolve
