#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "common/io/output_folder.h"
#include "coordinator/topology/network_file.h"

// A network as containers, whatever runs them.

namespace treesolve {

// Where a container finds its own folders, and the port on which it serves.
inline constexpr const char* kDataMount = "/data";
inline constexpr const char* kTlsMount = "/tls";
inline constexpr const char* kStateMount = "/var/lib/treesolve";
inline constexpr const char* kServiceNetworkFile = "network.yaml";
inline constexpr int kServicePort = 7400;
// The user and the group in deploy/Dockerfile.
inline constexpr int kImageUser = 65532;

// Within a project's folder.
inline constexpr const char* kCertsFolder = "certs";
inline constexpr const char* kDataFolder = "data";
inline constexpr const char* kResultsFolder = "results";

// One container. Its folders are relative to the project's.
struct Service {
  std::string party;  // The node's own name, or the coordinator's.
  std::string name;   // Its host name.
  std::filesystem::path tls;
  std::filesystem::path data;      // Empty for a node that only relays.
  NodeFiles files;                 // Within `data`.
  std::vector<std::string> joins;  // The addresses that it dials to join, nearest first.
  bool is_dialled = true;          // If not, it listens on loopback, for health checks and pushes.
};

struct Services {
  Service coordinator;
  std::vector<Service> nodes;  // In the tree's order.
};

// Checks each node's equations, and adds copies of them and the coordinator's network.yaml to
// `contents`. Every service's name starts with `prefix`.
Services PlanServices(const NetworkFile& network, const std::string& prefix,
                      FolderContents& contents);

using Variables = std::vector<std::pair<std::string, std::string>>;

// The variables that tell a node where to listen, whom to join, and which files in `data` to read.
// Its name comes from its certificate.
Variables VariablesOf(const Service& node, const std::filesystem::path& data);

// Throws bad input unless this could name an image.
void CheckImage(const std::string& image);

// A sentence for each node whose service is not `prefix` and the node's name.
std::string ListRenamed(const Services& services, const std::string& prefix);

}  // namespace treesolve
