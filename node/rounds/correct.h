#pragma once

#include "common/model/row_ids.h"
#include "common/rounds/conflict.h"
#include "common/rounds/factor.h"
#include "node/rounds/preparation.h"

namespace treesolve {

// The rounds that carry multipliers down through the weighted factors.

// A vector over slots and the sizes of its terms, on their way back through the row operations.
template <typename S>
struct SizedVector {
  std::vector<S> values;
  std::vector<Size2> sizes2;

  void Undo(const Weighted<S>& state, const Multipliers& above) {
    Scatter(above.values, state.passed_on, values);
    for (size_t k = 0; k < state.passed_on.size(); ++k)
      sizes2[state.passed_on[k]] = Squared(above.sizes[k]);
    state.factors->operations.ApplyAdjoint(values);
    state.factors->operations.SpreadAdjoint(sizes2);
  }

  Multipliers For(const Weighted<S>& state, size_t child) const {
    const std::vector<int32_t> slots = state.SlotsOf(state.children[child]);
    return {Gather(values, slots), GatherRoots(sizes2, slots)};
  }

  bool IsSignificant(S value, size_t slot) const {
    return Squared(std::abs(value)) > Squared(kRankTolerance) * sizes2[slot];
  }
};

// The multipliers of a subtree's pins.
class PinList {
 public:
  template <typename S>
  PinList(const Weighted<S>& state, const std::vector<S>& multipliers,
          const SizedVector<S>& sized) {
    for (size_t home = 0; home < state.homes.size(); ++home) {
      const size_t slot = state.PinSlot(home);
      if (!state.pins[home] || !sized.IsSignificant(multipliers[slot], slot)) continue;
      unknowns_.push_back(state.homes[home]);
      values_.push_back(std::real(multipliers[slot]));
    }
  }

  void Add(const Child& child, const SparseReals& theirs) {
    for (const int32_t j : child.ToOwnEdge(theirs.unknowns)) unknowns_.push_back(j);
    values_.insert(values_.end(), theirs.values.begin(), theirs.values.end());
  }

  SparseReals Take() && { return {std::move(unknowns_), std::move(values_)}; }

