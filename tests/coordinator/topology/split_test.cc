#include "coordinator/split/split.h"

#include <fmt/core.h>

#include "common/io/equations_file.h"
#include "coordinator/topology/network_file.h"
#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;

class Splitting : public FileTest {
 protected:
  // Row i is (i / 3 + 2i) x_i = i, and the last column is empty.
  SplitOptions Diagonal(int rows, int nodes, int fanout) {
    std::string matrix = fmt::format(
        "%%MatrixMarket matrix coordinate complex general\n{0} {1} {0}\n", rows, rows + 1);
    std::string rhs = fmt::format("%%MatrixMarket matrix array real general\n{} 1\n", rows);
    for (int i = 1; i <= rows; ++i) {
      matrix += fmt::format("{0} {0} {1} 2\n", i, i / 3.0);
      rhs += fmt::format("{}\n", i);
    }
    return {Write("A.mtx", matrix), Write("b.mtx", rhs), nodes, fanout, Path("net")};
  }
};

TEST_F(Splitting, DealsConsecutiveRowsInPreorder) {
  const SplitOptions options = Diagonal(13, 5, 2);
  const NetworkFile network = ReadNetworkFile(Split(options).file, Addresses::kRequired);
  EXPECT_THAT(network.tree, ElementsAre(FieldsAre("n0", "127.0.0.1:7400", -1, 1, false),
                                        FieldsAre("n1", "127.0.0.1:7401", 0, 1, false),
                                        FieldsAre("n3", "127.0.0.1:7403", 1, 1, false),
                                        FieldsAre("n4", "127.0.0.1:7404", 1, 1, false),
                                        FieldsAre("n2", "127.0.0.1:7402", 0, 1, false)));
  Rows stacked;
  std::vector<size_t> counts;
  for (const NodeFiles& files : network.files) {
    const Rows rows = Augmented(ReadEquations(files.equations, files.rhs));
    stacked.insert(stacked.end(), rows.begin(), rows.end());
    counts.push_back(rows.size());
  }
  EXPECT_THAT(counts, ElementsAre(3, 3, 3, 2, 2));
  EXPECT_EQ(stacked, Augmented(ReadEquations(options.equations, options.rhs)));
}

TEST_F(Splitting, NodesWithoutRowsOnlyRelay) {
  const NetworkFile network = ReadNetworkFile(Split(Diagonal(2, 3, 1)).file, Addresses::kRequired);
  EXPECT_EQ(network.files[1].equations, Path("net/n1.mtx"));
  EXPECT_TRUE(network.files[2].equations.empty());
}

TEST_F(Splitting, RefusesImpossibleShapesBeforeWriting) {
  EXPECT_THAT(RefusalOf([&] { Split(Diagonal(2, 0, 1)); }), HasSubstr("--nodes"));
  EXPECT_THAT(RefusalOf([&] { Split(Diagonal(2, 2, 0)); }), HasSubstr("--fanout"));
  EXPECT_THAT(RefusalOf([&] { Split(Diagonal(2, 2'000'000'000, 2)); }), HasSubstr("ports"));
  EXPECT_THAT(RefusalOf([&] { Split(Diagonal(2, 20'000, 1)); }), HasSubstr("deeper"));
  EXPECT_THAT(RefusalOf([&] { Split(Diagonal(0, 1, 1)); }), HasSubstr("no rows"));
  EXPECT_FALSE(std::filesystem::exists(Path("net")));
}

TEST_F(Splitting, SplitsAgainButKeepsAnEditedNetwork) {
  Split(Diagonal(4, 2, 1));
  Split(Diagonal(4, 3, 2));
  Write("net/network.yaml", "mine");
  SplitOptions options = Diagonal(4, 2, 1);
  EXPECT_THAT(RefusalOf([&] { Split(options); }), HasSubstr("--force"));
  EXPECT_EQ(Contents("net/network.yaml"), "mine");
  options.force = true;
  EXPECT_EQ(ReadNetworkFile(Split(options).file, Addresses::kRequired).tree.size(), 2);
}

}  // namespace
}  // namespace treesolve
