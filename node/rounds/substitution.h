#pragma once

#include <cmath>

#include "common/rounds/complete.h"
#include "common/rounds/refine.h"
#include "common/rounds/track.h"
#include "node/rounds/gather.h"
#include "node/rounds/workspace.h"

namespace treesolve {

// The rounds that solve with the factors.

// A*r over this node's rows, in scaled units.
template <typename S>
std::vector<Compensated<S>> ScaledGradient(const Workspace<S>& work, const Factored<S>& factored,
                                           const std::vector<S>& residuals) {
  const Rows<S>& rows = work.rows;
  double heaviest = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    heaviest = std::max(heaviest, rows.norms[i] > 0 ? rows.weights[i] : 0);
  }
  const double unit = 1 / UnitScale(heaviest);
  std::vector<Compensated<S>> shrunk(rows.width);
  AddGradient<S>(rows, std::ilogb(unit), residuals, shrunk);

  // Every factor here is a power of two, so the sums stay exact.
  std::vector<Compensated<S>> gradient(work.unknowns());
  for (size_t j = 0; j < rows.width; ++j) {
    gradient[j].Add(shrunk[j].leading() * (unit * factored.scales[j]) * unit);
    gradient[j].Add(shrunk[j].trailing() * (unit * factored.scales[j]) * unit);
  }
  return gradient;
}

// This node's part of the gradient at the x that it holds and has just measured, in scaled units.
template <typename S>
std::vector<Compensated<S>> OwnGradient(const Workspace<S>& work, const Factored<S>& factored) {
  std::vector<Compensated<S>> gradient = ScaledGradient(work, factored, work.residuals);
  for (const int32_t j : factored.damped) {
    gradient[j].AddProduct(factored.damp * factored.scales[j],
                           (factored.x0[j] - factored.x[j]) * factored.damp);
  }
  return gradient;
}

// Keeps only the entries at the pivots, as back-substitution expects.
template <typename S>
std::vector<S> AtPivots(const Factor<S>& factor, const std::vector<S>& v) {
  std::vector<S> kept(v.size());
  factor.ForEachPivot([&](int32_t j) { kept[j] = v[j]; });
  return kept;
}

// Solves R*w = g at this node's pivots, and leaves in g what the nodes above still have to solve.
template <typename S>
std::vector<S> ForwardSubstitute(const Factor<S>& factor, std::vector<Compensated<S>>& g) {
  std::vector<S> w(g.size());
  factor.ForEachPivot([&](int32_t j) { w[j] = g[j].leading(); });
  factor.ForwardSubstitute(w);
  for (size_t j = 0; j < g.size(); ++j) g[j].Add(w[j]);
  return AtPivots(factor, w);
}

template <typename S>
RefineRound::Up Handle(Workspace<S>& work, const RefineRound& round) {
  Children& children = work.children;
  Factored<S>& factored = work.factored();
  const Factor<S>& factor = factored.elimination.factor;
  const size_t n = work.unknowns();

  // On the way down: the correction d and the probe v, by back-substitution.
  std::vector<S> d = round.correct ? factored.correction : std::vector<S>(n);
  std::vector<S> v = round.correct ? factored.probe : std::vector<S>(n);
  Scatter(round.d, factored.interface, d);
  Scatter(round.v, factored.interface, v);
  factor.BackSubstitute(d);
  factor.BackSubstitute(v);
  factored.x = ToScalars<S>(round.x);
  for (size_t c = 0; c < children.size(); ++c) {
    const Positions interface = factored.child_interfaces[c];
    children.Send(children[c], RefineRound{round.correct, Gather(factored.x, children[c].positions),
                                           Gather(d, interface), Gather(v, interface)});
  }
  for (size_t j = 0; j < n; ++j) factored.x[j] += d[j] * factored.scales[j];
  work.Measure(Readings::kOwn, factored.x);

  // On the way up: the gradient at the new x, and v, by forward substitution.
  std::vector<Compensated<S>> gradient = OwnGradient(work, factored);
  std::vector<S> probe = AtPivots(factor, v);
  for (size_t c = 0; c < children.size(); ++c) {
    const RefineRound::Up theirs = children.Receive<RefineRound>(children[c]);
    Scatter(theirs.d, children[c].positions, d);
    Scatter(theirs.v, children[c].positions, v);
    ScatterAdd(theirs.gradient, factored.child_interfaces[c], gradient);
    ScatterAdd(theirs.probe, factored.child_interfaces[c], probe);
  }
  factored.correction = ForwardSubstitute(factor, gradient);
  factor.ForwardSubstitute(probe);
  factored.probe = AtPivots(factor, probe);
  return {ToValues(std::move(d)), ToValues(std::move(v)), GatherSums(gradient, factored.interface),
          Gather(probe, factored.interface)};
}

template <typename S>
TrackRound::Up Handle(Workspace<S>& work, const TrackRound& round) {
  Children& children = work.children;
  Factored<S>& factored = work.factored();
  const Factor<S>& factor = factored.elimination.factor;
  const size_t n = work.unknowns();
  if (factored.x.size() != n) throw BadInput("the round needs an x, but none has been refined");

  std::vector<S> d = std::move(factored.correction);
  d.resize(n);
  if (round.correct) {
    Scatter(round.d, factored.interface, d);
    factor.BackSubstitute(d);
    for (size_t j = 0; j < n; ++j) factored.x[j] += d[j] * factored.scales[j];
  }
  for (size_t c = 0; c < children.size(); ++c) {
    children.Send(children[c], TrackRound{round.correct, Gather(d, factored.child_interfaces[c])});
  }
  work.Measure(Readings::kOwn, factored.x);

  std::vector<Compensated<S>> gradient = OwnGradient(work, factored);
  double w_norm = 0;
  for (size_t c = 0; c < children.size(); ++c) {
    const Positions interface = factored.child_interfaces[c];
    const TrackRound::Up theirs = children.Receive<TrackRound>(children[c]);
    if (round.correct) Scatter(theirs.d, Outside(interface, children[c].positions, n), d);
    ScatterAdd(theirs.gradient, interface, gradient);
    w_norm = std::hypot(w_norm, theirs.w_norm);
  }
  factored.correction = ForwardSubstitute(factor, gradient);
  factored.probe.assign(n, 0);
  return {Gather(d, Outside(factored.interface, n)), GatherSums(gradient, factored.interface),
          std::hypot(w_norm, Norm(AsDoubles<S>(factored.correction)))};
}

template <typename S>
Vectors Handle(Workspace<S>& work, const CompleteRound& round) {
  const Factor<S>& factor = work.factored().elimination.factor;
  Vector d = round.d.values.ToVector();
  const auto column = [&](size_t c) {
    return AsScalars<S>(d).subspan(c * work.unknowns(), work.unknowns());
  };
  for (int32_t c = 0; c < round.columns; ++c) {
    work.checkpoint();
    factor.BackSubstitute(column(c));
  }
  work.children.Disperse(d);
  for (Child& child : work.children) {
    const size_t part = child.positions.size() * kWidth<S>;
    const Values theirs = work.children.template Receive<CompleteRound>(child).values;
    for (int32_t c = 0; c < round.columns; ++c) {
      Scatter(theirs.subspan(c * part, part), child.positions, column(c));
    }
  }
  return {std::move(d)};
}

}  // namespace treesolve
