#include "coordinator/fleet/kubernetes/workloads.h"

#include <fmt/core.h>

#include "common/io/yaml_text.h"
#include "coordinator/fleet/kubernetes/objects.h"

namespace treesolve {
namespace {

// Service links are off because a Service named treesolve-node would set TREESOLVE_NODE_PORT and
// the like. A Secret's files belong to root and to fsGroup, so the group must be able to read them.
constexpr const char* kPodHead = R"(  replicas: 1
  selector:
    matchLabels: {labels}
  template:
    metadata:
      labels: {labels}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: {user}
        runAsGroup: {user}
        fsGroup: {user}
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {{type: RuntimeDefault}}
{pin}      volumes:
        - {{name: tls, secret: {{secretName: {name}, defaultMode: {mode}}}}}
)";
constexpr int kKeyMode = 0440;

constexpr const char* kContainerHead = R"(        - name: {}
          image: {}
          imagePullPolicy: IfNotPresent
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {{drop: [ALL]}}
          resources:
            requests: {{cpu: 50m, memory: 64Mi}}
            limits: {{cpu: "2", memory: 1Gi}}
          terminationMessagePolicy: FallbackToLogsOnError
)";

// The kubelet's own gRPC probe cannot show a certificate. A node has ten minutes to load its rows.
constexpr const char* kProbes = R"(          startupProbe:
            exec: {command: [treesolve-node, --health]}
            periodSeconds: 2
            timeoutSeconds: 10
            failureThreshold: 300
          readinessProbe:
            exec: {command: [treesolve-node, --health]}
            periodSeconds: 10
            timeoutSeconds: 10
          livenessProbe:
            exec: {command: [treesolve-node, --health]}
            periodSeconds: 20
            timeoutSeconds: 10
            failureThreshold: 6
)";

constexpr const char* kClaim = R"(  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 1Gi}}
)";

std::string PodHead(const Service& party, const std::string& machine) {
  const std::string pin = machine.empty()
                              ? ""
                              : fmt::format("      nodeSelector: {{kubernetes.io/hostname: {}}}\n",
                                            QuotedForYaml(machine));
  return fmt::format(kPodHead, fmt::arg("labels", LabelsOf(party)), fmt::arg("user", kImageUser),
                     fmt::arg("pin", pin), fmt::arg("name", party.name),
                     fmt::arg("mode", kKeyMode));
}

std::string DataVolume(const Service& party) {
  return fmt::format("        - {{name: data, configMap: {{name: {}}}}}\n", party.name);
}

// Whole folders, since a file that is mounted by subPath never sees a change.
std::string Mount(const char* volume, const std::string& path) {
  return fmt::format("            - {{name: {}, mountPath: {}}}\n", volume, path);
}

// A container that serves, up to the first of its mounts. No value holds a user's text, so none
// needs guarding from the expansion of $(NAME).
std::string Server(const char* name, const std::string& image, const std::string& command,
                   Variables variables) {
  std::string text =
      "      containers:\n" + fmt::format(kContainerHead, name, QuotedForYaml(image));
  text += fmt::format("          command: [{}]\n          env:\n", command);
  variables.emplace_back("TREESOLVE_NODE_TLS", kTlsMount);
  for (const auto& [variable, value] : variables) {
    text += fmt::format("            - {{name: {}, value: {}}}\n", variable, QuotedForYaml(value));
  }
  text += fmt::format("          ports: [{{name: grpc, containerPort: {}}}]\n", kServicePort);
  return text + kProbes + "          volumeMounts:\n" + Mount("tls", kTlsMount);
}

std::string AwaitUpload(const PodFiles& delivery, const std::string& image) {
  return "      initContainers:\n" +
         fmt::format(kContainerHead, "await-equations", QuotedForYaml(image)) +
         fmt::format("          command: [sh, -c, {}]\n          volumeMounts:\n",
                     QuotedForYaml(AwaitUploadCommand(delivery))) +
         Mount("state", kStateMount);
}

std::string FormatService(const Service& party) {
  if (!party.is_dialled) return "";
  return ObjectHead("v1", "Service", party) +
         fmt::format("spec:\n  selector: {}\n  ports: [{{name: grpc, port: {}}}]\n",
                     LabelsOf(party), kServicePort);
}

}  // namespace

std::string FormatNodeWorkload(const Service& node, const PodFiles& delivery,
                               const std::string& image, const std::string& machine) {
  const bool has_config_map = !delivery.files.empty() && !delivery.by_upload;
  Variables variables = VariablesOf(node, delivery.folder);
  variables.emplace_back("TREESOLVE_NODE_STATE", fmt::format("{}/state", kStateMount));

  std::string text = ObjectHead("apps/v1", "StatefulSet", node);
  // Under the default policy, a pod that never became ready is not replaced when it is corrected.
  text += fmt::format("spec:\n  serviceName: {}\n  podManagementPolicy: Parallel\n", node.name);
  text += PodHead(node, machine);
  if (has_config_map) text += DataVolume(node);
  if (delivery.by_upload) text += AwaitUpload(delivery, image);
  text += Server("node", image, "treesolve-node", variables) + Mount("state", kStateMount);
  if (has_config_map) text += Mount("data", kDataMount);
  return text + kClaim + FormatService(node);
}

std::string FormatCoordinatorWorkload(const Service& coordinator, const std::string& image,
                                      const std::string& machine) {
  const std::string command =
      fmt::format("treesolve, serve, {}/{}, --listen, \"0.0.0.0:{}\", --tls, {}", kDataMount,
                  kServiceNetworkFile, kServicePort, kTlsMount);
  const std::string results = fmt::format("/{}", kResultsFolder);
  // The variables are for the probes.
  return ObjectHead("apps/v1", "Deployment", coordinator) +
         "spec:\n  strategy: {type: Recreate}\n" + PodHead(coordinator, machine) +
         DataVolume(coordinator) + "        - {name: results, emptyDir: {}}\n" +
         Server("coordinator", image, command, VariablesOf(coordinator, kDataMount)) +
         Mount("data", kDataMount) + Mount("results", results) +
         fmt::format("          workingDir: {}\n", results) + FormatService(coordinator);
}

}  // namespace treesolve
