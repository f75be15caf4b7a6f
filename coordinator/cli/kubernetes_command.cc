#include <fmt/core.h>

#include <map>
#include <string>
#include <vector>

#include "common/base/error.h"
#include "common/base/text.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/folder_arguments.h"
#include "coordinator/cli/setters.h"
#include "coordinator/fleet/kubernetes/delivery.h"
#include "coordinator/fleet/kubernetes/manifests.h"
#include "coordinator/fleet/kubernetes/objects.h"

namespace treesolve {
namespace {

Setter IntoPins(std::map<std::string, std::string>& pins) {
  return [&pins](const std::string& text) {
    std::vector<std::string> pairs;
    Into(pairs)(text);
    for (const std::string& pair : pairs) {
      // A node's name may hold the sign, but a host name cannot.
      const size_t sign = pair.rfind('=');
      if (sign == std::string::npos) throw BadInput(Quoted(pair) + " is not NODE=HOSTNAME");
      const std::string node = pair.substr(0, sign);
      if (!pins.emplace(node, pair.substr(sign + 1)).second) {
        throw BadInput(fmt::format("node {} is pinned twice", Quoted(node)));
      }
    }
  };
}

std::string NextSteps(const Manifests& manifests, const KubernetesOptions& options) {
  const std::string& space = options.namespace_name;
  std::string text =
      fmt::format("Wrote manifests for the coordinator and {}. With the image {} in the cluster:\n",
                  Counted(manifests.services.nodes.size(), "node"), Quoted(options.image));
  if (!space.empty())
    text += fmt::format("  kubectl create namespace {}  # unless it exists\n", space);
  text += fmt::format("  kubectl apply -k {}\n", ShellWord(options.out));
  if (!manifests.uploads.empty()) {
    text += fmt::format("  sh {}\n", ShellWord(options.out / kUploadScript));
  }
  text += fmt::format("  kubectl{} exec deploy/{} -- treesolve solve {}/{} --tls {}\n",
                      space.empty() ? "" : " -n " + space, manifests.services.coordinator.name,
                      kDataMount, kServiceNetworkFile, kTlsMount);
  for (const std::string& node : manifests.uploads) {
    text += fmt::format(
        "The equations of node {} are too large for a ConfigMap, so its pod waits for the "
        "upload.\n",
        Quoted(node));
  }
  return text + ListRenamed(manifests.services, kObjectPrefix);
}

}  // namespace

int KubernetesCommand(const Parser& parse) {
  std::filesystem::path path;
  KubernetesOptions options;
  const std::vector<Argument> arguments{
      Required({"NETWORK", "", "The network.yaml", Into(path)}),
      Required({"--out", "DIR", "The folder to write, for kubectl apply -k", Into(options.out)}),
      {"--image", "NAME", fmt::format("The containers' image (default {})", options.image),
       Into(options.image)},
      {"--namespace", "NAME", "The namespace to run in (default: kubectl's current one)",
       Into(options.namespace_name)},
      {"--pin", "NODE=HOSTNAME,...", "Run these nodes only on these machines",
       IntoPins(options.pins)},
      ForceArgument(options.force),
  };
  parse(arguments,
        {"treesolve kubernetes net/network.yaml --out site --image registry.example/treesolve:1",
         "treesolve kubernetes net/network.yaml --out site --namespace plant --pin north=edge-1"});

  const NetworkFile network = ReadNetworkFile(path, Addresses::kOptional);
  Print(NextSteps(WriteManifests(network, options), options));
  return 0;
}

}  // namespace treesolve
