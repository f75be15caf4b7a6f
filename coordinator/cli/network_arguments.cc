#include "coordinator/cli/network_arguments.h"

#include <algorithm>
#include <utility>

#include "common/base/address.h"
#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/file_name.h"
#include "common/transport/grpc/dial.h"
#include "coordinator/cli/security_arguments.h"
#include "coordinator/cli/setters.h"

namespace treesolve {
namespace {

bool IsAllHere(const NetworkFile& network) {
  const auto is_here = [](const TreeNode& node) {
    return node.joins || IsLoopback(ParseAddress(node.address));
  };
  const auto has_equations = [](const NodeFiles& files) { return !files.equations.empty(); };
  return std::ranges::all_of(network.tree, is_here) &&
         std::ranges::any_of(network.files, has_equations);
}

}  // namespace

std::vector<Argument> NetworkArguments::Arguments() {
  return WithSecurityArguments(
      security,
      {
          Required(
              {"NETWORK", "", "The network.yaml, or one table of equations in CSV", Into(path)}),
          {"--local", "", "Start the daemons on this machine, for this command only", Into(local)},
      });
}

bool NetworkArguments::is_table() const {
  return NameEndsWith(path, ".csv") || NameEndsWith(path, ".tsv") || NameEndsWith(path, ".csv.gz");
}

NetworkFile NetworkArguments::Read() const {
  if (is_table()) {
    return {{{.name = Printable(path.stem().string()), .address = "", .parent = -1}}, {{path, {}}}};
  }
  if (HasMarketName(path)) {
    throw BadInput(Printable(path.string()) +
                   " is a matrix, not a network; make one with: treesolve split A.mtx b.mtx "
                   "--nodes 1 --out net");
  }
  return ReadNetworkFile(path, local ? Addresses::kOptional : Addresses::kRequired);
}

std::vector<std::filesystem::path> NetworkArguments::Files(const NetworkFile& network) const {
  std::vector<std::filesystem::path> all{path};
  for (const NodeFiles& files : network.files) {
    all.insert(all.end(), {files.equations, files.rhs, files.correlations});
  }
  return all;
}

Connection::Connection(NetworkFile network, const NetworkArguments& arguments,
                       const std::function<bool()>& interrupted)
    : tree_(network.tree), could_start_daemons_(!arguments.starts_daemons() && IsAllHere(network)) {
  Security security = CoordinatorSecurity(arguments.security);
  if (arguments.starts_daemons()) {
    tree_ =
        daemons_.emplace(std::move(network), Ports::kFree, interrupted, arguments.security).tree();
  }
  dialer_ = MakeGrpcDialer(std::move(security));
}

}  // namespace treesolve
