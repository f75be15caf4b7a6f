#include "coordinator/output/summary_json.h"

#include "coordinator/output/json.h"

namespace treesolve {
namespace {

Json NodesJson(const std::vector<NodeSummary>& nodes) {
  Json list = Json::array();
  for (const NodeSummary& node : nodes) {
    Json& entry = list.emplace_back();
    entry["name"] = node.name;
    entry["parent"] = node.parent < 0 ? Json() : Json(nodes.at(node.parent).name);
    entry["rows"] = node.rows;
    entry["residual_norm"] = node.residual_norm;
    entry["bytes"] = node.bytes;
  }
  return list;
}

void AddNoise(const NoiseSummary& noise, Json& json) {
  json["noise_floor"] = noise.floor;
  json["noise_bound"] = OrNull(noise.bound);
  json["noise_norm_bound"] = OrNull(noise.norm_bound);
  json["noise_drift"] = OrNull(noise.drift);
  json["error_norm"] = noise.error_norm;
  json["depth"] = noise.depth;
  json["radius"] = OrNull(noise.radius);
  json["norm"] = OrNull(noise.norm);
}

}  // namespace

std::string SummaryJson(const Summary& summary) {
  Json json;
  json["status"] = Name(summary.status);
  json["status_reason"] = summary.status_reason;
  json["answer"] = Name(summary.answer);
  json["method"] = Name(summary.method);
  json["method_reason"] = summary.method_reason.empty() ? Json() : Json(summary.method_reason);
  json["omega"] = OrNull(summary.omega);
  if (summary.omega_rounds) json["omega_rounds"] = *summary.omega_rounds;
  json["rounds"] = summary.rounds;
  json["bytes"] = summary.bytes;
  if (summary.bytes_saved) json["bytes_saved"] = *summary.bytes_saved;
  json["seconds"] = summary.seconds;
  json["residual_norm"] = summary.residual_norm;
  json["error_estimate"] = OrNull(summary.error_estimate);
  json["rank"] = OrNull(summary.rank);
  json["condition"] = OrNull(summary.condition);
  if (summary.noise) AddNoise(*summary.noise, json);
  json["warnings"] = summary.warnings;
  json["missing"] = summary.missing;
  json["unobserved"] = summary.unobserved;
  json["nodes"] = NodesJson(summary.nodes);
  json["unknowns"] = summary.x.names;
  json["x"] = summary.x.values.real;
  if (summary.x.values.is_complex()) json["x_imag"] = summary.x.values.imag;
  if (!summary.std_errors.empty()) json["std_error"] = summary.std_errors;
  return JsonLine(json);
}

}  // namespace treesolve
