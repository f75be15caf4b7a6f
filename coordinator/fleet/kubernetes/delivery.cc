#include "coordinator/fleet/kubernetes/delivery.h"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <utility>

#include "common/io/checksum.h"
#include "common/io/file_name.h"
#include "common/io/gzip.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

constexpr const char* kUploadStem = "equations-";

constexpr const char* kScriptHead = R"sh(#!/bin/sh
# From treesolve kubernetes. Copies equations that are too large for a ConfigMap to their nodes'
# volumes. Run it after kubectl apply. Its arguments, such as --context, go to kubectl.
set -eu
data=$(dirname "$0")/{data}

# The files appear only once all of them have arrived.
receive='set -e; cd {state}; rm -rf incoming; mkdir incoming; tar -xzmo -C incoming
  if [ -d "$0" ]; then mv incoming/* "$0"; else mv incoming "$0"; fi'

# A pod that lacks its equations waits in its first container, and any other runs its second.
send() {{
  deadline=$(($(date +%s) + 300))
  while [ "$(date +%s)" -lt "$deadline" ]; do
    for container in await-equations node; do
      if said=$(tar -cz -C "$data/$node" $files |
        kubectl{namespace} "$@" exec -i "$node-0" -c $container -- sh -c "$receive" "$folder" 2>&1); then
        echo "$node has its equations"
        return
      fi
      echo "waiting for $node: $said" >&2
    done
    sleep 2
  done
  echo "error: $node did not get its equations" >&2
  status=1
}}

status=0
)sh";

}  // namespace

PodFiles PackEquations(Service& node, FolderContents& contents) {
  PodFiles delivery{{}, kDataMount};
  size_t size = 0;
  uint32_t checksum = 0;
  for (fs::path* file : {&node.files.equations, &node.files.rhs, &node.files.correlations}) {
    if (file->empty()) continue;
    std::string bytes = std::move(contents.extract(node.data / *file).mapped());
    if (!bytes.starts_with("\x1f\x8b")) bytes = Gzip(bytes);
    if (!NameEndsWith(*file, ".gz")) *file += ".gz";
    delivery.files.push_back(*file);
    size += bytes.size();
    checksum = Crc32(bytes, Crc32(delivery.files.back(), checksum));
    contents[node.data / *file] = std::move(bytes);
  }
  if (size > kLargestConfigMap) {
    delivery.by_upload = true;
    // With the checksum in its path, a pod waits for new equations and never serves the old ones.
    delivery.folder = fmt::format("{}/{}{:08x}", kStateMount, kUploadStem, checksum);
  }
  return delivery;
}

std::string AwaitUploadCommand(const PodFiles& delivery) {
  return fmt::format(
      "trap 'exit 1' TERM; echo 'waiting for the script {0}, which is beside kustomization.yaml'; "
      "until [ -d {1} ]; do sleep 1; done; "
      "for old in {2}/{3}*; do [ $old = {1} ] || rm -r $old; done",
      kUploadScript, delivery.folder.string(), kStateMount, kUploadStem);
}

std::string FormatUploadScript(const std::vector<Service>& nodes,
                               const std::vector<PodFiles>& deliveries,
                               const std::string& namespace_name) {
  std::string text =
      fmt::format(kScriptHead, fmt::arg("data", kDataFolder), fmt::arg("state", kStateMount),
                  fmt::arg("namespace", namespace_name.empty() ? "" : " -n " + namespace_name));
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (!deliveries[i].by_upload) continue;
    text += fmt::format("node={} folder={} files='{}'\nsend \"$@\"\n", nodes[i].name,
                        deliveries[i].folder.string(), fmt::join(deliveries[i].files, " "));
  }
  return text + "exit $status\n";
}

}  // namespace treesolve
