#pragma once

#include <bit>
#include <cmath>
#include <limits>

#include "common/rounds/weigh.h"
#include "node/rounds/gather.h"
#include "node/rounds/workspace.h"

namespace treesolve {

// The way up of a weighted round: from the residuals of Σλ + Ax = b to the next correction.
template <typename S>
class Preparation {
 public:
  // Measures this node's own rows.
  explicit Preparation(Workspace<S>& work) : state_(work.weighted()), slots_(state_.own_slots()) {
    f_.resize(slots_);
    state_.terms2.assign(slots_, 0);
    inexact2_.resize(slots_);
    const Rows<S>& rows = work.rows;
    for (size_t i = 0; i < rows.size(); ++i) {
      f_[i] = state_.Residual(rows, i);
      if (rows.norms[i] > 0 && state_.rows.factors()[i] > 0) {
        max_row_distance_ = std::max(max_row_distance_, std::abs(f_[i]) / rows.norms[i]);
      }
      AddTerm(i, rows.readings[i], 1);
      for (int64_t k = rows.start[i]; k < rows.start[i + 1]; ++k) {
        AddTerm(i, rows.values[k], std::abs(state_.x[rows.columns[k]].leading()));
      }
    }
    state_.rows.Whiten(f_);
    state_.rows.WhitenSizes(state_.terms2);
    state_.rows.WhitenSizes(inexact2_);
    for (size_t home = 0; home < state_.homes.size(); ++home) {
      const int32_t j = state_.homes[home];
      f_[state_.DampingSlot(home)] = state_.MinusX(state_.x0[j], j) * state_.damp;
      AddTerm(state_.DampingSlot(home), state_.x0[j], state_.damp);
      if (!state_.pins[home]) continue;
      f_[state_.PinSlot(home)] = state_.MinusX(*state_.pins[home], j) / state_.scales[j];
      AddTerm(state_.PinSlot(home), *state_.pins[home], 1 / state_.scales[j]);
    }
    for (size_t slot = 0; slot < slots_; ++slot) {
      if (!state_.factors->is_exact[slot]) f_[slot] -= state_.lambda[slot];
      state_.terms2[slot] = std::max(state_.terms2[slot], Squared(std::abs(f_[slot])));
    }
  }

  double max_row_distance() const { return max_row_distance_; }

  // For each child in turn.
  void Add(const Pending& theirs) {
    const std::span<const S> misfits = AsConstScalars<S>(theirs.misfits);
    f_.insert(f_.end(), misfits.begin(), misfits.end());
    for (const double size : theirs.terms) state_.terms2.push_back(Squared(size));
    for (const double size : theirs.inexact_terms) inexact2_.push_back(Squared(size));
    pending_.step = std::hypot(pending_.step, theirs.step);
    pending_.has_misfit = pending_.has_misfit || theirs.has_misfit;
    pending_.conflict = std::max(pending_.conflict, theirs.conflict);
  }

  // `lambda_change` must hold the solution of R*w = −A*λ. The step counts the change in the
  // residuals too if `is_refining`.
  Pending Finish(bool is_refining) && {
    const WeightedFactors<S>& factors = *state_.factors;
    factors.operations.Apply(f_);
    factors.operations.Spread(state_.terms2);
    factors.operations.Spread(inexact2_);
    state_.rd.assign(f_.size(), 0);
    Size2 step2 = Squared(pending_.step);
    for (size_t slot = 0; slot < f_.size(); ++slot) {
      const bool is_exact = factors.is_exact[slot];
      if (factors.fates[slot] == Fate::kResidual) JudgeMisfit(slot, is_exact);
      if (factors.fates[slot] == Fate::kPivot) {
        state_.rd[slot] = is_exact ? f_[slot] : f_[slot] - state_.lambda_change[slot];
      }
      if (is_exact) continue;
      step2 += Squared(std::abs(state_.rd[slot]));
      if (is_refining) step2 += Squared(std::abs(state_.lambda_change[slot]));
    }
    pending_.step = static_cast<double>(std::sqrt(step2));
    pending_.misfits = Gather(f_, state_.passed_on);
    pending_.terms = GatherRoots(state_.terms2, state_.passed_on);
    pending_.inexact_terms = GatherRoots(inexact2_, state_.passed_on);
    return std::move(pending_);
  }

 private:
  static constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
  // Rows agree if they differ by no more than this share of their terms. That allows for readings
  // that were computed in doubles, and for coefficients that were written with 15 digits.
  static constexpr double kAgreement = 64 * kEpsilon;
  // The error that refinement may leave in a misfit, relative to its terms.
  static constexpr double kRefined = 1e-3 * kEpsilon;

  // A number with few binary digits, like 3 or 0.25, was written exactly; one like 0.1 was rounded.
  static bool WasRounded(S value) {
    constexpr uint64_t kLowDigits = (uint64_t{1} << 20) - 1;
    return ((std::bit_cast<uint64_t>(std::real(value)) |
             std::bit_cast<uint64_t>(std::imag(value))) &
            kLowDigits) != 0;
  }

  void AddTerm(size_t slot, S given, double factor) {
    const Size2 size2 = Squared(std::abs(given)) * Squared(factor);
    state_.terms2[slot] += size2;
    if (WasRounded(given)) inexact2_[slot] += size2;
  }

  // A misfit that the rounding of the users' numbers explains is taken as none. Between two rows
  // with sigmas finer than that rounding, it would otherwise accuse both.
  void JudgeMisfit(size_t slot, bool is_exact) {
    const S total = is_exact ? f_[slot] : state_.misfits[slot] + f_[slot];
    const Size2 total2 = Squared(std::abs(total));
    const bool disagrees = total2 > Squared(kAgreement) * state_.terms2[slot];
    const bool is_rounding = total2 <= Squared(kEpsilon) * inexact2_[slot];
    if (!is_exact) {
      pending_.has_misfit = pending_.has_misfit || disagrees;
      state_.lambda_change[slot] = is_rounding ? -state_.misfits[slot] : f_[slot];
      return;
    }
    const bool conflicts = !is_rounding && total2 > Squared(kRefined) * state_.terms2[slot];
    state_.misfits[slot] = conflicts ? total : S(0);
    if (conflicts)
      pending_.conflict =
          std::max(pending_.conflict, disagrees ? Conflict::kClear : Conflict::kSlight);
  }

  Weighted<S>& state_;
  size_t slots_;
  std::vector<S> f_;
  std::vector<Size2> inexact2_;
  double max_row_distance_ = 0;
  Pending pending_;
};

}  // namespace treesolve
