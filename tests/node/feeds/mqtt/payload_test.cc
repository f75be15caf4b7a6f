#include "node/feeds/mqtt/payload.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "common/io/number.h"
#include "node/feeds/mqtt/topic_history.h"
#include "tests/common/refusal.h"

namespace treesolve {
namespace {

using testing::HasSubstr;

// Entries that are asides are in brackets, and those with no number end in a question mark.
std::string Read(const std::string& payload) {
  std::string text;
  for (const PayloadEntry& entry : ReadPayload("plant/a%2Fb", payload)) {
    const std::string pair = entry.id + '=' + FormatScalar(entry.value);
    if (!text.empty()) text += ' ';
    text += entry.role == PayloadEntry::Role::kReading    ? pair
            : entry.role == PayloadEntry::Role::kMetadata ? '(' + pair + ')'
                                                          : entry.id + '?';
  }
  return text;
}

std::string Refusal(const std::string& payload) {
  return RefusalOf([&] { Read(payload); });
}

TEST(Payload, ReadsPlainNumbers) {
  for (const char* text : {"7.5", " +7.5\r\n", "7,5", "75D-1", "\"7.5\"", "\ufeff7.5"}) {
    EXPECT_EQ(Read(text), "a/b=7.5") << text;
  }
  EXPECT_EQ(Read(std::string("7.5\0", 4)), "a/b=7.5");
  EXPECT_EQ(Read("1.234"), "a/b=1.234");
  EXPECT_EQ(Read("1,234.5"), "a/b=1234.5");
  EXPECT_EQ(Read("\u22121+2j"), "a/b=-1+2i");
  for (const char* text : {"NaN", "null", "NA"}) EXPECT_EQ(Read(text), "a/b=nan");
}

TEST(Payload, GuessesNothing) {
  EXPECT_THAT(Refusal("1,234"), HasSubstr("could be 1234 or 1.234"));
  for (const char* text : {"inf", "1e999", "7 kW", "1 2", "1,2,3", "on", "i", "0x10", "true"}) {
    EXPECT_THAT(Refusal(text), HasSubstr("not a finite number")) << text;
  }
  for (const char* text : {"{", R"({"a":1e999})", R"({"a":Infinity})", R"({"a":1} 2)"}) {
    EXPECT_THAT(Refusal(text), HasSubstr("not valid JSON")) << text;
  }
  EXPECT_THAT(Refusal(" \n"), HasSubstr("empty"));
  EXPECT_THAT(Refusal("{\"\xff\":1}"), HasSubstr("UTF-8"));
  EXPECT_THAT(Refusal("[1,2]"), HasSubstr("must hold objects"));
  EXPECT_THAT(Refusal(std::string(kMaxPayloadBytes, '[')), HasSubstr("nested"));
  EXPECT_THAT(Refusal(std::string(kMaxPayloadBytes + 1, '1')), HasSubstr("limit"));
  EXPECT_THAT(Refusal(R"({"value":1,"std_error":1,"state":"estimated"})"), HasSubstr("own"));
}

TEST(Payload, ReadsJson) {
  EXPECT_EQ(Read(R"({"a":1,"b":"2.5","c":null,"d":NaN,"e":"off","f":true,"time":3,"NaN\"":4})"),
            "NaN\"=4 a=1 b=2.5 c=nan d=nan e? f? (time=3)");
  EXPECT_EQ(Read(R"({"fields":{"a":1},"name":"m","tags":{"b":"2"},"timestamp":5})"), "a=1");
  EXPECT_EQ(Read(R"({"metrics":[{"fields":{"a":1}},{"fields":{"a":2,"b":3}}]})"), "a=2 b=3");
  EXPECT_EQ(Read(R"([{"a":1,"ts":"2030-01-01T00:00:01Z"},{"a":2,"ts":"2030-01-01T00:00:00Z"}])"),
            "a=1 ts?");
  EXPECT_EQ(Read(R"({"battery":98,"value":7.3})"), "(battery=98) (value=7.3) a/b=7.3");
}

TEST(Payload, ReadsATimeOnlyWhereItIsCertain) {
  const auto time = [](const std::string& json) {
    return ReadPayload("t", R"({"fields":{"a":1},"timestamp":)" + json + '}').at(0).time;
  };
  for (const char* json : {"1700000000", "1700000000000", "1700000000000000000", R"("1700000000")",
                           R"("2023-11-14T22:13:20Z")", R"("2023-11-14 23:13:20.0+01:00")"}) {
    EXPECT_EQ(time(json), 1.7e9) << json;
  }
  for (const char* json : {"12345", "17000000000", "null", R"("2023-11-14T22:13:20")"}) {
    EXPECT_EQ(time(json), std::nullopt) << json;
  }
}

TEST(TopicHistory, KnowsAStoredMessageOnceForEachFilter) {
  TopicHistory history({"a/#", "a/+", "b"});
  const MqttMessage stored{"a/x", "1", true};
  history.NoteNewConnection();
  EXPECT_FALSE(history.IsRepeat(stored, {}));
  history.NoteTaken(stored, {});
  history.NoteTaken({"a/x", "2", false}, 20);

  history.NoteNewConnection();
  EXPECT_TRUE(history.IsRepeat(stored, {}));
  EXPECT_TRUE(history.IsRepeat(stored, {}));
  EXPECT_FALSE(history.IsRepeat(stored, {}));

  history.NoteNewConnection();
  EXPECT_TRUE(history.IsRepeat({"a/x", "older", true}, 10));
  EXPECT_FALSE(history.IsRepeat({"a/x", "newer", true}, 30));
}

}  // namespace
}  // namespace treesolve
