#pragma once

#include <optional>

#include "node/linalg/front_slots.h"
#include "node/linalg/plan.h"
#include "node/linalg/weighted/front.h"

namespace treesolve {

// What became of the row in a slot.
enum class Fate : uint8_t {
  kUnused,
  kPivot,     // It is a row of R.
  kPassedOn,  // It is in the remainder.
  kResidual,  // It became zero, so its reading is a misfit.
};

// A multifrontal factorisation TA = [R; remainder; 0] of whitened rows and exact ones, with T kept.
template <typename S>
struct WeightedFactors {
  // One dense elimination. Blocks are numbered with the inputs first, then each step's rest.
  struct Step {
    std::vector<int32_t> inputs;
    RowBlock<S> factor;
    std::vector<int32_t> pivots;  // As in WeightedFront::Result.
    size_t first_operation = 0;
    size_t end_operation = 0;
  };

  std::vector<bool> is_exact;  // By slot, like `fates`.
  std::vector<Fate> fates;
  RowOperations<S> operations;
  std::vector<Step> steps;
  std::vector<RowBlock<S>> blocks;  // Only those of the remainder keep their values.
  std::vector<int32_t> remainder;   // Blocks in the kept and delayed columns.
  std::vector<int32_t> free;
  double weakest_pivot = 1;

  size_t input_count() const { return blocks.size() - steps.size(); }

  // Solves Rd = w for d at the pivots, given d at every other column. w is by slot.
  void BackSubstitute(std::span<const S> w, std::span<S> d) const;
  // Solves R*w = g for w at the slots of R, and takes R*w from g.
  void ForwardSubstitute(std::span<S> g, std::span<S> w) const;
};

// Factors the same columns again and again, and keeps its plan while their pattern stays the same.
template <typename S>
class WeightedEliminator {
 public:
  // `kept` says of each column whether rows elsewhere mention it.
  WeightedEliminator(std::vector<bool> kept, const Budget& budget, std::function<void()> checkpoint)
      : kept_(std::move(kept)), budget_(budget), checkpoint_(std::move(checkpoint)) {}

  // Gives nothing if that would exceed the budget.
  std::optional<WeightedFactors<S>> Factor(std::vector<RowBlock<S>> blocks,
                                           const std::vector<bool>& is_exact);

 private:
  void Replan();
  std::vector<int32_t> ColumnsOf(std::span<const int32_t> blocks);
  int32_t RunFront(std::span<const int32_t> blocks, bool may_delay);
  int32_t RunStep(std::vector<int32_t> blocks, bool takes_pivots, bool may_delay);
  void FinishRest(std::vector<int32_t> blocks);

  std::vector<bool> kept_;
  Budget budget_;
  std::function<void()> checkpoint_;
  std::vector<std::vector<int32_t>> planned_patterns_;
  std::optional<Plan> plan_;

  WeightedFactors<S> out_;
  Budget spent_;
  std::vector<bool> ready_;  // Whether a column is fully summed.
  FrontSlots position_;
};

}  // namespace treesolve
