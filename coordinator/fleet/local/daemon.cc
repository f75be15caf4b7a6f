#include "coordinator/fleet/local/daemon.h"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <sstream>
#include <utility>
#include <vector>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/io/warning.h"
#include "coordinator/model/names.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds kTimeToStop(3);
constexpr std::chrono::seconds kSlowStart(20);
constexpr std::chrono::milliseconds kPollPeriod(20);

std::vector<std::string> DaemonArguments(const std::string& address, const NodeFiles& files,
                                         const SecurityFlags& security,
                                         const std::vector<std::string>& more) {
  std::vector<std::string> arguments{"--listen", address, "--log-level", "warning",
                                     "--exit-with-stdin"};
  if (!files.equations.empty()) arguments.insert(arguments.end(), {"--equations", files.equations});
  if (!files.rhs.empty()) arguments.insert(arguments.end(), {"--rhs", files.rhs});
  if (!files.correlations.empty()) {
    arguments.insert(arguments.end(), {"--correlations", files.correlations});
  }
  if (!security.tls.empty()) arguments.insert(arguments.end(), {"--tls", security.tls});
  if (security.insecure) arguments.emplace_back("--insecure");
  arguments.insert(arguments.end(), more.begin(), more.end());
  return arguments;
}

}  // namespace

fs::path FindDaemonProgram() {
  std::error_code ignored;
  std::vector<fs::path> folders{fs::read_symlink("/proc/self/exe", ignored).parent_path()};
  const char* path = std::getenv("PATH");
  std::istringstream entries(path == nullptr ? "" : path);
  for (std::string entry; std::getline(entries, entry, ':');) folders.emplace_back(entry);

  for (const fs::path& folder : folders) {
    if (folder.empty()) continue;
    fs::path program = folder / "treesolve-node";
    if (fs::is_regular_file(program, ignored) && access(program.c_str(), X_OK) == 0) return program;
  }
  throw Failure("cannot find treesolve-node; put it beside treesolve or on PATH");
}

Daemon::Daemon(const fs::path& program, std::string name, const std::string& address,
               const NodeFiles& files, const SecurityFlags& security,
               const std::vector<std::string>& more_flags)
    : name_(std::move(name)),
      process_(program, DaemonArguments(address, files, security, more_flags)) {
  std::promise<Greeting> greeting;
  greeting_ = greeting.get_future();
  reader_ = std::jthread(&Daemon::ReadOutput, this, std::move(greeting));
}

Daemon::~Daemon() {
  AskToStop();
  process_.Finish(*stop_deadline_);
}

std::string Daemon::AwaitAddress(const std::function<bool()>& interrupted) {
  auto remark_at = Clock::now() + kSlowStart;
  while (greeting_.wait_for(kPollPeriod) != std::future_status::ready) {
    if (interrupted && interrupted()) {
      throw Error(ErrorKind::kInterrupted,
                  fmt::format("stopped while node {} was starting", Quoted(name_)), {name_});
    }
    if (Clock::now() > remark_at) {
      Log(LogLevel::kInfo, fmt::format("still waiting for node {} to start", Quoted(name_)));
      remark_at = Clock::time_point::max();
    }
  }
  const Greeting greeting = greeting_.get();
  if (greeting.address) return *greeting.address;

  const ExitStatus status = process_.Finish(Clock::now() + kTimeToStop);
  const std::string cause = greeting.errors.empty()
                                ? fmt::format("its daemon {} before it served", Describe(status))
                                : greeting.errors;
  throw Error(status.code == 2 ? ErrorKind::kBadInput : ErrorKind::kFailure,
              fmt::format("node {}: {}", Quoted(name_), cause), {name_});
}

void Daemon::AskToStop() {
  if (stop_deadline_) return;
  stop_deadline_ = Clock::now() + kTimeToStop;
  // One that has not begun to serve has nothing to finish, and may be deep in a long file.
  const bool starting = greeting_.valid();
  process_.Signal(starting ? SIGKILL : SIGTERM);
  process_.Signal(SIGCONT);
}

void Daemon::ReadOutput(std::promise<Greeting> greeting) {
  greeting.set_value(ReadGreeting());
  while (const auto line = process_.ReadLine()) Relay(*line);
}

Daemon::Greeting Daemon::ReadGreeting() {
  Greeting greeting;
  std::vector<std::string> errors;
  while (const auto line = process_.ReadLine()) {
    if (const auto address = ListeningAddress(*line)) {
      greeting.address = *address;
      for (const std::string& error : errors) Relay(error);
      break;
    }
    const auto [level, message] = ParseDaemonLine(*line);
    if (level == LogLevel::kError) {
      greeting.errors += (errors.empty() ? "" : "; ") + Printable(message);
      errors.push_back(*line);
    } else {
      Relay(*line);
    }
  }
  return greeting;
}

void Daemon::Relay(std::string_view line) const {
  const auto [level, message] = ParseDaemonLine(line);
  const std::string text = FromNode(name_, message);
  IsFirstMention(text);  // So that a result which has it too does not print it again.
  Log(level, text);
}

std::optional<std::string_view> ListeningAddress(std::string_view line) {
  constexpr std::string_view kPrefix = "listening on ";
  if (!line.starts_with(kPrefix)) return std::nullopt;
  return line.substr(kPrefix.size());
}

DaemonLine ParseDaemonLine(std::string_view line) {
  constexpr std::array<std::pair<std::string_view, LogLevel>, 4> kLevels{{
      {"debug: ", LogLevel::kDebug},
      {"info: ", LogLevel::kInfo},
      {"warning: ", LogLevel::kWarning},
      {"error: ", LogLevel::kError},
  }};
  std::string_view rest = line;
  const bool timed = !line.empty() && line.front() >= '0' && line.front() <= '9';
  if (timed) rest.remove_prefix(rest.find(' ') + 1);
  for (const auto& [prefix, level] : kLevels) {
    if (rest.starts_with(prefix)) return {level, rest.substr(prefix.size())};
  }
  return {LogLevel::kError, line};
}

}  // namespace treesolve
