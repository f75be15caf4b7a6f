#include <fmt/core.h>

#include "common/base/text.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/folder_arguments.h"
#include "coordinator/cli/setters.h"
#include "coordinator/fleet/certs/certs_folder.h"
#include "coordinator/fleet/compose/project.h"

namespace treesolve {

int ComposeCommand(const Parser& parse) {
  std::filesystem::path path;
  ComposeOptions options;
  const std::vector<Argument> arguments{
      Required({"NETWORK", "", "The network.yaml", Into(path)}),
      Required({"--out", "DIR", "The folder to write", Into(options.out)}),
      {"--image", "NAME", fmt::format("The containers' image (default {})", options.image),
       Into(options.image)},
      ForceArgument(options.force),
  };
  parse(arguments, {"treesolve compose net/network.yaml --out project",
                    "treesolve compose net/network.yaml --out project --image treesolve:trial"});

  const NetworkFile network = ReadNetworkFile(path, Addresses::kOptional);
  const Services services = WriteComposeProject(network, options);
  const std::string text = fmt::format(
      "Wrote a Compose project for the coordinator and {}. With the image {} built:\n"
      "  cd {}\n"
      "  docker compose up -d\n"
      "  docker compose exec {} treesolve solve {}/{} --tls {}\n",
      Counted(network.tree.size(), "node"), Quoted(options.image), ShellWord(options.out),
      kCoordinatorName, kDataMount, kServiceNetworkFile, kTlsMount);
  Print(text + ListRenamed(services, ""));
  return 0;
}

}  // namespace treesolve
