#include <fmt/core.h>

#include "common/base/text.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/folder_arguments.h"
#include "coordinator/cli/setters.h"
#include "coordinator/fleet/certs/certs_folder.h"
#include "coordinator/topology/network_file.h"

namespace treesolve {

int CertsCommand(const Parser& parse) {
  std::filesystem::path path;
  CertsOptions options;
  const std::vector<Argument> arguments{
      Required({"NETWORK", "", "The network.yaml", Into(path)}),
      Required({"--out", "DIR", "The folder to write; an authority already there is kept",
                Into(options.out)}),
      {"--days", "N", fmt::format("How long the certificates last (default {})", options.days),
       Into(options.days)},
      ForceArgument(options.force),
  };
  parse(arguments, {"treesolve certs net/network.yaml --out certs",
                    "treesolve solve net/network.yaml --local --tls certs"});

  const Tree tree = ReadNetworkFile(path, Addresses::kOptional).tree;
  const bool is_new = WriteCertsFolder(tree, options);
  std::string text = fmt::format(
      "Wrote certificates for the coordinator and {}, from {} authority.\n"
      "Give each party its own folder, and keep {} to yourself:\n"
      "  treesolve-node --listen HOST:PORT --tls {}\n"
      "  treesolve solve {} --tls {}\n",
      Counted(tree.size(), "node"), is_new ? "a new" : "the folder's",
      Printable((options.out / kAuthorityKeyFile).string()),
      ShellWord(options.out / FolderNameOf(tree[0].name)), ShellWord(path),
      ShellWord(options.out / kCoordinatorName));
  for (const TreeNode& node : tree) {
    const std::string folder = FolderNameOf(node.name);
    if (folder == node.name) continue;
    text += fmt::format("The folder of node {} is {}.\n", Quoted(node.name), folder);
  }
  Print(text);
  return 0;
}

}  // namespace treesolve
