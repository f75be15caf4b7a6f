#include "coordinator/views/table.h"
#include "coordinator/views/terminal.h"

namespace treesolve {

std::string NetworkText(const NetworkFile& network) {
  Table table({Align::kLeft, Align::kLeft, Align::kLeft});
  table.AddRow({"node", "address", "equations"});
  const std::vector<std::string> labels = DrawTree(network.tree);
  const auto or_dash = [](const std::string& text) { return text.empty() ? "-" : text; };
  for (size_t i = 0; i < labels.size(); ++i) {
    const TreeNode& node = network.tree[i];
    table.AddRow({labels[i], node.joins ? "joins" : or_dash(node.address),
                  or_dash(network.files[i].equations)});
  }
  return table.ToString();
}

}  // namespace treesolve
