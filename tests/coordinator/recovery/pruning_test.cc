#include "coordinator/recovery/pruning.h"

#include <gmock/gmock.h>

#include "tests/support/dense_system.h"

namespace treesolve {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;

std::vector<int> Parents(const Tree& tree) {
  std::vector<int> parents;
  for (const TreeNode& node : tree) parents.push_back(node.parent);
  return parents;
}

TEST(Pruning, OrphansDivideTheShareOfTheirParent) {
  const Tree rest = Without(TreeOf({-1, 0, 1, 1, 0}), {"n1"});
  EXPECT_THAT(Parents(rest), ElementsAre(-1, 0, 0, 0));
  EXPECT_THAT(NormalisedWeights(rest), ElementsAre(1, 0.25, 0.25, 0.5));
}

TEST(Pruning, TheFirstChildTakesThePlaceOfTheRoot) {
  const Tree rest = Without(TreeOf({-1, 0, 1, 1, 0, 4}), {"n0"});
  EXPECT_EQ(rest.front().name, "n1");
  EXPECT_THAT(Parents(rest), ElementsAre(-1, 0, 0, 0, 3));
  EXPECT_THAT(NormalisedWeights(rest), ElementsAre(1, 0.25, 0.25, 0.5, DoubleEq(1)));
}

TEST(Pruning, WhateverRemainsIsATree) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    Tree tree = RandomTree(random, 1 + random.Below(12));
    NameSet absent;
    for (TreeNode& node : tree) {
      if (random.Below(4) == 0) node.weight = 1e-300;
      if (random.Below(2) == 0) absent.insert(node.name);
    }
    const Tree rest = Without(tree, absent);
    ASSERT_EQ(rest.size(), tree.size() - absent.size());
    if (!rest.empty()) CheckTree(rest);
  }
}

}  // namespace
}  // namespace treesolve
