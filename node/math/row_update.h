#pragma once

#include <span>

#include "node/math/rows.h"

namespace treesolve {

enum class Direction { kForward, kBackward };

// Projects x + change towards each row in turn, and adds the moves to `change`. Keeping them apart
// from x keeps their digits when they are far smaller than x. No readings stand for zeros.
template <typename S>
void UpdateByRows(const Rows<S>& rows, std::span<const S> readings, double omega,
                  Direction direction, std::span<const S> x, std::span<S> change) {
  for (size_t step = 0; step < rows.size(); ++step) {
    const size_t i = direction == Direction::kForward ? step : rows.size() - 1 - step;
    if (rows.norms[i] == 0) continue;
    const S reading = readings.empty() ? S(0) : readings[i];
    const S residual = (reading - rows.RowTimes(i, x)) - rows.RowTimes(i, change);
    // x ← x + ω (b − a·x) conj(a) / ‖a‖²
    rows.AddConjugateRow(i, residual * (omega / (rows.norms[i] * rows.norms[i])), change);
  }
}

}  // namespace treesolve
