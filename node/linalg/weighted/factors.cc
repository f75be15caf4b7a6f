#include "node/linalg/weighted/factors.h"

namespace treesolve {
namespace {

// A tall front is folded into a triangle whenever it has twice its width in rows, and this many
// more.
constexpr size_t kSpareRows = 64;
// Beside plain QR: each entry has a size too, and the search for pivots and the statistics add
// more.
constexpr double kCostFactor = 4;

struct OverBudget {};

}  // namespace

template <typename S>
void WeightedFactors<S>::BackSubstitute(std::span<const S> w, std::span<S> d) const {
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    const RowBlock<S>& factor = step->factor;
    for (size_t i = factor.rows(); i-- > 0;) {
      const std::span<const S> row = factor.Row(i);
      const size_t pivot = step->pivots[i];
      S sum = w[factor.slots[i]];
      for (size_t j = pivot + 1; j < row.size(); ++j) sum -= Times(row[j], d[factor.columns[j]]);
      d[factor.columns[pivot]] = sum / row[pivot];
    }
  }
}

template <typename S>
void WeightedFactors<S>::ForwardSubstitute(std::span<S> g, std::span<S> w) const {
  for (const Step& step : steps) {
    const RowBlock<S>& factor = step.factor;
    for (size_t i = 0; i < factor.rows(); ++i) {
      const std::span<const S> row = factor.Row(i);
      const size_t pivot = step.pivots[i];
      const S solved = w[factor.slots[i]] = g[factor.columns[pivot]] / Conj(row[pivot]);
      for (size_t j = pivot; j < row.size(); ++j)
        g[factor.columns[j]] -= Times(Conj(row[j]), solved);
    }
  }
}

template <typename S>
void WeightedEliminator<S>::Replan() {
  std::vector<std::vector<int32_t>> sorted;
  std::vector<Pattern> patterns;
  for (const RowBlock<S>& block : out_.blocks) {
    std::ranges::sort(sorted.emplace_back(block.columns));
    patterns.push_back({block.columns, static_cast<int64_t>(block.rows())});
  }
  if (plan_ && sorted == planned_patterns_) return;
  plan_ = PlanElimination(patterns, kept_, {budget_.operations / kCostFactor, budget_.scalars},
                          checkpoint_);
  planned_patterns_ = std::move(sorted);
}

// In order of elimination.
template <typename S>
std::vector<int32_t> WeightedEliminator<S>::ColumnsOf(std::span<const int32_t> blocks) {
  std::vector<int32_t> columns;
  for (const int32_t block : blocks) position_.Gather(out_.blocks[block].columns, columns);
  position_.Clear(columns);
  std::ranges::sort(columns, {},
                    [&](int32_t j) { return std::pair(!ready_[j], plan_->places[j]); });
  return columns;
}

// Returns the block of the rows that remain, like RunFront.
template <typename S>
int32_t WeightedEliminator<S>::RunStep(std::vector<int32_t> blocks, bool takes_pivots,
                                       bool may_delay) {
  RowBlock<S> front{ColumnsOf(blocks), {}, {}, {}};
  const size_t width = front.width();
  size_t rows = 0;
  for (const int32_t block : blocks) rows += out_.blocks[block].rows();
  // The operations keep about an entry's worth for each entry, and so does R.
  spent_.operations +=
      kCostFactor * FrontOperations(static_cast<double>(rows), static_cast<double>(width));
  if (spent_.operations > 2 * budget_.operations ||
      spent_.scalars + 2 * static_cast<double>(rows * width) > budget_.scalars) {
    throw OverBudget();
  }

  front.values.resize(rows * width);
  front.sizes2.resize(rows * width);
  position_.Assign(front.columns);
  for (const int32_t number : blocks) {
    RowBlock<S>& block = out_.blocks[number];
    for (size_t i = 0; i < block.rows(); ++i) {
      for (size_t j = 0; j < block.width(); ++j) {
        const size_t at = front.rows() * width + position_[block.columns[j]];
        front.values[at] = block.values[i * block.width() + j];
        front.sizes2[at] = block.sizes2[i * block.width() + j];
      }
      front.slots.push_back(block.slots[i]);
    }
    block.values = std::vector<S>();
    block.sizes2 = std::vector<double>();
  }
  position_.Clear(front.columns);
  size_t candidates = 0;
  for (const int32_t column : front.columns) {
    if (takes_pivots && ready_[column]) ++candidates;
  }

  const size_t first = out_.operations.list.size();
  auto result = WeightedFront<S>(std::move(front), out_.is_exact, out_.operations, checkpoint_)
                    .Eliminate(candidates, may_delay);
  const size_t end = out_.operations.list.size();
  size_t kept = 2 * result.factor.values.size();
  for (size_t k = first; k < end; ++k) kept += 3 * out_.operations.list[k].terms.size();
  spent_.scalars += static_cast<double>(kept);

  for (const int32_t slot : result.factor.slots) out_.fates[slot] = Fate::kPivot;
  out_.free.insert(out_.free.end(), result.free.begin(), result.free.end());
  out_.weakest_pivot = std::min(out_.weakest_pivot, result.weakest_pivot);
  out_.steps.push_back(
      {std::move(blocks), std::move(result.factor), std::move(result.pivots), first, end});
  out_.blocks.push_back(std::move(result.rest));
  return static_cast<int32_t>(out_.blocks.size()) - 1;
}

