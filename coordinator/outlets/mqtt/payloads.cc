#include "coordinator/outlets/mqtt/payloads.h"

#include <nlohmann/json.hpp>

#include "coordinator/views/estimates.h"

namespace treesolve {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* kStale = "stale";

// The ordered kind copies its members as it grows, by recursion, which deep nesting would overflow.
nlohmann::json Parse(std::string_view text) {
  return nlohmann::json::parse(text, nullptr, /*allow_exceptions=*/false);
}

}  // namespace

std::vector<std::string> EstimatePayloads(const Summary& summary, bool is_stale) {
  const bool has_answer = summary.has_answer();
  std::vector<std::string> payloads;
  for (const Estimate& estimate : EstimatesOf(summary)) {
    const bool is_known = has_answer && estimate.state != UnknownState::kUndetermined;
    const auto figure = [&](double value) { return is_known ? Json(value) : Json(); };
    Json json;
    json["value"] = figure(estimate.value.real());
    if (summary.x.values.is_complex()) json["value_imag"] = figure(estimate.value.imag());
    json["std_error"] = figure(estimate.std_error);
    json["state"] = has_answer ? Name(estimate.state) : Name(summary.status);
    if (is_stale) json["state"] = kStale;
    json["time"] = summary.time;
    payloads.push_back(json.dump());
  }
  return payloads;
}

std::string AsStale(std::string_view payload) {
  const nlohmann::json earlier = Parse(payload);
  Json json;
  const auto copy = [&](const char* key) {
    const auto found = earlier.find(key);
    json[key] = found != earlier.end() && found->is_primitive() ? Json(*found) : Json();
  };
  copy("value");
  if (earlier.contains("value_imag")) copy("value_imag");
  copy("std_error");
  json["state"] = kStale;
  copy("time");
  return json.dump();
}

std::vector<std::string> UnknownsIn(std::string_view result) {
  const nlohmann::json json = Parse(result);
  const auto unknowns = json.find("unknowns");
  if (unknowns == json.end()) return {};
  std::vector<std::string> names;
  for (const nlohmann::json& name : *unknowns) {
    if (name.is_string()) names.push_back(name.get<std::string>());
  }
  return names;
}

}  // namespace treesolve
