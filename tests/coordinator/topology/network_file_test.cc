#include "coordinator/topology/network_file.h"

#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;

const std::string kTop = "version: 1\nnodes:\n";
const std::string kRoot = kTop + "- {name: root}\n";

class Network : public FileTest {
 protected:
  NetworkFile Read(const std::string& text, Addresses addresses = Addresses::kOptional) {
    return ReadNetworkFile(Write("network.yaml", text), addresses);
  }
};

TEST_F(Network, PutsNodesInPreorderAndJoinsPaths) {
  const NetworkFile network =
      Read(kTop +
           "- {name: leaf, parent: south, equations: a.mtx, rhs: /data/b.mtx}\n"
           "- {name: south, parent: root, weight: 2.5}\n"
           "- {name: north, parent: root, address: '[::1]:1'}\n"
           "- {name: root, parent: null}\n");
  EXPECT_THAT(
      network.tree,
      ElementsAre(FieldsAre("root", "", -1, 1, false), FieldsAre("south", "", 0, 2.5, false),
                  FieldsAre("leaf", "", 1, 1, false), FieldsAre("north", "[::1]:1", 0, 1, false)));
  EXPECT_EQ(network.files[2].equations, Path("a.mtx"));
  EXPECT_EQ(network.files[2].rhs, "/data/b.mtx");
  EXPECT_TRUE(network.files[0].equations.empty());
}

TEST_F(Network, ReadsAnyLineEndAndEncoding) {
  for (const char* text : {"\xEF\xBB\xBFversion: 1\r\nnodes:\r\n- name: s\u00fcd\r\n",
                           "version: 1\rnodes:\r- name: s\374d\r"}) {
    EXPECT_EQ(Read(text).tree.at(0).name, "s\u00fcd");
  }
}

TEST_F(Network, MergesKeysBehindItsOwn) {
  const NetworkFile network = Read("leaf: &leaf {parent: root, weight: 2}\n" + kRoot +
                                   "\t# Two leaves.\n-\t{weight: 3, <<: *leaf, name: a}\n"
                                   "- {<<: [{weight: 4}, *leaf], name: 'null'}\n");
  EXPECT_THAT(network.tree,
              ElementsAre(FieldsAre("root", "", -1, 1, false), FieldsAre("a", "", 0, 3, false),
                          FieldsAre("null", "", 0, 4, false)));
}

TEST_F(Network, ReadsWhatTheFirstReleaseLetPass) {
  const NetworkFile network = Read(kTop +
                                   "\t\n- name: \"O\\'Neil\t\x7f\" # \x1b\n"
                                   "  equations: 'it''s # \"\t\\'\n");
  EXPECT_EQ(network.tree.at(0).name, "O'Neil\t\x7f");
  EXPECT_EQ(network.files.at(0).equations, Path("it's # \"\t\\"));
}

