#include "coordinator/fleet/kubernetes/kustomization.h"

#include <fmt/core.h>

#include "common/io/yaml_text.h"

namespace treesolve {
namespace {

constexpr const char* kCustom =
    R"(# Your own changes. treesolve kubernetes never rewrites this folder.
# To use an example, remove the # from the start of its lines.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: []
patches:

## More memory for every node. For one node, give its `name` in the target.
#  - target: {kind: StatefulSet}
#    patch: |
#      - {op: replace, path: /spec/template/spec/containers/0/resources/limits/memory, value: 4Gi}

## Readings from a broker in the namespace mqtt. For one outside the cluster, use an ipBlock.
#  - target: {kind: StatefulSet}
#    patch: |
#      - op: add
#        path: /spec/template/spec/containers/0/env/-
#        value: {name: TREESOLVE_NODE_MQTT, value: "mqtts://broker.mqtt:8883"}
#      - op: add
#        path: /spec/template/spec/containers/0/env/-
#        value: {name: TREESOLVE_NODE_MQTT_TOPIC, value: "plant/+"}
#  - target: {kind: NetworkPolicy}
#    patch: |
#      - op: add
#        path: /spec/egress/-
#        value:
#          ports: [{port: 8883}]
#          to: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: mqtt}}}]

## Metrics on port 9400 of every pod, for a Prometheus in the namespace monitoring. A rule like the
## last, for port 7400, admits gRPC clients.
#  - target: {kind: StatefulSet}
#    patch: |
#      - op: add
#        path: /spec/template/spec/containers/0/env/-
#        value: {name: TREESOLVE_NODE_METRICS, value: "0.0.0.0:9400"}
#  - target: {kind: Deployment}
#    patch: |
#      - {op: add, path: /spec/template/spec/containers/0/args, value: [--watch, "--metrics=0.0.0.0:9400"]}
#  - target: {kind: NetworkPolicy}
#    patch: |
#      - op: add
#        path: /spec/ingress/-
#        value:
#          ports: [{port: 9400}]
#          from: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}}]
)";

std::string ConfigMap(const Service& party, const std::vector<std::string>& files) {
  std::string text = fmt::format("  - name: {}\n    files:\n", party.name);
  for (const std::string& file : files) {
    text += fmt::format("      - {}\n", (party.data / file).string());
  }
  return text;
}

}  // namespace

std::string FormatKustomization(const Services& services, const std::vector<PodFiles>& deliveries,
                                const std::string& namespace_name) {
  std::string text = fmt::format(
      R"(# From treesolve kubernetes. Put your own changes in {0}/kustomization.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
{1}resources: [{2}, {3}, {4}]
components: [{0}]
generatorOptions:
  labels: {{app.kubernetes.io/name: treesolve}}
# A node reloads its files when they change. The coordinator does not, so the name of its ConfigMap
# gets a hash, and a new tree restarts it.
configMapGenerator:
)",
      kCustomFolder,
      namespace_name.empty() ? "" : fmt::format("namespace: {}\n", QuotedForYaml(namespace_name)),
      kSecretsFile, kPoliciesFile, kWorkloadsFile);
  text += ConfigMap(services.coordinator, {kServiceNetworkFile});
  for (size_t i = 0; i < services.nodes.size(); ++i) {
    if (deliveries[i].files.empty() || deliveries[i].by_upload) continue;
    text += ConfigMap(services.nodes[i], deliveries[i].files);
    text += "    options: {disableNameSuffixHash: true}\n";
  }
  return text;
}

std::string CustomKustomization() { return kCustom; }

}  // namespace treesolve
