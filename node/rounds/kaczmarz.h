#pragma once

#include "common/base/limits.h"
#include "common/rounds/kaczmarz.h"
#include "node/linalg/row_update.h"
#include "node/rounds/budget.h"
#include "node/rounds/workspace.h"

namespace treesolve {

// Factors are cheap if they take a second or so, and at most a few times the memory of the rows.
inline Budget CheapBudget(size_t nonzeros) {
  const auto entries = static_cast<double>(nonzeros);
  return {.operations = 4e9 + 1e3 * entries, .scalars = 4e6 + 4 * entries};
}

// The factors for the round's readings, or null if it goes by rows.
template <typename S>
BlockUpdate<S>* PrepareBlock(Workspace<S>& work, const KaczmarzRound& round) {
  auto& [block, measurement, are_over_budget] = work.block;
  const bool optional = round.projection == Projection::kBlockIfCheap;
  // For one row, the two projections are the same.
  if (round.projection == Projection::kRows || work.rows.size() <= 1) return nullptr;
  if (optional && are_over_budget) return nullptr;

  const int64_t wanted = round.readings == Readings::kResiduals ? work.measurements : 0;
  if (block && (round.readings == Readings::kZero || wanted == measurement)) return &*block;
  block.reset();
  const Budget asked = optional ? CheapBudget(work.rows.values.size())
                                : Budget{kMaxFactorOperations, kMaxFactorScalars};
  try {
    block = BlockUpdate<S>::Make(work.rows, wanted > 0 ? work.residuals : work.rows.readings,
                                 Affordable<S>(asked.operations, asked.scalars), work.checkpoint);
  } catch (const std::bad_alloc&) {
    if (!optional) throw;
  }
  measurement = wanted;
  are_over_budget = !block;
  if (!block && !optional) {
    RefuseIfInsistent<S>(kInsistentScalars, "; --update rows needs far less");
    throw Error(ErrorKind::kLimit,
                "the factors for a block update are past the limit on one node; use --update rows");
  }
  return block ? &*block : nullptr;
}

// Projects each x + change towards the node's rows, then clamps it to the bounds.
template <typename S>
void Project(Workspace<S>& work, const KaczmarzRound& round, Direction direction,
             std::span<double> change) {
  const std::span<const double> x = round.x.values;
  const std::span<const S> readings = work.readings(round.readings);
  BlockUpdate<S>* const block = PrepareBlock(work, round);
  const size_t length = work.unknowns() * kWidth<S>;
  for (size_t c = 0; c < static_cast<size_t>(round.columns); ++c) {
    const auto from = AsConstScalars<S>(x.subspan(c * length, length));
    const auto moved = AsScalars<S>(change.subspan(c * length, length));
    const bool by_rows = block == nullptr || block->is_partial();
    if (by_rows && direction == Direction::kBackward) {
      UpdateByRows(work.rows, readings, round.omega, direction, from, moved);
    }
    if (block != nullptr) block->Apply(round.readings != Readings::kZero, round.omega, from, moved);
    if (by_rows && direction == Direction::kForward) {
      UpdateByRows(work.rows, readings, round.omega, direction, from, moved);
    }
  }
  if (round.readings == Readings::kZero) return;
  if (const auto& lower = work.settings.lower) {
    for (size_t i = 0; i < x.size(); ++i) change[i] = std::max(change[i], *lower - x[i]);
  }
  if (const auto& upper = work.settings.upper) {
    for (size_t i = 0; i < x.size(); ++i) change[i] = std::min(change[i], *upper - x[i]);
  }
}

// The change is zero for any unknown that the subtree does not mention, so no edge carries those.
template <typename S>
Vectors Handle(Workspace<S>& work, const KaczmarzRound& round) {
  const std::span<const double> x = round.x.values;
  Vector change = work.Zeros(x.size());
  if (round.op != KaczmarzRound::kAdjoint) Project(work, round, Direction::kForward, change);
  if (work.children.size() > 0) {
    if (work.rows.width == 0 && !work.settings.lower && !work.settings.upper) {
      work.children.Disperse(x, /*are_checked=*/true);
    } else {
      work.estimate.assign(x.begin(), x.end());
      AddScaled(1, change, work.estimate);
      work.children.Disperse(work.estimate);
    }
    work.children.Pool(Children::Pooled::kWeightedMean, change);
  }
  if (round.op == KaczmarzRound::kSymmetric || round.op == KaczmarzRound::kAdjoint) {
    Project(work, round, Direction::kBackward, change);
  }
  return {std::move(change)};
}

}  // namespace treesolve
