#pragma once

#include <optional>

#include "node/linalg/compensated.h"
#include "node/linalg/weighted/factors.h"
#include "node/linalg/weighted/whitened_rows.h"

namespace treesolve {

// A node's part of the weighted factorisation, and of the solution that it refines. Columns are
// positions on the node's edge. Its own rows have the first slots; then come a row of damping and a
// pin for each unknown that is at home here, and then the rows that the children passed on.
template <typename S>
struct Weighted {
  struct FromChild {
    std::vector<int32_t> private_unknowns;  // Positions on the child's edge.
    std::vector<int32_t> interface = {};
    std::vector<RowBlock<S>> blocks = {};  // Their slots count from `first_slot`.
    std::vector<bool> is_exact = {};
    size_t first_slot = 0;
  };

  double damp = 0;  // Times the unit.
  double unit = 1;
  std::vector<double> scales;
  std::vector<S> x0;
  WhitenedRows<S> rows;
  WeightedEliminator<S> eliminator;
  // The unknowns that are private to this subtree but not to a child's.
  std::vector<int32_t> homes;
  std::vector<std::optional<double>> pins = {};  // For each of those.
  std::vector<FromChild> children = {};

  std::optional<WeightedFactors<S>> factors = {};
  std::vector<int32_t> interface = {};
  // The slots of the remainder, in the order in which they travel.
  std::vector<int32_t> passed_on = {};

  // The solution. It is out of date at the unknowns that a child eliminated.
  std::vector<Compensated<S>> x = {};
  // All by slot. λ is that of this node's own slots, before the row operations. The others are
  // after.
  std::vector<S> lambda = {};
  // The residual of a row that became zero, or the conflict of an exact one.
  std::vector<S> misfits = {};
  std::vector<Size2> terms2 = {};
  // The correction that is prepared: Rd at the slots of R, and the change in λ.
  std::vector<S> rd = {};
  std::vector<S> lambda_change = {};

  size_t DampingSlot(size_t home) const { return rows.factors().size() + home; }
  size_t PinSlot(size_t home) const { return DampingSlot(homes.size()) + home; }
  size_t own_slots() const { return PinSlot(homes.size()); }

  std::vector<int32_t> SlotsOf(const FromChild& child) const {
    std::vector<int32_t> slots(child.is_exact.size());
    for (size_t k = 0; k < slots.size(); ++k) slots[k] = static_cast<int32_t>(child.first_slot + k);
    return slots;
  }

  // b − a·x for a stored row.
  S Residual(const Rows<S>& stored, size_t row) const {
    Compensated<S> sum;
    sum.Add(stored.readings[row]);
    for (int64_t k = stored.start[row]; k < stored.start[row + 1]; ++k) {
      sum.AddProduct(-stored.values[k], x[stored.columns[k]].leading());
      sum.AddProduct(-stored.values[k], x[stored.columns[k]].trailing());
    }
    return sum.leading();
  }

  // value − x at an unknown.
  S MinusX(S value, int32_t column) const {
    return (value - x[column].leading()) - x[column].trailing();
  }
};

}  // namespace treesolve
