#include "coordinator/fleet/local/local_network.h"

#include <gtest/gtest.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>

#include "common/base/error.h"

namespace treesolve {
namespace {

class LocalNetworkTest : public testing::Test {
 protected:
  void SetUp() override { setenv("PATH", TREESOLVE_BIN, /*overwrite=*/1); }
  void TearDown() override { EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1) << "a child is left"; }

  static NetworkFile Relays() { return {{{"root", ""}, {"leaf", "", 0}}, {{}, {}}}; }
};

TEST_F(LocalNetworkTest, StopsOneNodeAndKeepsTheOthers) {
  LocalNetwork network(Relays(), Ports::kFree);
  EXPECT_NE(network.tree()[0].address, network.tree()[1].address);
  const pid_t first = network.daemon(1)->pid();
  network.Stop(1);
  EXPECT_EQ(network.daemon(1), nullptr);
  EXPECT_EQ(kill(first, 0), -1);

  EXPECT_FALSE(network.daemon(0)->Poll());
  const NetworkFile rival{{{"rival", network.tree()[0].address}}, {{}}};
  EXPECT_THROW(LocalNetwork(rival, Ports::kAsListed), Error);
}

TEST_F(LocalNetworkTest, ABadFileIsBadInputAtItsNode) {
  NetworkFile file = Relays();
  file.files[1].equations = "/absent.csv";
  try {
    const LocalNetwork network(file, Ports::kFree);
    FAIL() << "it started";
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::kBadInput);
    EXPECT_EQ(error.nodes(), std::vector<std::string>{"leaf"});
  }
}

}  // namespace
}  // namespace treesolve
