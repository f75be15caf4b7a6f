// treesolve-node: turns flags into a NodeServer, and runs it until it is told to stop.

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <chrono>
#include <cstdio>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/address.h"
#include "common/error.h"
#include "common/io/equations_file.h"
#include "common/logging.h"
#include "common/text.h"
#include "common/version.h"
#include "node/service/lifetime.h"
#include "node/service/server.h"

namespace treesolve {
namespace {

constexpr std::chrono::seconds kStopLimit{3};

constexpr const char* kAbout =
    "Serves one node's equations to the solves that treesolve runs. The daemon learns its place\n"
    "in the tree from each solve, and runs until SIGTERM or SIGINT.";

constexpr const char* kExamples = R"(Examples:
  treesolve-node --listen 127.0.0.1:7401 --equations north.csv
  treesolve-node --listen 127.0.0.1:7402 --equations south.mtx --rhs south_b.mtx
  treesolve-node --listen 0.0.0.0:7400 --tls certs/north --allow gateway coordinator
  treesolve-node --listen 127.0.0.1:0      # only relays, on any free port

Once it is serving, it prints "listening on HOST:PORT". The log goes to standard error.
Exit codes: 0 stopped on request, 1 failure, 2 bad input or usage.)";

struct Flags {
  std::string listen;
  std::string equations;
  std::string rhs;
  std::string tls;
  bool insecure = false;
  std::vector<std::string> allowed;
  LogLevel log_level = LogLevel::kInfo;
  bool exit_with_stdin = false;
};

// Returns nothing where it has printed the help or the version.
std::optional<Flags> ParseFlags(int argc, char** argv) {
  const std::map<std::string, LogLevel> levels = {{"debug", LogLevel::kDebug},
                                                  {"info", LogLevel::kInfo},
                                                  {"warning", LogLevel::kWarning},
                                                  {"error", LogLevel::kError}};
  const CLI::Validator not_empty(
      [](const std::string& text) { return text.empty() ? "the file name is empty" : ""; }, "");
  Flags flags;
  std::string level = "info";
  CLI::App app(kAbout, "treesolve-node");
  app.footer(kExamples);
  app.set_version_flag("--version", fmt::format("treesolve-node {}", Version()),
                       "Print the version and exit");
  app.add_option("--listen", flags.listen, "Where to serve; port 0 picks a free one")
      ->type_name("HOST:PORT")
      ->required();
  CLI::Option* const equations =
      app.add_option("--equations", flags.equations, "Its rows: CSV, or a Matrix Market matrix")
          ->type_name("FILE")
          ->check(not_empty);
  app.add_option("--rhs", flags.rhs, "The right-hand side of a Matrix Market matrix")
      ->type_name("FILE")
      ->check(not_empty)
      ->needs(equations);
  CLI::Option* const tls =
      app.add_option("--tls", flags.tls,
                     "Use mutual TLS, with this node's folder from treesolve certs")
          ->type_name("DIR")
          ->check(not_empty);
  app.add_flag("--insecure", flags.insecure, "Allow plaintext beyond loopback");
  app.add_option("--allow", flags.allowed, "Admit only callers whose certificates bear these names")
      ->type_name("NAME")
      ->needs(tls);
  app.add_option("--log-level", level, "debug, info (the default), warning or error")
      ->type_name("LEVEL")
      ->check(CLI::IsMember(levels).description(""));
  app.add_flag("--exit-with-stdin", flags.exit_with_stdin,
               "Also stop when standard input ends, as when a parent process dies");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw BadInput(fmt::format("{}; see treesolve-node --help", Printable(error.what())));
  }
  flags.log_level = levels.at(level);
  return flags;
}

Equations Load(const Flags& flags) {
  if (flags.equations.empty()) return {};
  std::optional<ExitOnHangUp> watch;
  if (flags.exit_with_stdin) watch.emplace();
  return ReadEquations(flags.equations, flags.rhs);
}

void Serve(const Flags& flags) {
  StartLogging(LogStyle::kDaemon, flags.log_level);
  const Address listen = ParseAddress(flags.listen);
  const ServerOptions options{ReadSecurity(flags.tls, flags.insecure), flags.allowed};
  options.security.CheckMayListen(listen);
  const auto equations = std::make_shared<const Equations>(Load(flags));

  const StopRequest stop(flags.exit_with_stdin);
  std::optional<NodeServer> server(std::in_place, listen, equations, options);
  Log(LogLevel::kInfo, fmt::format("treesolve-node {} holds {} rows over {} unknowns", Version(),
                                   equations->rows(), equations->unknowns.size()));
  std::printf("listening on %s\n", ToString(server->address()).c_str());
  std::fflush(stdout);

  Log(LogLevel::kInfo, fmt::format("stopping on {}", stop.Await()));
  ExitAfter(kStopLimit);
  server.reset();
  Log(LogLevel::kInfo, "stopped");
}

}  // namespace
}  // namespace treesolve

int main(int argc, char** argv) {
  treesolve::ExitOnStopSignal();
  try {
    if (const auto flags = treesolve::ParseFlags(argc, argv)) treesolve::Serve(*flags);
    return 0;
  } catch (const treesolve::Error& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return error.exit_code();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
  }
}
