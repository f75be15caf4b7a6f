#pragma once

#include "common/rounds/normal.h"
#include "node/rounds/gather.h"
#include "node/rounds/workspace.h"

namespace treesolve {

// The rounds in which every node sees the same vector, and the tree adds up what they make of it.

template <typename S>
Nothing Handle(Workspace<S>& work, const MeasureRound& round) {
  work.children.Disperse(round.x.values, /*are_checked=*/true);
  work.Measure(round.readings, AsConstScalars<S>(round.x.values));
  if (work.block.update) work.figures->block_condition = work.block.update->condition();
  for (Child& child : work.children) work.children.template Receive<MeasureRound>(child);
  return {};
}

template <typename S>
Vectors Handle(Workspace<S>& work, const NormalRound& round) {
  work.children.Disperse(round.p.values, /*are_checked=*/true);
  const auto p = AsConstScalars<S>(round.p.values);
  Vector sum = work.Zeros(round.p.values.size());
  for (size_t n = work.unknowns(), at = 0; at < p.size(); at += n) {
    AddNormalProduct(work.rows, round.exponent, p.subspan(at, n), AsScalars<S>(sum).subspan(at, n));
  }
  work.children.Pool(Children::Pooled::kSum, sum);
  return {std::move(sum)};
}

template <typename S>
GradientRound::Up Handle(Workspace<S>& work, const GradientRound& round) {
  const auto& [readings, x] = round.measure;
  work.children.Disperse(x.values, /*are_checked=*/true);
  std::vector<Compensated<S>> sums(work.unknowns());
  AddGradient<S>(work.rows, round.exponent, work.Measure(readings, AsConstScalars<S>(x.values)),
                 sums);
  for (Child& child : work.children) {
    ScatterAdd(work.children.template Receive<GradientRound>(child).gradient, child.positions,
               sums);
  }
  return {GatherSums(sums, AllPositions(sums.size()))};
}

}  // namespace treesolve
