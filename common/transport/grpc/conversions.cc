#include "common/transport/grpc/conversions.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/transport/grpc/protocol.h"
#include "treesolve/v1/node.pb.h"

namespace treesolve {
namespace {

// Our enumerations have the same numbers as those of node.proto.
template <typename Ours, typename Theirs>
constexpr bool Matches(Ours ours, Theirs theirs) {
  return static_cast<int>(ours) == theirs;
}
static_assert(Matches(ErrorModel::kBias, v1::Injection::Model_MAX) &&
              Matches(Wire::kQ8, v1::Wire_MAX) && Matches(Readings::kResiduals, v1::Readings_MAX) &&
              Matches(Projection::kBlockIfCheap, v1::Update_MAX) &&
              Matches(SkipReason::kExpired, v1::SkippedRow::Reason_MAX));

bool IsKnownOp(int number) { return number != v1::OP_UNSPECIFIED && v1::Op_IsValid(number); }

template <typename Ours>
Ours Require(bool (*is_known)(int), int value, const char* field) {
  if (is_known(value)) return static_cast<Ours>(value);
  throw BadInput(
      fmt::format("the message's {} is {}, which this node does not know", field, value));
}

void CheckLimit(int64_t count, int64_t limit, const char* things) {
  if (count <= limit) return;
  throw Error(ErrorKind::kLimit,
              fmt::format("{} {} are past the limit of {}", count, things, limit));
}

void ToProto(const SolveSettings& settings, v1::SolveSettings& proto) {
  if (settings.lower) proto.mutable_lower()->set_value(*settings.lower);
  if (settings.upper) proto.mutable_upper()->set_value(*settings.upper);
  proto.set_wire(static_cast<v1::Wire>(settings.wire));
  for (const ExcludedRow& row : settings.excluded) {
    v1::ExcludedRow& entry = *proto.add_excluded();
    entry.set_node(row.node);
    entry.set_id(row.id);
  }
  proto.set_watch(settings.watch);
  proto.set_prepared_notices(settings.prepared_notices);
  if (settings.patience != kDefaultPatience) proto.set_patience(settings.patience);
  proto.set_knock(settings.liveness_probe);
  if (!settings.injection.is_on()) return;
  v1::Injection& injection = *proto.mutable_injection();
  injection.set_disperse(settings.injection.disperse);
  injection.set_pool(settings.injection.pool);
  injection.set_model(static_cast<v1::Injection::Model>(settings.injection.model));
  injection.mutable_nodes()->Add(settings.injection.nodes.begin(), settings.injection.nodes.end());
  injection.set_seed(settings.injection.seed);
}

SolveSettings FromProto(const v1::SolveSettings& proto) {
  SolveSettings settings;
  if (proto.has_lower()) settings.lower = proto.lower().value();
  if (proto.has_upper()) settings.upper = proto.upper().value();
  settings.wire = Require<Wire>(v1::Wire_IsValid, proto.wire(), "wire");
  for (const v1::ExcludedRow& row : proto.excluded()) {
    settings.excluded.push_back({.node = row.node(), .id = row.id()});
  }
  settings.watch = proto.watch();
  settings.prepared_notices = proto.prepared_notices();
  settings.liveness_probe = proto.knock();
  if (proto.patience() > 0) {
    settings.patience = std::clamp(proto.patience(), kLeastPatience, kMostPatience);
  }
  const v1::Injection& injection = proto.injection();
  settings.injection = {
      .disperse = injection.disperse(),
      .pool = injection.pool(),
      .model = Require<ErrorModel>(v1::Injection::Model_IsValid, injection.model(), "error model"),
      .nodes = {injection.nodes().begin(), injection.nodes().end()},
      .seed = injection.seed()};
  return settings;
}

void ToProto(const NodeInfo& info, v1::NodeInfo& proto) {
  proto.set_rows(info.rows);
  proto.set_rows_with_sigma(info.rows_with_sigma);
  proto.set_nonzeros(info.nonzeros);
  proto.mutable_unknowns()->Add(info.unknowns.begin(), info.unknowns.end());
  proto.set_smallest_row_norm(info.smallest_row_norm);
  proto.set_largest_row_norm(info.largest_row_norm);
  proto.set_reading_norm(info.reading_norm);
  proto.set_fingerprint(info.fingerprint);
  proto.set_version(info.version);
  proto.set_revision(info.revision);
  proto.mutable_excluded()->Add(info.excluded.begin(), info.excluded.end());
  for (const Op op : info.ops) proto.add_ops(static_cast<v1::Op>(op));
  proto.set_exact_rows(info.exact_rows);
  proto.set_correlated_rows(info.correlated_rows);
  proto.set_row_without_sigma(info.row_without_sigma);
  for (const SkippedRow& row : info.skipped) {
    v1::SkippedRow& entry = *proto.add_skipped();
    entry.set_id(row.id);
    entry.set_reason(static_cast<v1::SkippedRow::Reason>(row.reason));
  }
  proto.set_skipped_unlisted(info.skipped_unlisted);
  proto.mutable_warnings()->Add(info.warnings.begin(), info.warnings.end());
  proto.set_numbered(info.numbered);
}

NodeInfo FromProto(const v1::NodeInfo& proto) {
  NodeInfo info;
  info.rows = proto.rows();
  info.rows_with_sigma = proto.rows_with_sigma();
  info.nonzeros = proto.nonzeros();
  info.unknowns.assign(proto.unknowns().begin(), proto.unknowns().end());
  info.smallest_row_norm = proto.smallest_row_norm();
  info.largest_row_norm = proto.largest_row_norm();
  info.reading_norm = proto.reading_norm();
  info.fingerprint = proto.fingerprint();
  info.version = proto.version();
  info.revision = proto.revision();
  info.excluded.assign(proto.excluded().begin(), proto.excluded().end());
  // A newer node may offer rounds that we could not ask for.
  for (const int number : proto.ops()) {
    if (IsKnownOp(number)) info.ops.push_back(Op{number});
  }
  info.exact_rows = proto.exact_rows();
  info.correlated_rows = proto.correlated_rows();
  info.row_without_sigma = proto.row_without_sigma();
  for (const v1::SkippedRow& row : proto.skipped()) {
    const bool is_known = v1::SkippedRow::Reason_IsValid(row.reason());
    info.skipped.push_back(
        {row.id(), is_known ? static_cast<SkipReason>(row.reason()) : SkipReason::kMissing});
  }
  info.skipped_unlisted = proto.skipped_unlisted();
  info.warnings.assign(proto.warnings().begin(), proto.warnings().end());
  info.numbered = proto.numbered();
  return info;
}

void ToProto(const RoundSpec& spec, v1::RoundSpec& proto) {
  proto.set_op(static_cast<v1::Op>(spec.op));
  proto.set_is_complex(spec.is_complex);
  proto.set_columns(spec.columns);
  proto.set_readings(static_cast<v1::Readings>(spec.readings));
  proto.set_omega(spec.omega);
  proto.set_update(static_cast<v1::Update>(spec.update));
  proto.set_exponent(spec.exponent);
  proto.set_damp(spec.damp);
  proto.set_max_operations(spec.max_operations);
  proto.set_max_scalars(spec.max_scalars);
  proto.set_correct(spec.correct);
  proto.set_refresh(spec.refresh);
  proto.set_suspects(spec.suspects);
}

RoundSpec FromProto(const v1::RoundSpec& proto) {
  RoundSpec spec;
  spec.op = Require<Op>(IsKnownOp, proto.op(), "op");
  spec.is_complex = proto.is_complex();
  spec.columns = proto.columns();
  spec.readings = Require<Readings>(v1::Readings_IsValid, proto.readings(), "readings");
  spec.omega = proto.omega();
  spec.update = Require<Projection>(v1::Update_IsValid, proto.update(), "update");
  spec.exponent = proto.exponent();
  spec.damp = proto.damp();
  spec.max_operations = proto.max_operations();
  spec.max_scalars = proto.max_scalars();
  spec.correct = proto.correct();
  spec.refresh = proto.refresh();
  spec.suspects = proto.suspects();
  return spec;
}

void ToProto(const NodeFigures& figures, v1::NodeFigures& proto) {
  proto.set_residual_norm(figures.residual_norm);
  proto.set_distance(figures.max_row_distance);
  proto.set_stray(figures.max_zero_row_reading);
  proto.set_bytes(figures.bytes);
  proto.set_block_condition(figures.block_condition);
}

NodeFigures FromProto(const v1::NodeFigures& proto) {
  NodeFigures figures;
  figures.residual_norm = proto.residual_norm();
  figures.max_row_distance = proto.distance();
  figures.max_zero_row_reading = proto.stray();
  figures.bytes = proto.bytes();
  figures.block_condition = proto.block_condition();
  return figures;
}

void ToProto(const Revision& revision, v1::Revision& proto) {
  proto.set_node(revision.node);
  proto.set_reshaped(revision.is_reshaped);
  proto.set_revision(revision.revision);
  proto.set_fingerprint(revision.fingerprint);
  proto.set_reading_norm(revision.reading_norm);
  proto.set_new_sigmas(revision.has_new_sigmas);
  proto.set_smallest_row_norm(revision.smallest_row_norm);
  proto.set_largest_row_norm(revision.largest_row_norm);
  proto.set_rows_with_sigma(revision.rows_with_sigma);
  proto.set_row_without_sigma(revision.row_without_sigma);
}

Revision FromProto(const v1::Revision& proto) {
  return {.node = proto.node(),
          .is_reshaped = proto.reshaped(),
          .revision = proto.revision(),
          .fingerprint = proto.fingerprint(),
          .reading_norm = proto.reading_norm(),
          .has_new_sigmas = proto.new_sigmas(),
          .smallest_row_norm = proto.smallest_row_norm(),
          .largest_row_norm = proto.largest_row_norm(),
          .rows_with_sigma = proto.rows_with_sigma(),
          .row_without_sigma = proto.row_without_sigma()};
}

void ToProto(const RankedRow& row, v1::RankedRow& proto) {
  proto.set_node(row.node);
  proto.set_id(row.id);
  proto.set_residual(row.residual);
  proto.set_score(row.score);
  if (row.sigma != 1) proto.set_sigma(row.sigma);
}

RankedRow FromProto(const v1::RankedRow& proto) {
  return {.node = proto.node(),
          .id = proto.id(),
          .residual = proto.residual(),
          .score = proto.score(),
          .sigma = proto.sigma() == 0 ? 1 : proto.sigma()};
}

template <typename Protos, typename Ours>
void ListFromProto(const Protos& protos, std::vector<Ours>& list) {
  list.clear();
  for (const auto& proto : protos) list.push_back(FromProto(proto));
}

constexpr double kLevelsPerDoubling = 16;

// A size that came from a level has that level again, however many links it crosses.
int32_t LevelOf(double size) {
  if (size == 0) return 0;
  const auto level = static_cast<int32_t>(std::floor(kLevelsPerDoubling * std::log2(size) + 1e-9));
  return level < 0 ? level : level + 1;
}

std::vector<double> SizesOf(const google::protobuf::RepeatedField<int32_t>& levels) {
  std::vector<double> sizes;
  sizes.reserve(levels.size());
  for (const int32_t level : levels) {
    sizes.push_back(level == 0 ? 0
                               : std::exp2((level > 0 ? level - 1 : level) / kLevelsPerDoubling));
  }
  return sizes;
}

}  // namespace

void RoundToLevels(v1::OpenReply& proto) {
  // With fewer, the bytes do not matter.
  constexpr int kFewestColumns = 2000;
  const auto is_extreme = [](double size) { return !(size < 1e300); };
  if (proto.unknowns_size() < kFewestColumns ||
      std::ranges::any_of(proto.column_norms(), is_extreme))
    return;
  for (const double norm : proto.column_norms()) proto.add_norm_levels(LevelOf(norm));
  for (const double share : proto.column_shares()) proto.add_share_levels(LevelOf(share));
  proto.clear_column_norms();
  proto.clear_column_shares();
}

void ToProto(const OpenRequest& request, v1::OpenRequest& proto) {
  proto.set_protocol_version(kProtocolVersion);
  for (const TreeNode& node : request.tree) {
    v1::TreeNode& entry = *proto.add_tree();
    entry.set_name(node.name);
    entry.set_address(node.joins ? kAddressOfJoiner : node.address);
    entry.set_parent(node.parent);
    entry.set_weight(node.weight);
  }
  ToProto(request.settings, *proto.mutable_settings());
  proto.set_takes_levels(request.takes_levels);
}

void FromProto(const v1::OpenRequest& proto, OpenRequest& request) {
  if (proto.protocol_version() != kProtocolVersion) {
    throw Failure(
        fmt::format("the caller speaks protocol version {} and this node speaks version {}; "
                    "upgrade the older one",
                    proto.protocol_version(), kProtocolVersion));
  }
  request.tree.clear();
  for (const v1::TreeNode& node : proto.tree()) {
    CheckLimit(std::ssize(node.name()), kMaxNameBytes, "bytes in a node's name");
    const bool joins = node.address() == kAddressOfJoiner;
    request.tree.push_back({.name = node.name(),
                            .address = joins ? "" : node.address(),
                            .parent = node.parent(),
                            .weight = node.weight(),
                            .joins = joins});
  }
  CheckTree(request.tree);
  request.settings = FromProto(proto.settings());
  request.takes_levels = proto.takes_levels();
}

void ToProto(const OpenReply& reply, v1::OpenReply& proto) {
  proto.mutable_unknowns()->Add(reply.unknowns.begin(), reply.unknowns.end());
  proto.mutable_unused()->Add(reply.unused.begin(), reply.unused.end());
  proto.mutable_column_norms()->Add(reply.column_norms.begin(), reply.column_norms.end());
  proto.mutable_column_shares()->Add(reply.column_shares.begin(), reply.column_shares.end());
  proto.set_numbered(reply.numbered);
  proto.set_is_complex(reply.is_complex);
  for (const NodeInfo& info : reply.nodes) ToProto(info, *proto.add_nodes());
}

void FromProto(const v1::OpenReply& proto, OpenReply& reply) {
  CheckLimit(proto.numbered(), kMaxUnknowns, "unknowns");
  if (proto.numbered() < 0) throw BadInput("the count of numbered unknowns is negative");
  reply.unknowns.assign(proto.unknowns().begin(), proto.unknowns().end());
  reply.unused.assign(proto.unused().begin(), proto.unused().end());
  reply.column_norms.assign(proto.column_norms().begin(), proto.column_norms().end());
  reply.column_shares.assign(proto.column_shares().begin(), proto.column_shares().end());
  if (reply.column_norms.empty()) reply.column_norms = SizesOf(proto.norm_levels());
  if (reply.column_shares.empty()) reply.column_shares = SizesOf(proto.share_levels());
  reply.numbered = proto.numbered();
  reply.is_complex = proto.is_complex();
  reply.nodes.clear();
  for (const v1::NodeInfo& info : proto.nodes()) {
    for (const int32_t position : info.unknowns()) {
      if (position >= 0 && position < proto.unknowns_size()) continue;
      throw BadInput(fmt::format("a node mentions position {} in a list of {} unknowns", position,
                                 proto.unknowns_size()));
    }
    reply.nodes.push_back(FromProto(info));
  }
}

void ToProto(const Dispersal& down, v1::Dispersal& proto) {
  ToProto(down.spec, *proto.mutable_spec());
}

void FromProto(const v1::Dispersal& proto, Dispersal& down) { down.spec = FromProto(proto.spec()); }

void ToProto(const Pooling& up, v1::Pooling& proto) {
  for (const NodeFigures& figures : up.nodes) ToProto(figures, *proto.add_nodes());
  proto.set_bytes(up.bytes);
  proto.set_overflow(up.overflow);
  for (const Revision& revision : up.revisions) ToProto(revision, *proto.add_revisions());
  for (const RankedRow& row : up.ranking.suspects) ToProto(row, *proto.add_suspects());
  for (const RankedRow& row : up.ranking.unchecked) ToProto(row, *proto.add_unchecked());
  proto.set_unchecked_count(up.ranking.unchecked_count);
  proto.set_stale(up.is_stale);
}

void ToProto(const Notice& notice, v1::Pooling& proto) {
  proto.set_stale(true);
  proto.set_advance(notice.advance);
  proto.set_new_sigmas(notice.has_new_sigmas);
}

void FromProto(const v1::Pooling& proto, Pooling& up) {
  ListFromProto(proto.nodes(), up.nodes);
  up.bytes = proto.bytes();
  up.overflow = proto.overflow();
  ListFromProto(proto.revisions(), up.revisions);
  ListFromProto(proto.suspects(), up.ranking.suspects);
  ListFromProto(proto.unchecked(), up.ranking.unchecked);
  up.ranking.unchecked_count = proto.unchecked_count();
  up.is_stale = proto.stale();
}

}  // namespace treesolve
