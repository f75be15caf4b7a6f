#include "node/rounds/children.h"

#include <algorithm>
#include <cmath>

#include "common/base/limits.h"
#include "common/base/vectors.h"
#include "node/memory/limit.h"

namespace treesolve {
namespace {

// Calls visit(place in the part, place in the vector) for each double.
template <typename Visit>
void ForEachPair(std::span<const int32_t> positions, size_t width, Visit visit) {
  if (width == 1) {
    for (size_t i = 0; i < positions.size(); ++i) visit(i, static_cast<size_t>(positions[i]));
    return;
  }
  for (size_t i = 0; i < positions.size(); ++i) {
    for (size_t k = 0; k < width; ++k) visit(i * width + k, positions[i] * width + k);
  }
}

void CheckFinite(const Child& child) {
  if (!AllFinite(child.up.payload.values)) throw WrongAnswer(child.name, "it sent NaN or infinity");
}

// Moves each item's position from its child's subtree to this one.
template <typename Item>
void AppendShifted(const Child& child, const std::vector<Item>& items, std::vector<Item>& all) {
  for (const Item& item : items) {
    if (item.node < 0 || static_cast<size_t>(item.node) >= child.edge.nodes) {
      throw WrongAnswer(child.name, "it named a node that is not in its subtree");
    }
    all.emplace_back(item).node += static_cast<int32_t>(child.first_node);
  }
}

}  // namespace

Children::Children(std::vector<Child> children, size_t unknowns)
    : children_(std::move(children)), unknowns_(unknowns) {
  size_t next_node = 1;
  for (Child& child : children_) {
    child.first_node = next_node;
    next_node += child.edge.nodes;
    child.is_prefix =
        std::ranges::is_sorted(child.positions) &&
        (child.positions.empty() || child.positions.back() < std::ssize(child.positions));
  }
}

void Children::StartRound(const RoundSpec& spec) {
  spec_ = spec;
  size_t scalars = unknowns_;
  for (Child& child : children_) child.is_asked = false;
  for (const Child& child : children_) scalars += child.positions.size();
  if (scalars * spec_.columns * spec_.width() * sizeof(double) <= kMaxRoundBytes) return;
  throw Error(ErrorKind::kLimit, "the round's vectors are past the limit of " +
                                     std::to_string(kMaxRoundBytes >> 30) + " GiB on one node");
}

void Children::Dispatch(Child& child) {
  const RefusableBlocks in_transport(RefusableBlocks::kLarge);
  child.link->DisperseConsuming(child.down);
  child.is_asked = child.is_awaited = true;
}

void Children::SendEncoded(Child& child) {
  if (!AllFinite(child.down.payload.values)) {
    overflow_ = true;
    std::ranges::fill(child.down.payload.values, 0);
  }
  Dispatch(child);
}

void Children::Disperse(std::span<const double> vectors, bool are_checked) {
  if (children_.empty()) return;
  const bool are_finite = are_checked || AllFinite(vectors);
  overflow_ = overflow_ || !are_finite;
  const size_t length = unknowns_ * spec_.width();
  for (Child& child : children_) {
    Payload& payload = child.down.payload;
    const size_t part = child.positions.size() * spec_.width();
    payload.indices.clear();
    payload.values.resize(part * spec_.columns);
    for (size_t c = 0; c < static_cast<size_t>(spec_.columns); ++c) {
      const double* const from = vectors.data() + c * length;
      double* const to = payload.values.data() + c * part;
      if (!are_finite) {
        std::fill_n(to, part, 0);
      } else if (child.is_prefix) {
        std::copy_n(from, part, to);
      } else {
        ForEachPair(child.positions, spec_.width(), [&](size_t i, size_t j) { to[i] = from[j]; });
      }
    }
    child.down.spec = spec_;
    Dispatch(child);
  }
}

void Children::Wait(Child& child) {
  const RefusableBlocks in_transport(RefusableBlocks::kLarge);
  child.is_awaited = false;
  child.link->Pool(child.up);
  if (!child.up.overflow) return;
  overflow_ = true;
  child.up.payload = Payload();
  child.up.nodes.assign(child.edge.nodes, NodeFigures());
}

void Children::Pool(Pooled how, std::span<double> vectors) {
  const size_t length = unknowns_ * spec_.width();
  for (Child& child : children_) {
    const size_t part = child.positions.size() * spec_.width();
    Wait(child);
    if (child.up.overflow) continue;
    if (child.up.payload.values.size() != part * spec_.columns) {
      throw WrongAnswer(child.name, "it sent " + std::to_string(child.up.payload.values.size()) +
                                        " values in place of " +
                                        std::to_string(part * spec_.columns));
    }
    const double factor = how == Pooled::kSum ? 1 : child.weight;
    for (size_t c = 0; c < static_cast<size_t>(spec_.columns); ++c) {
      const auto from = std::span(child.up.payload.values).subspan(c * part, part);
      const auto to = vectors.subspan(c * length, length);
      if (child.is_prefix) {
        AddScaled(factor, from, to);
      } else {
        ForEachPair(child.positions, spec_.width(),
                    [&](size_t i, size_t j) { to[j] += factor * from[i]; });
      }
    }
  }
}

bool Children::DropAnswers() {
  if (!std::ranges::all_of(children_, &Child::is_asked)) return false;
  for (Child& child : children_) {
    if (child.is_awaited) Wait(child);
    child.up.payload = Payload();
  }
  return true;
}

void Children::AppendFigures(std::vector<NodeFigures>& figures) const {
  for (const Child& child : children_) {
    if (child.up.nodes.size() != child.edge.nodes) {
      throw WrongAnswer(child.name, "it did not send figures for each node of its subtree");
    }
    const size_t first = figures.size();
    figures.insert(figures.end(), child.up.nodes.begin(), child.up.nodes.end());
    figures[first].bytes = child.bytes();
  }
}

void Children::AppendRankings(Ranking& ranking) const {
  for (const Child& child : children_) {
    const Ranking& theirs = child.up.ranking;
    if (!IsSound(theirs)) throw WrongAnswer(child.name, "its ranking of rows makes no sense");
    AppendShifted(child, theirs.suspects, ranking.suspects);
    AppendShifted(child, theirs.unchecked, ranking.unchecked);
    ranking.unchecked_count += theirs.unchecked_count;
  }
}

void Children::AppendRevisions(std::vector<Revision>& revisions) const {
  for (const Child& child : children_) {
    AppendShifted(child, child.up.revisions, revisions);
  }
}

bool Children::is_stale() const {
  return std::ranges::any_of(children_, [](const Child& child) { return child.link->is_stale(); });
}

void Children::CountBytesAfresh() {
  for (Child& child : children_) child.bytes_uncounted = child.bytes_at_round_end;
}

void Children::FinishRound(Pooling& up) {
  up.bytes = 0;
  for (Child& child : children_) {
    up.bytes += child.bytes() + child.up.bytes;
    child.bytes_at_round_end = child.link->bytes();
  }
  const auto finite = [](const NodeFigures& node) {
    return std::isfinite(node.residual_norm) && std::isfinite(node.max_row_distance);
  };
  up.overflow =
      overflow_ || !AllFinite(up.payload.values) || !std::ranges::all_of(up.nodes, finite);
  overflow_ = false;
  if (up.overflow) {
    std::ranges::for_each(children_, CheckFinite);
    up.payload = Payload();
    up.nodes.clear();
  }
}

}  // namespace treesolve
