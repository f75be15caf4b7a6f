#include "coordinator/views/json.h"

// The library is slow to compile, so this file alone includes it.
#include <nlohmann/json.hpp>

namespace treesolve {
namespace {

using Json = nlohmann::ordered_json;

template <typename T>
Json ToJson(const T& value) {
  if constexpr (Plain<T>) {
    return value;
  } else if constexpr (Choice<T>) {
    return Name(value);
  } else if constexpr (Optional<T>) {
    return value ? ToJson(*value) : Json();
  } else if constexpr (List<T>) {
    Json list = Json::array();
    for (const auto& item : value) list.push_back(ToJson(item));
    return list;
  } else {
    Json record;
    ForEachField(value, [&](auto field, const auto& member, IfEmpty if_empty = IfEmpty::kKeep) {
      Json json = ToJson(member);
      const bool is_empty = json.empty() || json == "";
      if (is_empty && if_empty == IfEmpty::kOmit) return;
      record[field.name] = is_empty && if_empty == IfEmpty::kNull ? Json() : std::move(json);
    });
    return record;
  }
}

Json TextOrNull(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json ParentName(const auto& nodes, size_t node) {
  return node == 0 ? Json() : Json(nodes.at(nodes[node].parent).name);
}

std::string JsonLine(const Json& json) {
  return json.dump(-1, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace) + '\n';
}

void AddFigures(const RoundFigures& figures, const std::string& suffix, Json& json) {
  json["omega" + suffix] = figures.omega;
  json["radius" + suffix] = figures.radius;
  json["norm" + suffix] = figures.norm;
  json["rounds_predicted" + suffix] = ToJson(figures.rounds_predicted);
}

}  // namespace

std::string SummaryJson(const Summary& summary) { return JsonLine(ToJson(summary)); }

std::string AnalysisJson(const Analysis& analysis, const AnalysisOptions& options) {
  Json json;
  AddFigures(analysis.best, "_opt", json);
  json["omega_limit"] = analysis.omega_limit;
  if (analysis.asked) AddFigures(*analysis.asked, "", json);
  json["update"] = Name(options.update);
  json["tolerance"] = options.tolerance;
  json["unknown_count"] = analysis.unknowns;
  json["rank"] = ToJson(analysis.rank);
  json["eigensolver"] = analysis.is_dense ? "dense" : "arnoldi";
  json["rounds"] = analysis.rounds;
  json["bytes"] = analysis.bytes;
  json["seconds"] = analysis.seconds;
  json["warnings"] = analysis.warnings;
  for (size_t i = 0; i < analysis.nodes.size(); ++i) {
    json["nodes"].push_back({{"name", analysis.nodes[i].name},
                             {"parent", ParentName(analysis.nodes, i)},
                             {"rows", analysis.nodes[i].rows},
                             {"weight", analysis.nodes[i].weight}});
  }
  Json& curve = json["curve"] = Json::array();
  for (const CurvePoint& point : analysis.curve) {
    curve.push_back({{"omega", point.omega}, {"radius", point.radius}});
  }
  return JsonLine(json);
}

std::string NetworkJson(const NetworkFile& network) {
  Json nodes = Json::array();
  for (size_t i = 0; i < network.tree.size(); ++i) {
    const TreeNode& node = network.tree[i];
    nodes.push_back({{"name", node.name},
                     {"parent", ParentName(network.tree, i)},
                     {"weight", node.weight},
                     {"address", TextOrNull(node.address)},
                     {"joins", node.joins},
                     {"equations", TextOrNull(network.files[i].equations)},
                     {"rhs", TextOrNull(network.files[i].rhs)},
                     {"correlations", TextOrNull(network.files[i].correlations)}});
  }
  return JsonLine({{"nodes", nodes}});
}

std::string HealthJson(const Tree& tree, const HealthReport& report) {
  Json nodes = Json::array();
  for (size_t i = 0; i < tree.size(); ++i) {
    const NodeHealth& node = report.nodes[i];
    nodes.push_back({{"name", tree[i].name},
                     {"parent", ParentName(tree, i)},
                     {"address", TextOrNull(tree[i].address)},
                     {"health", Name(node.health)},
                     {"version", TextOrNull(node.version)},
                     {"rows", node.health == Health::kUp ? Json(node.rows) : Json()},
                     {"latency", ToJson(node.round_trip_seconds)},
                     {"seen_from", TextOrNull(node.seen_from)}});
  }
  return JsonLine({{"nodes", nodes}, {"faults", report.faults}});
}

std::string ReceiptJson(const Receipt& receipt) {
  return JsonLine({{"revision", receipt.revision},
                   {"changed", receipt.changed},
                   {"added", receipt.added},
                   {"removed", receipt.removed},
                   {"new_unknowns", receipt.new_unknowns},
                   {"saved", receipt.is_saved}});
}

}  // namespace treesolve