template <typename S>
int32_t WeightedEliminator<S>::RunFront(std::span<const int32_t> blocks, bool may_delay) {
  checkpoint_();
  const size_t most_rows = 2 * ColumnsOf(blocks).size() + kSpareRows;
  std::vector<int32_t> batch;
  size_t rows = 0;
  for (const int32_t block : blocks) {
    if (rows > most_rows) {
      batch = {RunStep(std::move(batch), /*takes_pivots=*/false, may_delay)};
      rows = out_.blocks.back().rows();
    }
    batch.push_back(block);
    rows += out_.blocks[block].rows();
  }
  return RunStep(std::move(batch), /*takes_pivots=*/true, may_delay);
}

template <typename S>
void WeightedEliminator<S>::FinishRest(std::vector<int32_t> blocks) {
  std::erase_if(blocks, [&](int32_t block) { return out_.blocks[block].columns.empty(); });
  if (std::find(kept_.begin(), kept_.end(), true) == kept_.end()) {
    // Only delayed columns are left, and no two blocks have one in common.
    for (const int32_t block : blocks) RunStep({block}, /*takes_pivots=*/true, /*may_delay=*/false);
    return;
  }
  // They are folded into one triangle where that is smaller than its parts.
  const size_t width = ColumnsOf(blocks).size();
  size_t scalars = 0;
  for (const int32_t block : blocks) {
    const size_t rows = out_.blocks[block].rows();
    scalars += rows * (out_.blocks[block].width() + 1) -
               (block < std::ssize(planned_patterns_) ? 0 : rows * (rows - 1) / 2);
  }
  if (scalars > width * (width + 3) / 2) blocks = {RunFront(blocks, /*may_delay=*/true)};
  for (const int32_t block : blocks) {
    for (const int32_t slot : out_.blocks[block].slots) out_.fates[slot] = Fate::kPassedOn;
  }
  out_.remainder = std::move(blocks);
}

template <typename S>
std::optional<WeightedFactors<S>> WeightedEliminator<S>::Factor(std::vector<RowBlock<S>> blocks,
                                                                const std::vector<bool>& is_exact) {
  out_ = WeightedFactors<S>();
  out_.fates.resize(is_exact.size());
  out_.is_exact = is_exact;
  out_.blocks = std::move(blocks);
  spent_ = Budget();
  ready_.assign(kept_.size(), false);
  position_ = FrontSlots(kept_.size());
  Replan();
  if (!plan_->affordable) return std::nullopt;

  std::vector<int32_t> rests;  // Of each planned front.
  const auto blocks_of = [&](const PlannedFront& front) {
    std::vector<int32_t> list;
    for (const int32_t child : front.children) list.push_back(rests[child]);
    list.insert(list.end(), front.inputs.begin(), front.inputs.end());
    return list;
  };
  try {
    for (int32_t input = 0; input < std::ssize(planned_patterns_); ++input) {
      for (const int32_t slot : out_.blocks[input].slots) out_.fates[slot] = Fate::kResidual;
      if (out_.blocks[input].columns.empty()) RunStep({input}, false, false);
    }
    for (const PlannedFront& front : plan_->fronts) {
      for (const int32_t pivot : front.pivots) ready_[pivot] = true;
      rests.push_back(RunFront(blocks_of(front), /*may_delay=*/true));
    }
    FinishRest(blocks_of(plan_->rest));
  } catch (const OverBudget&) {
    out_ = WeightedFactors<S>();
    return std::nullopt;
  }
  return std::move(out_);
}

template struct WeightedFactors<double>;
template struct WeightedFactors<Complex>;
template class WeightedEliminator<double>;
template class WeightedEliminator<Complex>;

}  // namespace treesolve
