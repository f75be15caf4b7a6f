#include "coordinator/fleet/kubernetes/manifests.h"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <algorithm>
#include <string_view>
#include <system_error>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/output_folder.h"
#include "common/transport/tls/folder_layout.h"
#include "coordinator/fleet/certs/certs_folder.h"
#include "coordinator/fleet/containers/file_bytes.h"
#include "coordinator/fleet/kubernetes/delivery.h"
#include "coordinator/fleet/kubernetes/kustomization.h"
#include "coordinator/fleet/kubernetes/objects.h"
#include "coordinator/fleet/kubernetes/policies.h"
#include "coordinator/fleet/kubernetes/workloads.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

// Kubernetes' rule for a namespace and for a label's value, which differ in their punctuation.
bool IsLabel(std::string_view text, std::string_view punctuation) {
  constexpr size_t kLongest = 63;
  const auto is_plain = [](char c) { return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9'); };
  const auto is_allowed = [&](char c) {
    return is_plain(c) || punctuation.find(c) != std::string_view::npos;
  };
  return !text.empty() && text.size() <= kLongest && is_plain(text.front()) &&
         is_plain(text.back()) && std::ranges::all_of(text, is_allowed);
}

void CheckOptions(const Tree& tree, const KubernetesOptions& options) {
  CheckImage(options.image);
  if (!options.namespace_name.empty() && !IsLabel(options.namespace_name, "-")) {
    throw BadInput(fmt::format(
        "--namespace: {} must be at most 63 lower-case letters and digits, with only '-' between",
        Quoted(options.namespace_name)));
  }
  for (const auto& [party, machine] : options.pins) {
    if (party != kCoordinatorName && !FindNode(tree, party)) {
      throw BadInput(fmt::format("--pin: the network has no node {}", Quoted(party)));
    }
    if (!IsLabel(AsciiLowercase(machine), "-_.")) {
      throw BadInput(fmt::format("--pin: {} cannot be a machine's label kubernetes.io/hostname",
                                 Quoted(machine)));
    }
  }
}

// As JSON, in which a quote or a line's end takes two bytes, and other punctuation may take six.
void CheckFitsConfigMap(std::string_view network) {
  constexpr size_t kLongestJson = kLargestConfigMap / 3 * 4;
  size_t size = network.size();
  for (const char c : network) {
    if (c == '<' || c == '>' || c == '&') size += 5;
    if (c == '\n' || c == '"' || c == '\\') size += 1;
  }
  if (size <= kLongestJson) return;
  throw BadInput(fmt::format(
      "the coordinator's {} would take {} bytes of a ConfigMap, and kubectl apply leaves room for "
      "{}; use fewer nodes or shorter names",
      kServiceNetworkFile, size, kLongestJson));
}

std::string Base64Of(const fs::path& path) {
  const std::string plain = BytesOf(path);
  std::string encoded(EVP_ENCODE_LENGTH(plain.size()), '\0');
  encoded.resize(EVP_EncodeBlock(reinterpret_cast<unsigned char*>(encoded.data()),
                                 reinterpret_cast<const unsigned char*>(plain.data()),
                                 static_cast<int>(plain.size())));
  return encoded;
}

std::string FormatSecret(const Service& party, const fs::path& out) {
  const TlsFiles files = TlsFilesIn(out / party.tls);
  return ObjectHead("v1", "Secret", party) +
         fmt::format("type: kubernetes.io/tls\ndata:\n  ca.crt: {}\n  tls.crt: {}\n  tls.key: {}\n",
                     Base64Of(files.authorities), Base64Of(files.certificate), Base64Of(files.key));
}

// Adds a file that is the user's once it has been written.
void AddOnce(const fs::path& out, const fs::path& name, const std::string& text,
             FolderContents& contents) {
  std::error_code ignored;
  if (!fs::exists(out / name, ignored)) contents[name] = text;
}

}  // namespace

Manifests WriteManifests(const NetworkFile& network, const KubernetesOptions& options) {
  CheckOptions(network.tree, options);
  FolderContents contents;
  Manifests manifests{PlanServices(network, kObjectPrefix, contents), {}};
  Services& services = manifests.services;
  CheckFitsConfigMap(contents[services.coordinator.data / kServiceNetworkFile]);

  const auto machine_of = [&](const Service& party) {
    const auto pin = options.pins.find(party.party);
    return pin == options.pins.end() ? "" : pin->second;
  };
  std::string& workloads = contents[kWorkloadsFile];
  workloads = FormatCoordinatorWorkload(services.coordinator, options.image,
                                        machine_of(services.coordinator));
  std::vector<PodFiles> deliveries;
  for (Service& node : services.nodes) {
    const PodFiles& delivery = deliveries.emplace_back(PackEquations(node, contents));
    if (delivery.by_upload) manifests.uploads.push_back(node.party);
    workloads += FormatNodeWorkload(node, delivery, options.image, machine_of(node));
  }
  contents[kPoliciesFile] = FormatPolicies(network.tree, services);
  contents[kUploadScript] = FormatUploadScript(services.nodes, deliveries, options.namespace_name);
  contents["kustomization.yaml"] =
      FormatKustomization(services, deliveries, options.namespace_name);
  AddOnce(options.out, fs::path(kCustomFolder) / "kustomization.yaml", CustomKustomization(),
          contents);
  AddOnce(options.out, ".gitignore", fmt::format("/{}\n/{}\n", kCertsFolder, kSecretsFile),
          contents);
  WriteFolder(options.out, contents, options.force);

  WriteCertsFolder(network.tree, {.out = options.out / kCertsFolder, .force = options.force});
  std::string secrets = FormatSecret(services.coordinator, options.out);
  for (const Service& node : services.nodes) secrets += FormatSecret(node, options.out);
  WriteFolder(options.out, {{kSecretsFile, secrets}}, options.force, {kSecretsFile});
  return manifests;
}

}  // namespace treesolve
