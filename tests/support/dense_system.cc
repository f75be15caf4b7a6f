#include "tests/support/dense_system.h"

#include <cmath>
#include <map>
#include <string>

namespace treesolve {

Tree TreeOf(const std::vector<int>& parents) {
  Tree tree;
  for (const int parent : parents) tree.push_back({"n" + std::to_string(tree.size()), "", parent});
  return tree;
}

Tree Chain(int nodes) {
  std::vector<int> parents(nodes);
  for (int i = 0; i < nodes; ++i) parents[i] = i - 1;
  return TreeOf(parents);
}

Tree Star(int nodes) {
  std::vector<int> parents(nodes, 0);
  parents[0] = -1;
  return TreeOf(parents);
}

Tree RandomTree(Random& random, int nodes) {
  std::vector<int> parents{-1};
  std::vector<int> path{0};
  for (int i = 1; i < nodes; ++i) {
    path.resize(1 + random.Below(static_cast<int>(path.size())));
    parents.push_back(path.back());
    path.push_back(i);
  }
  Tree tree = TreeOf(parents);
  for (TreeNode& node : tree) node.weight = 0.5 + 2 * random.Uniform();
  return tree;
}

DenseSystem Dealt(std::vector<Numbers> a, Numbers b, Tree tree, int first) {
  std::vector<int> owners(b.size());
  for (int i = 0; i < std::ssize(owners); ++i) {
    owners[i] = first + i % (static_cast<int>(tree.size()) - first);
  }
  return {std::move(a), std::move(b), std::move(tree), std::move(owners), {}};
}

Numbers RandomNumbers(Random& random, size_t count, bool is_complex) {
  Numbers numbers(count);
  for (Complex& number : numbers) {
    number.real(random.Normal());
    if (is_complex) number.imag(random.Normal());
  }
  return numbers;
}

Numbers Product(const std::vector<Numbers>& a, const Numbers& x) {
  Numbers product(a.size());
  for (size_t i = 0; i < a.size(); ++i) {
    for (size_t j = 0; j < x.size(); ++j) product[i] += a[i][j] * x[j];
  }
  return product;
}

DenseSystem RandomSystem(Random& random, int rows, int columns, bool is_complex) {
  DenseSystem system;
  const int nodes = 1 + random.Below(9);
  system.tree = RandomTree(random, nodes);
  for (int i = 0; i < rows; ++i) {
    Numbers& row = system.a.emplace_back(RandomNumbers(random, columns, is_complex));
    for (int j = 0; j < columns; ++j) {
      if (j != i % columns && random.Uniform() < 0.4) row[j] = 0;
    }
    system.owners.push_back(random.Below(nodes));
  }
  system.b = Product(system.a, RandomNumbers(random, columns, is_complex));
  return system;
}

Equations EquationsOf(const DenseSystem& system, int node) {
  Equations equations;
  equations.numbered = std::ssize(system.a.front());
  std::map<size_t, int32_t> columns;
  for (size_t i = 0; i < system.a.size(); ++i) {
    if (system.owners[i] != node) continue;
    for (size_t j = 0; j < system.a[i].size(); ++j) {
      if (system.a[i][j] == 0.0) continue;
      const auto [entry, is_new] = columns.try_emplace(j, static_cast<int32_t>(columns.size()));
      if (is_new) equations.unknowns.push_back(std::to_string(j + 1));
      equations.columns.push_back(entry->second);
      equations.coefficients.push_back(system.a[i][j]);
    }
    equations.row_start.push_back(std::ssize(equations.columns));
    equations.readings.push_back(system.b[i]);
    if (!system.sigmas.empty()) equations.sigmas.push_back(system.sigmas[i]);
  }
  return equations;
}

Scalars ScalarsOf(const Numbers& numbers) {
  Scalars scalars;
  for (const Complex number : numbers) scalars.push_back(number);
  return scalars;
}

Numbers NumbersOf(const Scalars& scalars) {
  Numbers numbers(scalars.size());
  for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = scalars[i];
  return numbers;
}

double Distance(const Numbers& x, const Numbers& expected) {
  if (x.size() != expected.size()) return HUGE_VAL;
  double distance = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    distance = std::hypot(distance, std::abs(x[i] - expected[i]));
  }
  return distance;
}

double RelativeError(const Numbers& x, const Numbers& expected) {
  const double distance = Distance(x, expected);
  return distance == 0 ? 0 : distance / Distance(Numbers(expected.size()), expected);
}

}  // namespace treesolve
