#include <fmt/core.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/base/version.h"
#include "common/daemon/certificate_metric.h"
#include "common/daemon/daemon_flags.h"
#include "common/daemon/heap.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/file_outlet.h"
#include "coordinator/cli/interruption.h"
#include "coordinator/cli/mqtt_arguments.h"
#include "coordinator/cli/network_arguments.h"
#include "coordinator/cli/result_files.h"
#include "coordinator/cli/security_arguments.h"
#include "coordinator/cli/served_network.h"
#include "coordinator/cli/setters.h"
#include "coordinator/cli/solve_arguments.h"
#include "coordinator/cli/web_arguments.h"
#include "coordinator/outlets/result_metrics.h"
#include "coordinator/serve/coordinator_server.h"
#include "coordinator/serve/standing_watch.h"

namespace treesolve {
namespace {

constexpr std::chrono::milliseconds kStopPeriod{50};

std::atomic<bool> reload_requested = false;

void ReloadOnHangUp() {
  struct sigaction action {};
  action.sa_handler = [](int) { reload_requested = true; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGHUP, &action, nullptr);
}

// Outlets show each unknown's state and error, wherever the method knows them.
SolveOptions WithEstimates(SolveOptions options) {
  options.estimates = MayFactor(options);
  return options;
}

// The server's own files ask nothing of its callers, whose method may not give them.
SolveOptions WithoutFiles(SolveOptions options) {
  options.estimates = false;
  options.residuals = false;
  return options;
}

struct ServeArguments {
  NetworkArguments target;
  DaemonFlags daemon;
  WebArguments web;
  MqttArguments mqtt;
  SolveArguments solve;
  ResultFiles files{solve};
  bool watch = false;
  bool exports_estimates = false;

  std::vector<Argument> Arguments() {
    std::vector<Argument> own;
    for (const DaemonFlag& flag : daemon.Flags()) {
      if (flag.kind != DaemonFlag::Kind::kValue) continue;
      own.push_back({"--" + flag.name, flag.value_name, flag.help, flag.set});
    }
    own.push_back({"--metrics-estimates", "", "Put every estimate among the metrics too",
                   Into(exports_estimates)});
    own.push_back({"--allow", "A,B", "Admit only callers whose certificates bear these names",
                   Into(daemon.allowed)});
    own.push_back(
        {"--watch", "", "Watch the network from the start, as an outlet has it do", Into(watch)});
    return Joined({target.Arguments(), own, web.Arguments(), mqtt.Arguments(), files.Arguments(),
                   solve.Arguments()});
  }

  bool has_outlet() const {
    return web.is_wanted() || mqtt.is_wanted() || files.are_wanted() || exports_estimates;
  }

  // Whether the server keeps a watch of its own.
  bool watches() const { return watch || has_outlet() || !daemon.listen; }

  // Throws bad input.
  void Check() {
    daemon.tls = target.security.tls;
    if (exports_estimates && !daemon.metrics) {
      throw BadInput("--metrics-estimates requires --metrics");
    }
    web.Check();
    mqtt.Check();
    if (daemon.listen) return daemon.Check();
    if (!daemon.allowed.empty()) throw BadInput("--allow requires --listen");
    if (!has_outlet() && !daemon.metrics) {
      throw BadInput("--listen is required, unless there is --http or --mqtt; see --help");
    }
  }

  std::vector<std::unique_ptr<Outlet>> StartOutlets(const Board& board,
                                                    const Metrics& metrics) const {
    std::vector<std::unique_ptr<Outlet>> outlets;
    if (web.is_wanted()) outlets.push_back(web.Start(board));
    if (mqtt.is_wanted()) outlets.push_back(mqtt.Start(board, metrics));
    if (files.are_wanted()) {
      outlets.push_back(std::make_unique<FileOutlet>(files, target.path.string(), board));
    }
    return outlets;
  }
};

}  // namespace

int ServeCommand(const Parser& parse) {
  ServeArguments arguments;
  parse(arguments.Arguments(),
        {"treesolve serve net/network.yaml --local --http 127.0.0.1:8080",
         "treesolve serve network.yaml --mqtt mqtt://broker:1883 --robust reject --settle 0.5",
         "treesolve serve network.yaml --listen 0.0.0.0:7399 --tls certs/coordinator"});

  UseOneHeap();
  arguments.Check();
  const DaemonFlags& daemon = arguments.daemon;
  StartLogging(daemon.log_style, daemon.log_level);
  const SolveOptions defaults = arguments.solve.Read();
  const ServerOptions options{CoordinatorSecurity(arguments.target.security), daemon.allowed};
  if (daemon.listen) options.security.CheckMayListen(*daemon.listen);
  NetworkFile file = arguments.target.Read();
  arguments.files.Check(arguments.target.Files(file));

  const Interruption interruption;
  ReloadOnHangUp();
  ServedNetwork network(arguments.target, std::move(file));
  Board board(*network.tree().Get());
  const ResultCounters counters(options.metrics);
  ExportCertificateLife(options, "treesolve_certificate_seconds_left");
  ExportFindings(board, options.metrics);
  if (arguments.exports_estimates) ExportEstimates(board, options.metrics);

  std::optional<StandingWatch> watch;
  if (arguments.watches()) {
    watch.emplace(network.tree(), WithEstimates(defaults), options.security, board,
                  [&](const Summary& summary) { counters.Record(summary); });
  }
  std::optional<CoordinatorServer> server;
  if (daemon.listen) {
    const auto record = [&](const Summary& summary) {
      counters.Record(summary);
      if (!arguments.watches() && daemon.metrics) board.PostResult(*network.tree().Get(), summary);
    };
    server.emplace(*daemon.listen, Serving{network.tree(), WithoutFiles(defaults), record},
                   options);
  }
  std::optional<MetricsExposer> exposer;
  if (daemon.metrics) {
    exposer.emplace(*daemon.metrics, options.metrics);
    Print(fmt::format("metrics on {}\n", ToString(exposer->address())));
  }
  const auto outlets = arguments.StartOutlets(board, options.metrics);
  Log(LogLevel::kInfo, fmt::format("treesolve {} coordinates {}", Version(),
                                   Counted(network.tree().Get()->size(), "node")));
  if (server) Print(fmt::format("listening on {}\n", ToString(server->address())));
  while (!Interruption::Requested()) {
    if (reload_requested.exchange(false)) network.Reload();
    std::this_thread::sleep_for(kStopPeriod);
  }
  Log(LogLevel::kInfo, "stopping");
  return 0;
}

}  // namespace treesolve
