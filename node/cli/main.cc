// treesolve-node: turns flags into a NodeServer, and runs it until it is told to stop.

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/base/version.h"
#include "common/daemon/certificate_metric.h"
#include "common/daemon/health_check.h"
#include "common/daemon/heap.h"
#include "common/daemon/lifetime.h"
#include "common/daemon/metrics.h"
#include "common/daemon/service_manager.h"
#include "common/io/descriptor.h"
#include "common/io/equations_file.h"
#include "common/transport/grpc/library_logs.h"
#include "common/transport/tls/certificate.h"
#include "node/cli/node_flags.h"
#include "node/feeds/reloader.h"
#include "node/service/counted_heap.h"
#include "node/service/server.h"

namespace treesolve {
namespace {

constexpr std::chrono::seconds kStopLimit{3};

std::shared_ptr<EquationStore> Load(const NodeFlags& flags) {
  std::function<Equations()> read;
  std::optional<ExitOnHangUp> watch;
  if (!flags.equations.empty()) {
    read = [&] { return ReadEquations(flags.equations, flags.rhs, flags.correlations); };
    if (flags.exit_with_stdin) watch.emplace();
  }
  const Expiry expiry{.max_age = flags.max_age};
  if (!flags.state.empty()) return std::make_shared<EquationStore>(read, flags.state, expiry);
  return std::make_shared<EquationStore>(read ? read() : Equations(), expiry);
}

// Checks the addresses, and finds the name.
Joining JoiningOf(const NodeFlags& flags, const Security& security) {
  Joining joining = flags.joining;
  for (const Address& ancestor : joining.ancestors) security.CheckMayJoin(ancestor);
  if (joining.ancestors.empty() || !joining.name.empty()) return joining;
  std::vector<std::string> names;
  if (security.tls) names = NamesIn(security.tls->Current()->chain);
  if (names.empty() || std::ranges::count(names, names.front()) != std::ssize(names)) {
    throw BadInput("--join requires --name, unless its certificate has just one name");
  }
  joining.name = names.front();
  return joining;
}

void Serve(const NodeFlags& flags, const Security& security) {
  const ServerOptions options{security, flags.allowed};
  const Joining joining = JoiningOf(flags, security);
  RaiseOpenFileLimit();
  LogRefusedHandshakes();
  ExportCertificateLife(options, "treesolve_node_certificate_seconds_left");
  std::optional<Reloader> reloader;
  if (!flags.equations.empty()) reloader.emplace(flags.equations, flags.rhs, flags.correlations);
  const std::shared_ptr<EquationStore> store = Load(flags);

  const StopRequest stop(flags.exit_with_stdin);
  std::optional<Feeds> feeds(std::in_place, flags.feeds, flags.max_age, store, options.metrics);
  std::optional<NodeServer> server(std::in_place, flags.listen, store, options, flags.memory,
                                   joining);
  if (reloader) reloader->Start(store);
  std::optional<MetricsExposer> exposer;
  if (flags.metrics) {
    exposer.emplace(*flags.metrics, options.metrics);
    std::printf("metrics on %s\n", ToString(exposer->address()).c_str());
  }
  Log(LogLevel::kInfo, fmt::format("treesolve-node {} holds {} over {}", Version(),
                                   Counted(store->Latest()->rows(), "row"),
                                   Counted(store->Latest()->unknowns.size(), "unknown")));
  if (flags.listen) std::printf("listening on %s\n", ToString(server->address()).c_str());
  for (const Address& ancestor : joining.ancestors) {
    std::printf("joining %s\n", ToString(ancestor).c_str());
  }
  std::fflush(stdout);

  const auto reload = [&] {
    reloader ? reloader->Force() : Log(LogLevel::kInfo, "SIGHUP: there is no file to reload");
  };
  Watchdog watchdog([&](std::function<void()> answer) { server->Probe(std::move(answer)); });
  NotifyReady();
  Log(LogLevel::kInfo, fmt::format("stopping on {}", stop.Await(reload, watchdog)));
  NotifyStopping();
  ExitAfter(kStopLimit);
  feeds.reset();
  store->Flush();  // The limit may pass before the solves have ended.
  server.reset();
  Log(LogLevel::kInfo, "stopped");
}

void Run(const NodeFlags& flags) {
  UseOneHeap();
  // A check that is cut short must not pass.
  if (!flags.health) ExitOnStopSignal();
  StartLogging(flags.log_style, flags.log_level);
  const Security security = ReadSecurity(flags.tls, flags.insecure);
  if (flags.listen) security.CheckMayListen(*flags.listen);
  if (!flags.health) return Serve(flags, security);
  CheckOwnHealth(flags.listen.value(), security);
  std::puts("serving");
}

}  // namespace
}  // namespace treesolve

int main(int argc, char** argv) {
  treesolve::StartLogging(treesolve::LogStyle::kCommand, treesolve::LogLevel::kInfo);
  treesolve::CaptureAbseilLog();
  try {
    if (const auto flags = treesolve::ReadNodeFlags(argc, argv)) treesolve::Run(*flags);
    return 0;
  } catch (const treesolve::Error& error) {
    treesolve::LogLastError(error.what());
    return error.exit_code();
  } catch (const std::exception& error) {
    treesolve::LogLastError(error.what());
    return 1;
  }
}
