#pragma once

#include <string>
#include <string_view>

// Topics, and users' names within them.

namespace treesolve {

// A name as one level of a topic. `/`, `+`, `#`, `%` and whatever MQTT forbids become %XX, byte by
// byte. A name longer than kMaxNameBytes is cut, and ends in a hash of the whole.
std::string TopicLevel(std::string_view name);

// The name in a topic's last level. A `%` that starts no escape stands for itself.
std::string NameInLastLevel(std::string_view topic);

// Each throws bad input with the cause.
void CheckTopicFilter(const std::string& filter);
// Returns it without a final slash.
std::string ParseTopicPrefix(std::string prefix);

bool FilterMatches(const std::string& filter, const std::string& topic);

}  // namespace treesolve
