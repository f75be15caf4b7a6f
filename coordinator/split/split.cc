#include "coordinator/split/split.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "common/base/disjoint_sets.h"
#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/memory_guard.h"
#include "common/io/similar_names.h"
#include "coordinator/split/placement.h"
#include "coordinator/split/whole_system.h"
#include "coordinator/topology/network_folder.h"

namespace treesolve {
namespace {

using RowLists = std::vector<std::vector<int32_t>>;

// Each column's place in the order of the names, which the order of the rows does not change.
std::vector<int32_t> RanksOfUnknowns(const WholeSystem& table) {
  std::vector<int32_t> order(table.matrix().width);
  std::iota(order.begin(), order.end(), 0);
  if (table.unknowns().empty()) return order;
  std::ranges::sort(
      order, {}, [&](int32_t j) -> const auto& { return table.unknowns()[j]; });
  std::vector<int32_t> ranks(order.size());
  for (int32_t rank = 0; rank < std::ssize(order); ++rank) ranks[order[rank]] = rank;
  return ranks;
}

std::vector<Bundle> BundlesOf(const WholeSystem& table, const RowLists& lists) {
  const SparseMatrix& matrix = table.matrix();
  const std::vector<int32_t> ranks = RanksOfUnknowns(table);
  std::vector<Bundle> bundles;
  for (const std::vector<int32_t>& rows : lists) {
    std::vector<int32_t>& unknowns = bundles.emplace_back(Bundle{std::ssize(rows), {}}).unknowns;
    for (const int32_t i : rows) {
      for (int64_t k = matrix.row_start[i]; k < matrix.row_start[i + 1]; ++k)
        unknowns.push_back(ranks[matrix.columns[k]]);
    }
    std::ranges::sort(unknowns);
    unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  }
  return bundles;
}

// Each row alone, or with those that correlations join it to; in the order of their first rows.
RowLists InseparableRows(const WholeSystem& table) {
  RowLists lists(table.matrix().height());
  DisjointSets sets(lists.size());
  for (const auto& [row, other] : table.correlated()) sets.Join(row, other);
  for (int32_t row = 0; row < std::ssize(lists); ++row) lists[sets.Find(row)].push_back(row);
  std::erase_if(lists, [](const auto& rows) { return rows.empty(); });
  return lists;
}

RowLists RowsOfNodes(const WholeSystem& table, const std::vector<int>& parents, bool partition) {
  RowLists lists = InseparableRows(table);
  if (partition) {
    // In an order that the file's does not change.
    const std::vector<Bundle> bundles = BundlesOf(table, lists);
    std::vector<size_t> order(lists.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(
        order, {}, [&](size_t k) { return std::tie(bundles[k].unknowns, bundles[k].weight); });
    RowLists sorted;
    for (const size_t k : order) sorted.push_back(std::move(lists[k]));
    lists = std::move(sorted);
  }
  RowLists nodes;
  for (const Bundles& dealt :
       (partition ? DealByUnknowns : DealInOrder)(BundlesOf(table, lists), parents)) {
    std::vector<int32_t>& rows = nodes.emplace_back();
    for (const int32_t k : dealt) rows.insert(rows.end(), lists[k].begin(), lists[k].end());
    std::ranges::sort(rows);
  }
  return nodes;
}

SplitNetwork Write(const WholeSystem& table, const std::vector<std::string>& names,
                   const RowLists& rows, NetworkFolder folder, const SplitOptions& options) {
  std::vector<size_t> node_of(table.matrix().height());
  for (size_t node = 0; node < rows.size(); ++node) {
    for (const int32_t row : rows[node]) node_of[row] = node;
  }
  std::vector<std::vector<size_t>> pairs(rows.size());
  for (size_t k = 0; k < table.correlated().size(); ++k) {
    const auto [row, other] = table.correlated()[k];
    if (node_of[row] != node_of[other]) {
      throw BadInput(fmt::format(
          "{}: the rows {} and {} are correlated, so they must be on one node, but they are at {} "
          "and {}; give them the same {}",
          Printable(options.correlations.string()), Quoted(table.ids()[row]),
          Quoted(table.ids()[other]), Quoted(names.at(node_of[row])),
          Quoted(names.at(node_of[other])), Quoted(options.by)));
    }
    pairs[node_of[row]].push_back(k);
  }
  for (size_t node = 0; node < rows.size(); ++node) {
    if (rows[node].empty()) continue;
    NodeTexts texts = table.Format(rows[node], pairs[node], node == node_of.front());
    folder.SetFiles(static_cast<int>(node), texts.is_market ? ".mtx" : ".csv",
                    std::move(texts.equations), std::move(texts.rhs),
                    std::move(texts.correlations));
  }
  const std::vector<std::filesystem::path> inputs{options.equations, options.rhs,
                                                  options.correlations};
  return {folder.Write(options.out, options.force, inputs), rows.size()};
}

WholeSystem ReadTable(const SplitOptions& options, RowLabels* labels) {
  WholeSystem table(options.equations, options.rhs, options.correlations, labels);
  if (table.matrix().height() > 0) return table;
  throw BadInput(Printable(options.equations.string()), 1, "there are no rows to deal out");
}

SplitNetwork SplitByColumn(const SplitOptions& options) {
  RowLabels labels{options.by, {}};
  const WholeSystem table = ReadTable(options, &labels);
  std::map<std::string, std::vector<int32_t>> sites;
  for (int32_t row = 0; row < std::ssize(labels.values); ++row) {
    sites[labels.values[row]].push_back(row);
  }
  NetworkFolder::CheckShape(std::ssize(sites), options.fanout, options.base_port);
  std::vector<std::string> names;
  RowLists rows;
  for (auto& [name, own] : sites) {
    names.push_back(name);
    rows.push_back(std::move(own));
  }
  WarnOfSimilarNames("the column " + Quoted(options.by), names);
  std::vector<Bundle> bundles = BundlesOf(table, rows);
  // A shallow tree needs subtrees with as many nodes, whatever their rows.
  for (Bundle& bundle : bundles) bundle.weight = 1;
  return Write(table, names, rows, {names, TreeOf(bundles, options.fanout), options.base_port},
               options);
}

SplitNetwork SplitIntoNodes(const SplitOptions& options, int nodes) {
  NetworkFolder folder = NetworkFolder::Regular(nodes, options.fanout, options.base_port);
  const WholeSystem table = ReadTable(options, nullptr);
  const RowLists rows = RowsOfNodes(table, folder.parents(), options.partition);
  return Write(table, {}, rows, std::move(folder), options);
}

}  // namespace

SplitNetwork Split(const SplitOptions& options) {
  if (options.by.empty() && !options.nodes) {
    throw BadInput("--by or --nodes is required: the column that names the nodes, or their number");
  }
  if (!options.by.empty() && (options.nodes || options.partition)) {
    throw BadInput("--by makes one node for each value, so it takes no --nodes or --partition");
  }
  return ReadWithinMemory({options.equations, options.rhs, options.correlations}, [&] {
    return options.nodes ? SplitIntoNodes(options, *options.nodes) : SplitByColumn(options);
  });
}

}  // namespace treesolve