 private:
  std::vector<int32_t> unknowns_;
  Vector values_;
};

// This node's part of −A*λ, in scaled units.
template <typename S>
std::vector<Compensated<S>> NegatedAdjoint(const Rows<S>& rows, const Weighted<S>& state) {
  std::vector<S> y = state.lambda;
  state.rows.WhitenAdjoint(y);
  std::vector<Compensated<S>> sum(state.x.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    for (int64_t k = rows.start[i]; k < rows.start[i + 1]; ++k) {
      sum[rows.columns[k]].AddProduct(Conj(rows.values[k]) * state.scales[rows.columns[k]], -y[i]);
    }
  }
  for (size_t home = 0; home < state.homes.size(); ++home) {
    const int32_t j = state.homes[home];
    sum[j].AddProduct(state.damp * state.scales[j], -y[state.DampingSlot(home)]);
    sum[j].Add(-y[state.PinSlot(home)]);
  }
  return sum;
}

// Adds the prepared correction to x and λ. Returns the change in λ, with the sizes of λ's terms.
template <typename S>
SizedVector<S> ApplyCorrection(Weighted<S>& state, const CorrectRound& round, std::vector<S>& d) {
  const WeightedFactors<S>& factors = *state.factors;
  Scatter(round.d, state.interface, d);
  factors.BackSubstitute(state.rd, d);
  for (size_t j = 0; j < d.size(); ++j) state.x[j].Add(d[j] * state.scales[j]);

  // With this share of the terms, a multiplier that only their rounding causes is not significant.
  constexpr double kRounding = std::numeric_limits<double>::epsilon() / kRankTolerance;
  SizedVector<S> change{state.lambda_change, std::vector<Size2>(factors.fates.size())};
  for (size_t slot = 0; slot < factors.fates.size(); ++slot) {
    if (factors.fates[slot] != Fate::kResidual || factors.is_exact[slot]) continue;
    state.misfits[slot] += state.lambda_change[slot];
    change.sizes2[slot] =
        Squared(std::abs(state.misfits[slot])) + Squared(kRounding) * state.terms2[slot];
  }
  change.Undo(state, round.multipliers);
  for (size_t slot = 0; slot < state.lambda.size(); ++slot)
    state.lambda[slot] += change.values[slot];
  return change;
}

template <typename S>
CorrectRound::Up Handle(Workspace<S>& work, const CorrectRound& round) {
  Children& children = work.children;
  Weighted<S>& state = work.weighted();
  const size_t n = work.unknowns();
  const size_t slots = state.factors->fates.size();

  std::vector<S> d(n);
  SizedVector<S> change{{}, std::vector<Size2>(slots)};
  if (round.move) {
    const std::span<const S> move = AsConstScalars<S>(round.move->values);
    for (size_t j = 0; j < n; ++j) state.x[j].Add(move[j]);
    for (Child& child : children)
      children.Send(child, CorrectRound{Vectors{Gather(move, child.positions)}});
  } else {
    change = ApplyCorrection(state, round, d);
    for (size_t c = 0; c < children.size(); ++c) {
      children.Send(children[c],
                    CorrectRound{{}, Gather(d, state.children[c].interface), change.For(state, c)});
    }
  }

  Preparation<S> preparation(work);
  work.figures = {
      .residual_norm = state.rows.MahalanobisNorm(state.rows.OverSigmas(state.lambda)) / state.unit,
      .max_row_distance = preparation.max_row_distance()};
  std::vector<Compensated<S>> gradient = NegatedAdjoint(work.rows, state);
  PinList pins(state, state.lambda, change);
  for (size_t c = 0; c < children.size(); ++c) {
    const Positions interface = state.children[c].interface;
    const CorrectRound::Up theirs = children.Receive<CorrectRound>(children[c]);
    Scatter(theirs.d, Outside(interface, children[c].positions, n), d);
    ScatterAdd(theirs.gradient, interface, gradient);
    preparation.Add(theirs.pending);
    pins.Add(children[c], theirs.pins);
  }

  // The gradient on the interface is large until the callers add theirs, so it stays compensated.
  std::vector<S> g(n);
  const std::vector<int32_t> own = Outside(state.interface, n);
  for (const int32_t j : own) g[j] = gradient[j].leading();
  state.lambda_change.assign(slots, 0);
  state.factors->ForwardSubstitute(g, state.lambda_change);
  for (const int32_t j : state.interface) gradient[j].Add(g[j]);
  return {Gather(d, own), GatherSums(gradient, state.interface),
          std::move(preparation).Finish(/*is_refining=*/true), std::move(pins).Take()};
}

template <typename S>
ConflictRound::Up Handle(Workspace<S>& work, const ConflictRound& round) {
  Children& children = work.children;
  const Weighted<S>& state = work.weighted();
  const size_t slots = state.factors->fates.size();
  SizedVector<S> y{std::vector<S>(slots), std::vector<Size2>(slots)};
  for (size_t slot = 0; slot < slots; ++slot) {
    if (!state.factors->is_exact[slot]) continue;
    y.values[slot] = state.misfits[slot];
    y.sizes2[slot] = Squared(std::abs(state.misfits[slot]));
  }
  y.Undo(state, round.y);
  for (size_t c = 0; c < children.size(); ++c)
    children.Send(children[c], ConflictRound{y.For(state, c)});

  ConflictRound::Up up;
  for (size_t i = 0; i < work.rows.size(); ++i) {
    if (!state.rows.is_exact(i) || !y.IsSignificant(y.values[i], i)) continue;
    if (up.row_count++ < ConflictRound::kMostNamed)
      up.rows.push_back({0, RowId(*work.equations, i)});
  }
  PinList pins(state, y.values, y);
  for (Child& child : children) {
    ConflictRound::Up theirs = children.Receive<ConflictRound>(child);
    pins.Add(child, theirs.pins);
    up.row_count += theirs.row_count;
    for (ConflictRound::Row& row : theirs.rows)
      up.rows.push_back({row.node + child.first_node, std::move(row.id)});
  }
  up.rows.resize(std::min(up.rows.size(), ConflictRound::kMostNamed));
  up.pins = std::move(pins).Take();
  return up;
}

}  // namespace treesolve
