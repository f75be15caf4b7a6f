#include "coordinator/fleet/containers/services.h"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <system_error>

#include "common/base/address.h"
#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/equations_file.h"
#include "common/io/file_name.h"
#include "common/model/tree.h"
#include "coordinator/fleet/certs/certs_folder.h"
#include "coordinator/fleet/containers/file_bytes.h"
#include "coordinator/fleet/containers/service_names.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;

// A mistake is better found now than by a container that restarts for ever.
void CheckEquations(const std::string& node, const NodeFiles& files) {
  try {
    for (const fs::path& path : {files.equations, files.rhs, files.correlations}) {
      std::error_code absent;
      if (!fs::is_other(path, absent)) continue;
      throw BadInput(Printable(path.string()) + ": a pipe or a device cannot be copied");
    }
    ReadEquations(files.equations, files.rhs, files.correlations);
  } catch (const Error& error) {
    throw Error(error.kind(), fmt::format("node {}: {}", Quoted(node), error.what()), {node});
  }
}

// Adds a copy of `source` to `folder`, and returns its name there: `stem` and the old ending.
fs::path Copy(const fs::path& source, const fs::path& folder, std::string stem,
              FolderContents& contents) {
  if (source.empty()) return {};
  for (const char* ending : {".csv", ".tsv", ".mtx", ".csv.gz", ".tsv.gz", ".mtx.gz", ".gz"}) {
    if (!NameEndsWith(source, ending)) continue;
    stem += ending;
    break;
  }
  contents[folder / stem] = BytesOf(source);
  return stem;
}

Service ServiceOf(const std::string& party, const std::string& name) {
  Service service;
  service.party = party;
  service.name = name;
  service.tls = fs::path(kCertsFolder) / FolderNameOf(party);
  return service;
}

void AddEquations(const NodeFiles& files, Service& service, FolderContents& contents) {
  if (files.equations.empty()) return;
  CheckEquations(service.party, files);
  service.data = fs::path(kDataFolder) / service.name;
  service.files = {Copy(files.equations, service.data, "equations", contents),
                   Copy(files.rhs, service.data, "rhs", contents),
                   Copy(files.correlations, service.data, "correlations", contents)};
}

std::string AddressOf(const Service& service) { return ToString({service.name, kServicePort}); }

}  // namespace

Services PlanServices(const NetworkFile& network, const std::string& prefix,
                      FolderContents& contents) {
  const Tree& tree = network.tree;
  const std::vector<std::string> names = ServiceNamesOf(tree);
  Services services{ServiceOf(kCoordinatorName, prefix + kCoordinatorName), {}};
  NetworkFile deployed{tree, std::vector<NodeFiles>(tree.size())};
  for (int i = 0; i < std::ssize(tree); ++i) {
    Service& service = services.nodes.emplace_back(ServiceOf(tree[i].name, prefix + names[i]));
    AddEquations(network.files[i], service, contents);
    service.is_dialled = !tree[i].joins;
    deployed.tree[i].address = tree[i].joins ? "" : AddressOf(service);
    if (!tree[i].joins) continue;
    for (const int ancestor : AncestorsOf(tree, i)) {
      services.nodes[ancestor].is_dialled = true;
      service.joins.push_back(AddressOf(services.nodes[ancestor]));
    }
  }
  services.coordinator.data = fs::path(kDataFolder) / services.coordinator.name;
  contents[services.coordinator.data / kServiceNetworkFile] = FormatNetworkFile(deployed);
  return services;
}

Variables VariablesOf(const Service& node, const fs::path& data) {
  Variables variables{{"TREESOLVE_NODE_LISTEN",
                       ToString({node.is_dialled ? "0.0.0.0" : "127.0.0.1", kServicePort})}};
  if (!node.joins.empty()) {
    variables.emplace_back("TREESOLVE_NODE_JOIN", fmt::format("{}", fmt::join(node.joins, ",")));
  }
  const auto add = [&](const char* name, const fs::path& file) {
    if (!file.empty()) variables.emplace_back(name, data / file);
  };
  add("TREESOLVE_NODE_EQUATIONS", node.files.equations);
  add("TREESOLVE_NODE_RHS", node.files.rhs);
  add("TREESOLVE_NODE_CORRELATIONS", node.files.correlations);
  return variables;
}

void CheckImage(const std::string& image) {
  const auto is_visible = [](char c) { return c > ' ' && c <= '~'; };
  if (!image.empty() && std::ranges::all_of(image, is_visible)) return;
  throw BadInput(fmt::format("--image: {} is not the name of an image", Quoted(image)));
}

std::string ListRenamed(const Services& services, const std::string& prefix) {
  std::string text;
  for (const Service& node : services.nodes) {
    if (node.name == prefix + node.party) continue;
    text += fmt::format("The service of node {} is {}.\n", Quoted(node.party), node.name);
  }
  return text;
}

}  // namespace treesolve
