#include "common/base/address.h"

#include <gmock/gmock.h>

#include "tests/common/refusal.h"

namespace treesolve {
namespace {

using testing::HasSubstr;

TEST(Address, ReadsNamesAndBothKindsOfNumber) {
  EXPECT_EQ(ParseAddress("north-1.local:7400"), (Address{"north-1.local", 7400}));
  EXPECT_EQ(ParseAddress("10.0.0.2:0"), (Address{"10.0.0.2", 0}));
  EXPECT_EQ(ParseAddress("[fe80::1%eth0]:65535"), (Address{"fe80::1%eth0", 65535}));
  for (const char* text : {"north:1", "[::1]:7400"}) EXPECT_EQ(ToString(ParseAddress(text)), text);
}

TEST(Address, SaysWhatIsWrong) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "has no port"},
           {"north", "has no port"},
           {"[::1]", "has no port"},
           {":7400", "has no host"},
           {"north:", "needs a port"},
           {"north:-0", "needs a port"},
           {"north:65536", "needs a port"},
           {"north:74x", "needs a port"},
           {"[north]:1", "no IPv6 address"},
           {"::1:7400", "does not start with a host"},
           {"10.0.0.256:1", "does not start with a host"},
           {"http://north:1", "does not start with a host"}}) {
    EXPECT_THAT(RefusalOf([&text = text] { ParseAddress(text); }), HasSubstr(cause)) << text;
  }
}

TEST(Address, KnowsLoopbackWithoutALookup) {
  for (const char* host : {"127.0.0.1", "127.9.9.9", "::1", "::ffff:127.0.0.1", "LocalHost"}) {
    EXPECT_TRUE(IsLoopback({host, 1})) << host;
  }
  for (const char* host :
       {"0.0.0.0", "::", "128.0.0.1", "127.0.0.1.example", "localhost.example"}) {
    EXPECT_FALSE(IsLoopback({host, 1})) << host;
  }
}

TEST(Address, KnowsTheWildcards) {
  for (const char* host : {"0.0.0.0", "::", "0:0::0"}) EXPECT_TRUE(IsWildcard({host, 1})) << host;
  for (const char* host : {"10.0.0.0", "::1", "north"}) EXPECT_FALSE(IsWildcard({host, 1})) << host;
}

TEST(Address, HasOneCanonicalSpelling) {
  EXPECT_EQ(CanonicalForm({"North", 1}), "north:1");
  EXPECT_EQ(CanonicalForm({"localhost", 1}), "127.0.0.1:1");
  EXPECT_EQ(CanonicalForm({"FE80:0:0::01%eth0", 1}), "[fe80::1%eth0]:1");
}

}  // namespace
}  // namespace treesolve
