#include "common/model/tree.h"

#include <gmock/gmock.h>

#include <cmath>

#include "tests/common/refusal.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// r -> {a -> {b, c}, d}
Tree Sample() { return {{"r", "", -1}, {"a", "", 0, 3}, {"b", "", 1}, {"c", "", 1}, {"d", "", 0}}; }

TEST(Tree, FindsChildrenAndSubtrees) {
  EXPECT_THAT(ChildrenOf(Sample(), 0), ElementsAre(1, 4));
  EXPECT_THAT(ChildrenOf(Sample(), 2), IsEmpty());
  EXPECT_EQ(SubtreeEnd(Sample(), 1), 4);
  EXPECT_EQ(Depth(Sample()), 3);

  const Tree subtree = SubtreeAt(Sample(), 1);
  ASSERT_EQ(subtree.size(), 3);
  EXPECT_EQ(subtree[0].parent, -1);
  EXPECT_EQ(subtree[2].name, "c");
  EXPECT_EQ(subtree[2].parent, 0);
}

TEST(Tree, FindsANodeByItsWholeName) {
  EXPECT_EQ(FindNode(Sample(), "r"), 0);
  EXPECT_EQ(FindNode(Sample(), "d"), 4);
  EXPECT_EQ(FindNode(Sample(), "R"), std::nullopt);
  EXPECT_EQ(FindNode(Sample(), ""), std::nullopt);
}

TEST(Tree, NormalisesWeightsOverSiblingsWithoutOverflow) {
  Tree tree = Sample();
  tree[2].weight = tree[3].weight = 1.5e308;
  EXPECT_THAT(NormalisedWeights(tree), ElementsAre(1, 0.75, 0.5, 0.5, 0.25));
}

TEST(Tree, RefusesAMalformedOne) {
  const auto refusal = [](int position, const TreeNode& node) {
    Tree tree = Sample();
    tree[position] = node;
    return RefusalOf([&] { CheckTree(tree); });
  };
  EXPECT_NO_THROW(CheckTree(Sample()));
  EXPECT_THAT(RefusalOf([] { CheckTree({}); }), HasSubstr("no root"));
  EXPECT_THAT(refusal(4, {"d", "", -1}), HasSubstr("depth-first order"));
  EXPECT_THAT(refusal(4, {"d", "", 2}), HasSubstr("depth-first order"));
  EXPECT_THAT(refusal(4, {"a", "", 0}), HasSubstr("two nodes named 'a'"));
  EXPECT_THAT(refusal(4, {"d", "", 0, 0}), HasSubstr("weight"));
  EXPECT_THAT(refusal(4, {"d", "", 0, NAN}), HasSubstr("weight"));
}

}  // namespace
}  // namespace treesolve
