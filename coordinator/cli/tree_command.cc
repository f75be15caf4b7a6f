#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/setters.h"
#include "coordinator/topology/network_file.h"
#include "coordinator/views/json.h"
#include "coordinator/views/terminal.h"

namespace treesolve {

int TreeCommand(const Parser& parse) {
  std::filesystem::path path;
  bool json = false;
  parse({Required({"NETWORK", "", "The network.yaml", Into(path)}),
         {"--json", "", "Print one JSON object instead of the table", Into(json)}},
        {"treesolve tree net/network.yaml"});

  const NetworkFile network = ReadNetworkFile(path, Addresses::kOptional);
  Print(json ? NetworkJson(network) : NetworkText(network));
  return 0;
}

}  // namespace treesolve
