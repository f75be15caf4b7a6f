#include "coordinator/outlets/board.h"

#include <gmock/gmock.h>

namespace treesolve {
namespace {

TEST(Board, ASlowFollowerSkipsStatesButNotTheLast) {
  const Tree tree{{"root", ""}};
  Board board(tree);
  board.PostTrouble(tree, "first", {});
  std::stop_source source;
  std::vector<std::string> seen;
  board.Follow(source.get_token(), [&](const LiveState& state) {
    seen.push_back(state.trouble);
    if (seen.size() > 1) return;
    board.PostTrouble(tree, "second", {});
    board.PostTrouble(tree, "last", {});
    source.request_stop();
  });
  EXPECT_THAT(seen, testing::ElementsAre("first", "last"));
}

}  // namespace
}  // namespace treesolve
