#include "node/feeds/mqtt/payload.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <unordered_map>
#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/cell_number.h"
#include "common/io/number.h"
#include "common/mqtt/topics.h"
#include "node/feeds/mqtt/timestamp.h"

namespace treesolve {
namespace {

using Json = nlohmann::json;
using Role = PayloadEntry::Role;

constexpr int kMaxNesting = 32;
constexpr std::array<std::string_view, 3> kTimeKeys = {"timestamp", "time", "ts"};
constexpr std::array<std::string_view, 6> kLabelKeys = {"name", "tags", "id",
                                                        "unit", "seq",  "measurement"};

bool IsAmong(const auto& keys, const std::string& key) {
  return std::ranges::find(keys, AsciiLowercase(key)) != keys.end();
}

// Without the padding that shells, editors and C strings add.
std::string_view Trimmed(std::string_view text) {
  constexpr std::string_view kPadding(" \t\r\n\0", 5);
  if (text.starts_with("\ufeff")) text.remove_prefix(3);
  text.remove_prefix(std::min(text.find_first_not_of(kPadding), text.size()));
  return TrimSpaces(text.substr(0, text.find_last_not_of(kPadding) + 1));
}

// A payload has no neighbours to show its decimal mark. A point is taken for one, as in JSON, and a
// comma only where it cannot be a mark between thousands.
Complex NumberIn(std::string_view text) {
  if (MeansMissing(text)) return NAN;
  const std::optional<Complex> with_point = ParseCell(text, '.');
  const std::optional<Complex> with_comma = ParseCell(text, ',');
  if (with_point && with_comma && text.find(',') != std::string_view::npos) {
    throw BadInput(fmt::format("{} could be {} or {}; write it without the comma", Quoted(text),
                               FormatScalar(*with_point), FormatScalar(*with_comma)));
  }
  const std::optional<Complex> value = with_point ? with_point : with_comma;
  // To a file's reader a lone i is a number, but here it is far more likely a word.
  if (!value || !IsFinite(*value) || text.find_first_of("0123456789") == std::string_view::npos) {
    throw BadInput(fmt::format("{} is not a finite number", Quoted(text)));
  }
  return *value;
}

std::optional<Complex> ValueOf(const Json& json) {
  if (json.is_number()) return json.get<double>();
  if (json.is_null()) return NAN;
  if (!json.is_string()) return std::nullopt;
  try {
    return NumberIn(Trimmed(json.get_ref<const std::string&>()));
  } catch (const Error&) {
    return std::nullopt;
  }
}

// Python and others write a bare NaN, which is no JSON, so this turns it into null. It also refuses
// deep nesting, which costs far more memory than its text.
Json ParseJson(std::string_view text) {
  std::string strict;
  bool in_string = false;
  int depth = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const char c = rest.front();
    const bool is_nan = !in_string && (rest.starts_with("NaN") || rest.starts_with("nan"));
    const std::string_view token = rest.substr(0, is_nan ? 3 : in_string && c == '\\' ? 2 : 1);
    strict += is_nan ? "null" : token;
    rest.remove_prefix(token.size());
    if (c == '"') in_string = !in_string;
    if (in_string) continue;
    if (c == ']' || c == '}') --depth;
    if ((c == '[' || c == '{') && ++depth > kMaxNesting) {
      throw BadInput(fmt::format("the JSON is nested more than {} deep", kMaxNesting));
    }
  }
  Json json = Json::parse(strict, nullptr, /*allow_exceptions=*/false);
  // The parser would take a zero byte for the end.
  if (json.is_discarded() || text.find('\0') != std::string_view::npos) {
    throw BadInput(fmt::format("{} is not valid JSON with finite numbers", Quoted(text)));
  }
  return json;
}

std::optional<double> TimeOf(const Json& object) {
  for (const auto& [key, value] : object.get_ref<const Json::object_t&>()) {
    if (!IsAmong(kTimeKeys, key)) continue;
    std::optional<double> time;
    if (value.is_number()) time = TimeOfCount(value.get<double>());
    if (value.is_string()) time = TimeOfText(value.get_ref<const std::string&>());
    if (time) return time;
  }
  return std::nullopt;
}

class Entries {
 public:
  explicit Entries(std::string topic_id) : topic_id_(std::move(topic_id)) {}

  void AddObject(const Json& object) {
    if (!object.is_object())
      throw BadInput("a JSON array must hold objects whose keys are row ids");
    // A wide filter would otherwise feed a result back in as readings.
    if (object.contains("value") && object.contains("std_error") && object.contains("state")) {
      throw BadInput("it is one of treesolve's own estimates; narrow --mqtt-topic");
    }
    const std::optional<double> time = TimeOf(object);
    const auto found = object.find("fields");
    const Json& fields = found != object.end() && found->is_object() ? *found : object;
    // Beside `value`, the other keys describe that value.
    const bool has_value = fields.contains("value");
    for (const auto& [key, json] : fields.get_ref<const Json::object_t&>()) {
      const std::optional<Complex> value = ValueOf(json);
      const bool is_metadata = has_value || IsAmong(kTimeKeys, key) || IsAmong(kLabelKeys, key);
      const auto add = [&](const std::string& id, Role role) {
        Add({id, value.value_or(INFINITY), value ? role : Role::kNoNumber, time});
      };
      add(key, is_metadata ? Role::kMetadata : Role::kReading);
      if (key == "value") add(topic_id_, Role::kReading);
    }
  }

  std::vector<PayloadEntry> Take() && { return std::move(entries_); }

 private:
  void Add(PayloadEntry entry) {
    const auto [place, is_new] = places_.try_emplace(entry.id, entries_.size());
    if (is_new) return entries_.push_back(std::move(entry));
    PayloadEntry& earlier = entries_[place->second];
    if (!entry.time || !earlier.time || *entry.time >= *earlier.time) earlier = std::move(entry);
  }

  const std::string topic_id_;
  std::vector<PayloadEntry> entries_;
  std::unordered_map<std::string, size_t> places_;
};

}  // namespace

std::vector<PayloadEntry> ReadPayload(std::string_view topic, std::string_view payload) {
  if (payload.size() > kMaxPayloadBytes) {
    throw BadInput(fmt::format("the payload has {} bytes, and the limit is {}", payload.size(),
                               kMaxPayloadBytes));
  }
  std::string_view text = Trimmed(payload);
  if (text.empty()) throw BadInput("the payload is empty (to drop a row, publish NaN)");
  if (!IsUtf8(text)) throw BadInput(fmt::format("{} is not text in UTF-8", Quoted(text)));
  if (!text.starts_with('{') && !text.starts_with('[')) {
    if (text.size() > 2 && text.starts_with('"') && text.ends_with('"')) {
      text = Trimmed(text.substr(1, text.size() - 2));
    }
    return {{NameInLastLevel(topic), NumberIn(text), Role::kReading, std::nullopt}};
  }

  const Json json = ParseJson(text);
  const auto metrics = json.find("metrics");
  const Json& batch = metrics != json.end() && metrics->is_array() ? *metrics : json;
  Entries entries(NameInLastLevel(topic));
  if (batch.is_array()) {
    for (const Json& object : batch) entries.AddObject(object);
  } else {
    entries.AddObject(batch);
  }
  return std::move(entries).Take();
}

}  // namespace treesolve
