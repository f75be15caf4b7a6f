#include "coordinator/fleet/kubernetes/objects.h"

#include <fmt/core.h>

#include "common/io/yaml_text.h"
#include "coordinator/fleet/certs/certs_folder.h"

namespace treesolve {

std::string LabelsOf(const Service& party) {
  return fmt::format(
      "{{app.kubernetes.io/name: treesolve, app.kubernetes.io/component: {}, {}: {}}}",
      party.party == kCoordinatorName ? "coordinator" : "node", kPartyLabel, party.name);
}

std::string ObjectHead(std::string_view api_version, std::string_view kind, const Service& party) {
  return fmt::format(R"(---
apiVersion: {}
kind: {}
metadata:
  name: {}
  labels: {}
  annotations:
    treesolve/name: {}
)",
                     api_version, kind, party.name, LabelsOf(party),
                     QuotedForYaml(party.party, YamlLetters::kAscii));
}

}  // namespace treesolve
