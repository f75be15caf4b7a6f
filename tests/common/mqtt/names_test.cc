#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "common/base/limits.h"
#include "common/mqtt/flags.h"
#include "common/mqtt/topics.h"
#include "tests/common/refusal.h"

namespace treesolve {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(TopicLevel, EscapesOnlyWhatItMust) {
  EXPECT_EQ(TopicLevel("Süd 1.flow-$"), "Süd 1.flow-$");
  EXPECT_EQ(TopicLevel("a/b+c#d%2F"), "a%2Fb%2Bc%23d%252F");
  EXPECT_EQ(TopicLevel(std::string("\0\n\x7f", 3)), "%00%0A%7F");
  EXPECT_EQ(TopicLevel("\xc2\x85\xef\xbf\xbf"), "%C2%85%EF%BF%BF");
  EXPECT_EQ(TopicLevel("\xe2x\xff"), "%E2x%FF");
}

TEST(TopicLevel, IsValidAndReadsBackForEveryPairOfBytes) {
  for (int pair = 0; pair <= 0xffff; ++pair) {
    const std::string name{static_cast<char>(pair >> 8), static_cast<char>(pair), '2', 'F'};
    const std::string topic = "p/" + TopicLevel(name);
    ASSERT_EQ(ParseTopicPrefix(topic), topic);
    ASSERT_EQ(NameInLastLevel(topic), name);
  }
}

TEST(TopicLevel, KeepsVeryLongNamesShortAndDistinct) {
  const std::string name(100'000, '/');
  EXPECT_LT(TopicLevel(name).size(), 4 * kMaxNameBytes);
  EXPECT_NE(TopicLevel(name + 'a'), TopicLevel(name + 'b'));
}

TEST(NameInLastLevel, KeepsAPercentThatIsNoEscape) {
  for (const std::string name : {"50%", "%4", "%4g", "%-1", ""}) {
    EXPECT_EQ(NameInLastLevel("a/b/" + name), name);
  }
  EXPECT_EQ(NameInLastLevel("a%2fb"), "a/b");
}

TEST(Topics, RefusesBadFiltersAndPrefixes) {
  for (const char* filter : {"#", "a/+/b", "$SYS/#", "/"}) CheckTopicFilter(filter);
  for (const char* filter : {"", "a#", "#/a", "a+/b", "a\n", "\xff"}) {
    EXPECT_THAT(RefusalOf([&] { CheckTopicFilter(filter); }), HasSubstr("not a topic filter"));
  }
  EXPECT_EQ(ParseTopicPrefix("a/b/"), "a/b");
  for (const char* prefix : {"", "/", "a/#", "+", "$SYS", "a\t"}) {
    EXPECT_THAT(RefusalOf([&] { ParseTopicPrefix(prefix); }), HasSubstr("cannot start a topic"));
  }
}

TEST(MqttUrl, HasDefaultPorts) {
  EXPECT_EQ(ToString(ParseMqttUrl("MQTT://Broker/")), "mqtt://broker:1883");
  EXPECT_EQ(ToString(ParseMqttUrl("mqtts://[::1]")), "mqtts://[::1]:8883");
  EXPECT_EQ(ToString(ParseMqttUrl("mqtts://a:1")), "mqtts://a:1");
}

TEST(MqttUrl, RefusesOthersWithoutShowingAPassword) {
  for (const char* url : {"a:1883", "ws://a", "mqtt://", "mqtt://a:", "mqtt://a:0", "mqtt://a/b",
                          "mqtt://u:secret@a", "u:secret@a", "mqtt://a?password=secret"}) {
    EXPECT_THAT(RefusalOf([&] { ParseMqttUrl(url); }), Not(HasSubstr("secret")));
  }
}

}  // namespace
}  // namespace treesolve
