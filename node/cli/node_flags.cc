#include "node/cli/node_flags.h"

#include <cmath>
#include <vector>

#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/daemon/command_line.h"
#include "common/io/number.h"
#include "node/memory/sizes.h"

namespace treesolve {
namespace {

constexpr const char* kAbout =
    "Serves one node's equations to the solves that treesolve runs. The daemon learns its place\n"
    "in the tree from each solve, and runs until SIGTERM or SIGINT. It reloads its files when "
    "they\n"
    "change, and at SIGHUP.";

constexpr const char* kExamples = R"(Examples:
  treesolve-node --listen 127.0.0.1:7401 --equations north.csv
  treesolve-node --listen 127.0.0.1:7402 --equations south.mtx --rhs south_b.mtx
  treesolve-node --listen 0.0.0.0:7400 --tls certs/north --allow gateway coordinator
  treesolve-node --listen 127.0.0.1:0      # only relays, on any free port
  treesolve-node --join gateway:7400 --tls certs/north --equations north.csv
  treesolve-node --config node.toml --health

A flag such as --log-level is also the variable TREESOLVE_NODE_LOG_LEVEL, and the line
log-level = "debug" in the file. The flag wins over the variable, and that over the file.

Once it is serving, it prints "listening on HOST:PORT", and "joining HOST:PORT" for each --join.
The log goes to standard error.
Exit codes: 0 stopped on request, or healthy; 1 failure; 2 bad input or usage.)";

double ParseMaxAge(const std::string& text) {
  const double seconds = ParseReal(text).value_or(0);
  if (seconds > 0 && std::isfinite(seconds)) return seconds;
  throw BadInput(Quoted(text) + " is not a number of seconds above 0");
}

void AddAncestor(const std::string& text, Joining& joining) {
  const Address address = ParseAddress(text);
  if (address.port == 0) throw BadInput(Quoted(text) + " has port 0, which cannot be dialled");
  // Each connection would replace the other.
  for (const Address& earlier : joining.ancestors) {
    if (CanonicalForm(earlier) == CanonicalForm(address)) return;
  }
  joining.ancestors.push_back(address);
}

std::string ParseName(const std::string& text) {
  if (!text.empty() && text.size() <= kMaxNameBytes && IsUtf8(text)) return text;
  throw BadInput(Quoted(text) + " cannot be the name of a node");
}

std::vector<DaemonFlag> FlagsOf(NodeFlags& node) {
  std::vector<DaemonFlag> flags = node.Flags();
  flags.push_back({"join", DaemonFlag::Kind::kList, "HOST:PORT",
                   "Dial its parent, and the ancestors that may adopt it",
                   [&node](const std::string& text) { AddAncestor(text, node.joining); }});
  flags.push_back({"name", DaemonFlag::Kind::kValue, "NAME",
                   "Its name in network.yaml, for --join; by default, its certificate's",
                   [&node](const std::string& text) { node.joining.name = ParseName(text); }});
  flags.push_back(
      PathFlag("equations", "FILE", "Its rows: CSV, or a Matrix Market matrix", node.equations));
  flags.push_back(
      PathFlag("rhs", "FILE", "The readings for Matrix Market, or for long-form CSV", node.rhs));
  flags.push_back(PathFlag("correlations", "FILE", "Between its rows: CSV of id,other,correlation",
                           node.correlations));
  flags.push_back(
      PathFlag("state", "DIR", "Keep pushed updates there, through restarts", node.state));
  flags.push_back({"max-age", DaemonFlag::Kind::kValue, "SECONDS",
                   "Drop a fed or pushed reading this long after it arrived",
                   [&node](const std::string& text) { node.max_age = ParseMaxAge(text); }});
  flags.push_back({"memory", DaemonFlag::Kind::kValue, "SIZE",
                   "What its solves may hold, such as 512M; by default, what is free",
                   [&node](const std::string& text) { node.memory = ParseMemorySize(text); }});
  for (DaemonFlag& flag : node.feeds.Flags()) flags.push_back(std::move(flag));
  return flags;
}

}  // namespace

std::optional<NodeFlags> ReadNodeFlags(int argc, const char* const* argv) {
  NodeFlags node;
  const std::vector<DaemonFlag> flags = FlagsOf(node);
  const auto given = ReadCommandLine({"treesolve-node", kAbout, kExamples}, flags, argc, argv);
  if (!given) return std::nullopt;
  // Such a daemon is one of many that a program starts. They all inherit its environment, where one
  // node's equations would become those of every relay.
  const bool is_child = given->contains(kExitWithStdinFlag);
  SetFlags(flags, *given, is_child ? "" : "TREESOLVE_NODE");
  if (!node.listen && node.joining.ancestors.empty()) {
    throw BadInput("--listen is required; see --help");
  }
  if (!node.listen && node.health) {
    throw BadInput("--health needs --listen, which for a node that joins may be on 127.0.0.1");
  }
  node.Check();
  node.feeds.Check();
  if (!node.rhs.empty() && node.equations.empty()) throw BadInput("--rhs requires --equations");
  if (!node.correlations.empty() && node.equations.empty()) {
    throw BadInput("--correlations requires --equations");
  }
  return node;
}

}  // namespace treesolve
