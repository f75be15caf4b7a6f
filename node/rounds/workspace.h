#pragma once

#include <functional>
#include <optional>

#include "common/rounds/opening.h"
#include "node/linalg/block_update.h"
#include "node/linalg/elimination.h"
#include "node/linalg/residuals.h"
#include "node/rounds/children.h"
#include "node/rounds/weighted.h"

namespace treesolve {

// A node's part of the tree's QR factorisation. It is of A with its columns scaled, and vectors
// over R are in those scaled units. Columns are positions on the node's edge.
template <typename S>
struct Factored {
  std::vector<double> scales;
  std::vector<S> x0;
  double damp = 0;
  std::vector<int32_t> damped;  // The unknowns whose row of damping is at this node.

  Elimination<S> elimination;  // The values of its remainder are gone.
  std::vector<int32_t> interface;
  std::vector<std::vector<int32_t>> child_interfaces;
  // The columns of each child's blocks, then those of the damping.
  std::vector<std::vector<int32_t>> inputs;

  // R⁻* applied to the gradient and to the probe, ready for the next back-substitution.
  std::vector<S> correction;
  std::vector<S> probe;
  // Where that gradient was taken. After a TrackRound, it is out of date at the unknowns that a
  // child eliminated.
  std::vector<S> x;

  // For factors from the normal equations.
  std::vector<double> column_norms;  // At the pivots.
  double least_redundancy = 0;
};

// The factors for block projections, which hold the readings too.
template <typename S>
struct BlockFactors {
  std::optional<BlockUpdate<S>> update;
  int64_t measurement = 0;  // The one that its readings are from, or 0 for the node's own.
  bool are_over_budget = false;
};

// What the rounds of one solve work on at one node, and what each leaves for the next.
template <typename S>
struct Workspace {
  Rows<S> rows;
  Children& children;
  const SolveSettings& settings;
  std::function<void()> checkpoint;  // Throws if the solve has been given up.
  Edge edge;                         // The one above this node.

  const Equations* equations = nullptr;     // Those that `rows` was made from, during a round.
  std::optional<NodeFigures> figures = {};  // Set by a round that pools them.
  std::vector<S> residuals = {};            // As the latest measurement left them.
  int64_t measurements = 0;
  std::vector<double> redundancies = {};  // Of the rows, once a covariance round has found them.
  std::optional<Factored<S>> factors = {};
  std::optional<Weighted<S>> weighted_state = {};
  BlockFactors<S> block = {};
  // Storage that is reused, since a short round would otherwise spend its time on allocation.
  Vector spare = {};
  Vector estimate = {};

  size_t unknowns() const { return edge.unknowns; }

  Vector Zeros(size_t length) {
    spare.clear();
    spare.resize(length);
    return std::move(spare);
  }

  Factored<S>& factored() {
    if (!factors) throw BadInput("the round needs factors, but none has been made");
    return *factors;
  }

  Weighted<S>& weighted() {
    if (!weighted_state || !weighted_state->factors) {
      throw BadInput("the round needs weighted factors, but none has been made");
    }
    return *weighted_state;
  }

  // An edge describes one factorisation at a time.
  void ForgetFactors() {
    factors.reset();
    weighted_state.reset();
    redundancies.clear();
    edge = {edge.unknowns, edge.nodes};
    for (Child& child : children) child.edge = {child.edge.unknowns, child.edge.nodes};
  }

  // Empty for zeros.
  std::span<const S> readings(Readings which) const {
    if (which == Readings::kZero) return {};
    if (which == Readings::kResiduals && measurements == 0) {
      throw BadInput("the round asks for residuals, but none has been measured");
    }
    return which == Readings::kOwn ? rows.readings : residuals;
  }

  // Gives the residuals at x, and has the round pool their figures.
  std::vector<S> Measure(Readings which, std::span<const S> x) {
    std::vector<S> measured = Residuals(rows, readings(which), x);
    figures = FiguresOf<S>(rows, measured);
    if (which != Readings::kResiduals) {
      residuals = measured;
      ++measurements;
    }
    return measured;
  }
};

}  // namespace treesolve
