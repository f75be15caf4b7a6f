#pragma once

#include "common/model/row_ids.h"
#include "common/rounds/assess.h"
#include "common/rounds/factor.h"
#include "node/linalg/weighted/roots.h"
#include "node/rounds/gather.h"
#include "node/rounds/workspace.h"

namespace treesolve {

// This node's own rows, from the roots of the blocks that hold them.
template <typename S>
std::vector<AssessedRow> AssessOwnRows(Workspace<S>& work,
                                       const std::vector<BlockRoots<S>>& roots) {
  const Weighted<S>& state = work.weighted();
  // A row is checked if its residual's standard deviation is more than this share of its terms.
  // Those count the errors in the factors too, so it needs less margin than the rank does.
  constexpr double kLeastDeviation = kRankTolerance / 16;
  const size_t count = work.rows.size();
  std::vector<std::pair<const BlockRoots<S>*, size_t>> places(count);
  for (size_t b = 0; b < roots.size(); ++b) {
    const std::vector<int32_t>& slots = state.factors->blocks[b].slots;
    for (size_t i = 0; i < slots.size(); ++i) {
      if (static_cast<size_t>(slots[i]) < count) places[slots[i]] = {&roots[b], i};
    }
  }

  const std::vector<S> over_sigmas = state.rows.OverSigmas(state.lambda);
  std::vector<AssessedRow> rows(count);
  for (size_t i = 0; i < count; ++i) {
    using enum AssessedRow::Kind;
    AssessedRow& row = rows[i];
    const double factor = state.rows.factors()[i];
    row.row = i;
    row.id = RowId(*work.equations, i);
    row.reading = work.equations->readings[i];
    row.sigma = work.equations->divisor(i);
    if (state.rows.is_exact(i) || factor == 0) {
      row.kind = factor == 0 ? kRejected : kExact;
      if (factor == 0)
        row.residual = state.Residual(work.rows, i) * (work.rows.weights[i] * row.sigma);
      continue;
    }
    // x, once it is rounded, may be many sigmas from a stiff row, so the residual comes from λ.
    row.residual = over_sigmas[i] / state.unit * row.sigma;
    S test = 0;
    double size = 0;
    std::vector<S> root(places[i].first->residuals.width);
    state.rows.ForEachShare(i, [&](size_t slot, double share) {
      const auto& [block, place] = places[slot];
      test += state.lambda[slot] * share;
      size = std::hypot(size, block->sizes[place] * share);
      for (size_t k = 0; k < root.size(); ++k) root[k] += block->residuals.Row(place)[k] * share;
    });
    const double deviation = Norm(AsDoubles<S>(root));
    row.kind = deviation > kLeastDeviation * size ? kChecked : kUnchecked;
    if (row.kind == kUnchecked) continue;
    // Dividing by the robust factor gives the score in the row's own sigmas.
    row.score = std::abs(test) / state.unit / deviation / factor;
    row.sensitivity = deviation;
  }
  return rows;
}

template <typename S>
AssessRound::Up Handle(Workspace<S>& work, const AssessRound& round) {
  Children& children = work.children;
  const Weighted<S>& state = work.weighted();
  const size_t n = work.unknowns();
  std::vector<BlockRoots<S>> above;
  for (const AssessRound::Roots& roots : round.roots) {
    above.push_back({{roots.unknowns_width, ToScalars<S>(roots.unknowns)},
                     {roots.residuals_width, ToScalars<S>(roots.residuals)},
                     roots.sizes.ToVector()});
  }
  size_t next = state.factors->input_count();  // The children's blocks come last.
  for (const auto& child : state.children) next -= child.blocks.size();
  Vector deviations(n);
  const std::vector<BlockRoots<S>> roots =
      SpreadRoots(*state.factors, std::move(above), next, deviations, work.checkpoint);
  for (Child& child : children) {
    AssessRound theirs{round.worst, round.lists_every_row};
    while (theirs.roots.size() < child.edge.block_rows.size()) {
      const auto& [unknowns, residuals, sizes] = roots[next++];
      theirs.roots.push_back({unknowns.width, residuals.width, AsDoubles<S>(unknowns.values),
                              AsDoubles<S>(residuals.values), sizes});
    }
    children.Send(child, std::move(theirs));
  }

  AssessRound::Up up{{}, AssessOwnRows(work, roots), 0};
  up.unchecked_count = static_cast<double>(
      std::ranges::count(up.rows, AssessedRow::Kind::kUnchecked, &AssessedRow::kind));
  for (size_t c = 0; c < children.size(); ++c) {
    AssessRound::Up theirs = children.Receive<AssessRound>(children[c]);
    Scatter(theirs.deviations, Outside(state.children[c].interface, children[c].positions, n),
            deviations);
    up.unchecked_count += theirs.unchecked_count;
    for (AssessedRow& row : theirs.rows)
      up.rows.emplace_back(std::move(row)).node += children[c].first_node;
  }
  if (!round.lists_every_row) KeepWorst(up.rows, round.worst);
  up.deviations = Gather(deviations, Outside(state.interface, n));
  return up;
}

}  // namespace treesolve
