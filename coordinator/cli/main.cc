#include <csignal>
#include <exception>
#include <new>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/transport/grpc/library_logs.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/parser.h"

int main(int argc, char** argv) {
  using namespace treesolve;
  ReserveStandardStreams();
  StartLogging(LogStyle::kCommand, LogLevel::kInfo);
  CaptureAbseilLog();
  // A closed pipe is an error to report, and a daemon's exit status is ours to collect.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGCHLD, SIG_DFL);

  try {
    const std::vector<Command> commands{
        {"demo", "Start daemons on an example, and watch them solve it", DemoCommand},
        {"example", "Write a ready-to-run network of generated equations", ExampleCommand},
        {"split", "Deal the rows of a table or a matrix to a tree of nodes", SplitCommand},
        {"tree", "Check a network file and show its nodes, without calling them", TreeCommand},
        {"certs", "Make the certificates that protect a network's links", CertsCommand},
        {"compose", "Turn a network into a Docker Compose project, with a container for each node",
         ComposeCommand},
        {"kubernetes", "Turn a network into Kubernetes manifests, with a pod for each node",
         KubernetesCommand},
        {"up", "Run a network's daemons on this machine until interrupted", UpCommand},
        {"status", "Show each node's health, version, rows and latency", StatusCommand},
        {"solve", "Solve the equations that a network's nodes hold", SolveCommand},
        {"analyze", "Find how fast the Kaczmarz method converges on a network, and its best omega",
         AnalyzeCommand},
        {"push", "Set readings on a running node, or add and remove its rows", PushCommand},
        {"serve", "Keep solving, for a live page, MQTT, Prometheus and gRPC clients", ServeCommand},
    };
    return RunCommandLine(commands, {argv + 1, argv + argc});
  } catch (const Error& error) {
    Log(LogLevel::kError, error.what());
    return error.exit_code();
  } catch (const std::bad_alloc&) {
    Log(LogLevel::kError, "out of memory");
  } catch (const std::exception& error) {
    Log(LogLevel::kError, Printable(error.what()));
  }
  return 1;
}
