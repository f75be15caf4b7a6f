#include "coordinator/fleet/kubernetes/policies.h"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <set>
#include <vector>

#include "coordinator/fleet/kubernetes/objects.h"

namespace treesolve {
namespace {

// A lost root's place goes to the first node that is left. Any node could come to that, but to
// provide for it would let every node call all the later ones.
constexpr size_t kHeirs = 3;

struct Peers {
  std::set<std::string> callers;
  std::set<std::string> callees;
};

// The rule that allows calls "from" or "to" these parties, if there are any.
std::string Rule(const char* direction, const std::set<std::string>& parties) {
  if (parties.empty()) return "";
  return fmt::format(R"(    - ports: [{{port: {}}}]
      {}:
        - podSelector:
            matchExpressions:
              - {{key: {}, operator: In, values: [{}]}}
)",
                     kServicePort, direction, kPartyLabel, fmt::join(parties, ", "));
}

// Clusters differ in where their DNS is, so that rule has no destination.
std::string Policy(const Service& party, const Peers& peers) {
  return ObjectHead("networking.k8s.io/v1", "NetworkPolicy", party) +
         fmt::format(R"(spec:
  podSelector:
    matchLabels: {}
  policyTypes: [Ingress, Egress]
  egress:
    - ports: [{{port: 53, protocol: UDP}}, {{port: 53, protocol: TCP}}]
)",
                     LabelsOf(party)) +
         Rule("to", peers.callees) + (peers.callers.empty() ? "  ingress: []\n" : "  ingress:\n") +
         Rule("from", peers.callers);
}

}  // namespace

std::string FormatPolicies(const Tree& tree, const Services& services) {
  const std::vector<Service>& nodes = services.nodes;
  Peers coordinator;
  std::vector<Peers> peers(tree.size());
  const auto allow = [&](int caller, int callee) {
    peers[caller].callees.insert(nodes[callee].name);
    peers[callee].callers.insert(nodes[caller].name);
  };
  std::vector<int> heirs;
  for (int i = 0; i < std::ssize(tree); ++i) {
    if (nodes[i].is_dialled) {
      coordinator.callees.insert(nodes[i].name);
      peers[i].callers.insert(services.coordinator.name);
    }
    if (tree[i].joins) {
      for (const int ancestor : AncestorsOf(tree, i)) allow(i, ancestor);
      continue;
    }
    for (const int ancestor : AncestorsOf(tree, i)) allow(ancestor, i);
    for (const int heir : heirs) allow(heir, i);
    if (i > 0 && heirs.size() < kHeirs) heirs.push_back(i);
  }
  std::string text = Policy(services.coordinator, coordinator);
  for (size_t i = 0; i < nodes.size(); ++i) text += Policy(nodes[i], peers[i]);
  return text;
}

}  // namespace treesolve