TEST_F(Network, StopsAtTheFirstNodePastTheLimit) {
  std::string text = kTop;
  for (int i = 0; i <= 100'000; ++i) text += "- a\n";
  EXPECT_THAT(RefusalOf([&] { Read(text + "- b\n- 'broken"); }),
              HasSubstr("more nodes than the limit"));
}

TEST_F(Network, RefusesBadFilesAtTheirLine) {
  ExpectRefusals(
      "network.yaml",
      {{"", 1, "empty"},
       {"- a\n", 1, "expected lines of"},
       {kTop + "- {name: a}}\n", 3, "not valid YAML"},
       {kTop + "- name: a\n  equations: \"a.csv\n- name: b\n  parent: a\n", 4, "never closed"},
       {kTop + "- name: a\n  equations: 'a.csv\n- name: b\n  equations: 'b.csv'\n", 4,
        "never closed"},
       {kTop + "- name: a\n  equations: \"a.csv\n- name: b\n  equations: b.csv\"\n", 4,
        "never closed"},
       {kTop + "- {name: a\n- {name: b}\n", 4, "starts on line 3"},
       {kTop + "- name: *a\n", 3, "anchor 'a'"},
       {kTop + "- &a {name: [*a]}\n", 3, "anchor 'a'"},
       {"id,p,b\nm,1,2\n", 1, "treesolve split"},
       {",", 1, "out of place"},
       {"{version: 1,\n nodes: [{name: a}]},\n", 2, "out of place"},
       {kRoot + "---\n, a\n", 5, "out of place"},
       {kTop + "\t- name: a\n", 3, "indented with a tab"},
       {"version:\u00a01\nnodes:\n", 1, "no-break space"},
       {std::string(5000, '['), 1, "nested too deeply"},
       {kRoot + "---\n" + kRoot, 5, "second YAML document"},
       {"nodes: [{name: a}]\n", 1, "'version' is missing"},
       {"links: 3\nversion: 2\n", 2, "reads only version 1"},
       {"version: 1\nnode: []\n", 2, "did you mean 'nodes'?"},
       {kTop, 2, "needs a list"},
       {kRoot + "- {parent: root}\n", 4, "'name' is missing"},
       {kRoot + "- {name: [a]}\n", 4, "needs a single value"},
       {kRoot + "- name: a\n  parent: root\n  wieght: 2\n", 6, "did you mean 'weight'?"},
       {kRoot + "- {name: a, colour: red}\n", 4, "the keys here are 'name'"},
       {kTop + "- name: a\n  name: b\n", 4, "'name' is already on line 3"},
       {kRoot + "- {name: a}\n", 4, "two roots, 'a' and 'root' on line 3"},
       {kRoot + "- {name: root, parent: root}\n", 4, "'root' is already on line 3"},
       {kRoot + "- {name: a, parent: Rot}\n", 4,
        "unknown parent 'Rot' of node 'a'; did you mean 'root'?"},
       {kTop + "- {name: a, parent: a}\n", 3, "cycle: 'a' -> 'a'"},
       {kRoot + "- {name: c, parent: a}\n- {name: a, parent: b}\n- {name: b, parent: a}\n", 5,
        "cycle: 'a' -> 'b' -> 'a'"},
       {kRoot + "- {name: a, parent: root, weight: 0}\n", 4, "not a positive number"},
       {kRoot + "- {name: a, parent: root, weight: -1}\n", 4, "not a positive number"},
       {kRoot + "- {name: a, parent: root, weight: .nan}\n", 4, "not a positive number"},
       {kRoot + "- {name: a, parent: root, weight: 1e999}\n", 4, "not a positive number"},
       {kTop + "- {name: a, address: host}\n", 3, "has no port"},
       {kTop + "- {name: a, address: 'host:0'}\n", 3, "port 0"},
       {kTop + "- {name: a, address: 'h:1'}\n- {name: b, parent: a, address: 'H:1'}\n", 4,
        "already that of node 'a' on line 3"},
       {kTop + "- name: a\n  equations:\n", 4, "'equations' needs a single value"},
       {kTop + "- {name: a, rhs: b.mtx}\n", 3, "no 'equations'"}},
      [&](const std::string& text) { Read(text); });
  EXPECT_THAT(RefusalOf([&] { Read(kRoot, Addresses::kRequired); }),
              HasSubstr("network.yaml:3: node 'root' has no address"));
}

TEST_F(Network, AwkwardTextReadsBackUnchanged) {
  NetworkFile network;
  for (const char* name :
       {"null", "~", "No", "1e3", "a: b", "# c", "*a", "\"'\\", " x\n", "\u00e9\x1b", "a:"}) {
    const int count = static_cast<int>(network.tree.size());
    network.tree.push_back(
        {name, "[::1]:" + std::to_string(count + 1), count - 1, 1.0 / (count + 1)});
    network.files.push_back({name, ""});
  }
  Write("network.yaml", FormatNetworkFile(network));
  EXPECT_THAT(Contents("network.yaml"), HasSubstr("name: \"No\""));
  EXPECT_THAT(Contents("network.yaml"), HasSubstr("name: \"1e3\""));
  const NetworkFile read = ReadNetworkFile(Path("network.yaml"), Addresses::kRequired);
  ASSERT_EQ(read.tree.size(), network.tree.size());
  for (size_t i = 0; i < read.tree.size(); ++i) {
    const TreeNode& node = network.tree[i];
    EXPECT_THAT(read.tree[i], FieldsAre(node.name, node.address, node.parent, node.weight, false));
    EXPECT_EQ(read.files[i].equations, Path(node.name));
  }
}

}  // namespace
}  // namespace treesolve
