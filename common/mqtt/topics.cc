#include "common/mqtt/topics.h"

#include <fmt/core.h>
#include <mosquitto.h>

#include <algorithm>
#include <bit>
#include <cstdint>

#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/text.h"

namespace treesolve {
namespace {

// UTF-8 without control characters and noncharacters.
bool IsMqttText(std::string_view text) {
  return IsUtf8(text) &&
         mosquitto_validate_utf8(text.data(), static_cast<int>(text.size())) == MOSQ_ERR_SUCCESS;
}

}  // namespace

std::string TopicLevel(std::string_view name) {
  std::string level;
  for (std::string_view rest = name.substr(0, kMaxNameBytes); !rest.empty();) {
    const auto first = static_cast<uint8_t>(rest.front());
    const std::string_view letter = rest.substr(0, std::max(1, std::countl_one(first)));
    const bool is_plain =
        letter.find_first_of("/+#%") == std::string_view::npos && IsMqttText(letter);
    level += is_plain ? std::string(letter) : fmt::format("%{:02X}", first);
    rest.remove_prefix(is_plain ? letter.size() : 1);
  }
  // No escape starts with %~, so this is no shorter name's level.
  if (name.size() > kMaxNameBytes) level += fmt::format("%~{:016x}", StableHash(name));
  return level;
}

std::string NameInLastLevel(std::string_view topic) {
  return PercentDecoded(topic.substr(topic.rfind('/') + 1));
}

void CheckTopicFilter(const std::string& filter) {
  if (filter.empty() || !IsMqttText(filter) ||
      mosquitto_sub_topic_check(filter.c_str()) != MOSQ_ERR_SUCCESS) {
    throw BadInput(fmt::format(
        "{} is not a topic filter; write printable text in which + stands for one whole level and "
        "a final # for the rest, as in plant/+/flow or plant/#",
        Quoted(filter)));
  }
}

std::string ParseTopicPrefix(std::string prefix) {
  const std::string given = Quoted(prefix);
  if (prefix.ends_with('/')) prefix.pop_back();
  if (prefix.empty() || prefix.size() > kMaxNameBytes || !IsMqttText(prefix) ||
      prefix.starts_with('$') || prefix.find_first_of("+#") != std::string::npos) {
    throw BadInput(fmt::format(
        "{} cannot start a topic; write up to {} bytes of printable text without + or # or a "
        "leading $, as in plant/balance",
        given, kMaxNameBytes));
  }
  return prefix;
}

bool FilterMatches(const std::string& filter, const std::string& topic) {
  bool matches = false;
  mosquitto_topic_matches_sub(filter.c_str(), topic.c_str(), &matches);
  return matches;
}

}  // namespace treesolve
