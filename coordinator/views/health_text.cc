#include <fmt/core.h>

#include "common/base/text.h"
#include "coordinator/views/table.h"
#include "coordinator/views/terminal.h"

namespace treesolve {

std::string HealthText(const Tree& tree, const HealthReport& report) {
  Table table({Align::kLeft, Align::kLeft, Align::kLeft, Align::kLeft, Align::kRight, Align::kRight,
               Align::kLeft});
  table.AddRow({"node", "address", "health", "version", "rows", "latency"});
  const std::vector<std::string> labels = DrawTree(tree);
  size_t up = 0;
  for (size_t i = 0; i < tree.size(); ++i) {
    const NodeHealth& node = report.nodes[i];
    const std::string address = tree[i].joins ? "joins" : tree[i].address;
    if (node.health != Health::kUp) {
      table.AddRow({labels[i], address, Name(node.health), "-", "-", "-"});
      continue;
    }
    ++up;
    const std::string parent = i == 0 ? "" : tree[tree[i].parent].name;
    const std::string observer = node.seen_from.empty() ? "the coordinator" : node.seen_from;
    table.AddRow(
        {labels[i], address, Name(node.health), node.version.empty() ? "-" : node.version,
         std::to_string(node.rows),
         node.round_trip_seconds ? fmt::format("{:.2f} ms", 1e3 * *node.round_trip_seconds) : "-",
         node.seen_from == parent ? "" : "as seen from " + observer});
  }
  std::string text =
      fmt::format("{}\n{} of {} up\n", table.ToString(), up, Counted(tree.size(), "node"));
  for (const std::string& fault : report.faults) text += Printable(fault) + '\n';
  return text;
}

}  // namespace treesolve
