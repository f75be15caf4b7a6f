#include "node/linalg/gram/gram_elimination.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "node/linalg/front_slots.h"
#include "node/linalg/gram/constrained_order.h"
#include "node/linalg/gram/panel.h"

namespace treesolve {
namespace {

// The least squared pivot, relative to its column's diagonal entry. A smaller one means that the
// condition number is past 3e6, or that the matrix is rank deficient.
constexpr double kLeastPivot = 1e-13;
// Wide enough for the kernels' full speed, and narrow enough for several checkpoints a second.
constexpr size_t kPanel = 128;
// With fewer pivots, plain loops beat the kernels' packing.
constexpr size_t kFewestBlocked = 8;
constexpr size_t kInputsPerCheckpoint = 4096;

size_t TriangleSize(size_t width) { return width * (width + 1) / 2; }
// In scalars, on a link, where the index of a column takes about two bytes.
size_t RowSize(size_t width) { return width + width / 4; }

class GramEliminator {
 public:
  explicit GramEliminator(const GramInput& input) : in_(input), slots_(in_.kept.size()) {
    patterns_.reserve(in_.rows.size() + in_.blocks.size());
    for (size_t i = 0; i < in_.rows.size(); ++i) patterns_.push_back({in_.rows.ColumnsOf(i), 1});
    for (const GramBlock& block : in_.blocks)
      patterns_.push_back({block.columns, block.is_row ? 1 : std::ssize(block.columns)});
    out_.after_row.resize(in_.rows.size());
    out_.after_input.resize(in_.blocks.size());
  }

  GramElimination Run() && {
    using enum GramElimination::Result;
    const std::vector<int32_t> order = ConstrainedOrder(patterns_, in_.kept, in_.checkpoint);
    plan_ = PlanElimination(patterns_, in_.kept, order,
                            {HUGE_VAL, in_.budget.scalars, in_.budget.operations}, in_.checkpoint);
    if (!plan_.affordable) return {kOverBudget};
    for (const PlannedFront& front : plan_.fronts) {
      FindColumns(front);
      if (!RunFront(front)) return {kNearlySingular};
    }
    return PassOnRest() ? GramElimination{kDone, std::move(out_)} : GramElimination{kOverBudget};
  }

 private:
  bool IsOwn(int32_t input) const { return static_cast<size_t>(input) < in_.rows.size(); }
  const GramBlock& BlockAt(int32_t input) const { return in_.blocks[input - in_.rows.size()]; }
  bool IsRow(int32_t input) const { return IsOwn(input) || BlockAt(input).is_row; }

  Destination& After(int32_t input) {
    return IsOwn(input) ? out_.after_row[input] : out_.after_input[input - in_.rows.size()];
  }
  const double* ValuesOf(int32_t input) const {
    return IsOwn(input) ? in_.rows.values.data() + in_.rows.start[input]
                        : BlockAt(input).values.data();
  }
  double WeightOf(int32_t input) const { return IsOwn(input) ? in_.rows.weights[input] : 1; }

  // In order of elimination, so the pivots come first.
  void FindColumns(const PlannedFront& front) {
    columns_.clear();
    for (const int32_t child : front.children) slots_.Gather(left_[child].columns, columns_);
    for (const int32_t input : front.inputs) slots_.Gather(patterns_[input].columns, columns_);
    slots_.Clear(columns_);
    std::ranges::sort(columns_, {}, [&](int32_t j) { return plan_.places[j]; });
  }

  double* Column(size_t j) { return front_.get() + j * columns_.size(); }

  void Locate(std::span<const int32_t> columns) {
    places_.resize(columns.size());
    for (size_t k = 0; k < columns.size(); ++k) places_[k] = slots_[columns[k]];
  }

  double& Entry(int32_t a, int32_t b) { return Column(std::min(a, b))[std::max(a, b)]; }

  void AddTriangle(std::span<const int32_t> columns, const double* values) {
    Locate(columns);
    const size_t count = places_.size();
    const int32_t* const places = places_.data();
    const bool is_sorted = std::ranges::is_sorted(places_);
    for (size_t j = 0; j < count; values += count - j++) {
      double* __restrict const column = Column(places[j]);
      if (is_sorted) {
        for (size_t i = j; i < count; ++i) column[places[i]] += values[i - j];
      } else {
        for (size_t i = j; i < count; ++i) Entry(places[i], places[j]) += values[i - j];
      }
    }
  }

  void AddRow(int32_t input) {
    Locate(patterns_[input].columns);
    const double* const values = ValuesOf(input);
    const double weight2 = Abs2(WeightOf(input));
    const size_t width = columns_.size();
    const size_t count = places_.size();
    const int32_t* const places = places_.data();
    double* const front = front_.get();
    for (size_t j = 0; j < count; ++j) {
      const double factor = values[j] * weight2;
      const auto a = static_cast<size_t>(places[j]);
      for (size_t i = j; i < count; ++i) {
        // The lesser offset is that in the lower triangle, and finding it takes no branch.
        const auto b = static_cast<size_t>(places[i]);
        const size_t one = a * width + b;
        const size_t other = b * width + a;
        front[one < other ? one : other] += factor * values[i];
      }
    }
  }

  void Assemble(const PlannedFront& planned) {
    const size_t width = columns_.size();
    if (width * width > capacity_) {
      front_.reset();
      front_.reset(new double[capacity_ = width * width]);  // Only half of it is ever touched.
    }
    for (size_t j = 0; j < width; ++j) std::fill(Column(j) + j, Column(j) + width, 0);
    slots_.Assign(columns_);
    const Destination here{true, static_cast<int32_t>(left_.size())};
    for (const int32_t child : planned.children) {
      AddTriangle(left_[child].columns, left_[child].values.data());
      left_[child] = Block<double>();
      out_.after_front[child] = here;
    }
    for (const int32_t input : planned.inputs) {
      if (++inputs_ % kInputsPerCheckpoint == 0) in_.checkpoint();
      IsRow(input) ? AddRow(input) : AddTriangle(patterns_[input].columns, ValuesOf(input));
      After(input) = here;
    }
    slots_.Clear(columns_);
  }

  bool EliminateFew(size_t pivots) {
    const size_t width = columns_.size();
    for (size_t j = 0; j < width; ++j) {
      double* __restrict const column = Column(j);
      for (size_t p = 0; p < std::min(j, pivots); ++p) {
        const double* __restrict const earlier = Column(p);
        for (size_t i = j; i < width; ++i) column[i] -= earlier[j] * earlier[i];
      }
      if (j >= pivots) continue;
      if (!(column[j] > 0)) return false;
      const double inverse = 1 / (column[j] = std::sqrt(column[j]));
      for (size_t i = j + 1; i < width; ++i) column[i] *= inverse;
    }
    return true;
  }

  bool RunFront(const PlannedFront& planned) {
    Assemble(planned);
    const size_t width = columns_.size();
    const size_t pivots = planned.pivots.size();
    for (size_t j = 0; j < pivots; ++j) Column(j)[j] += in_.damp2;
    if (pivots > 0 && pivots < kFewestBlocked && !EliminateFew(pivots)) return false;
    for (size_t done = 0; pivots >= kFewestBlocked && done < pivots; done += kPanel) {
      if (width > kPanel) in_.checkpoint();
      const auto count = static_cast<ptrdiff_t>(std::min(kPanel, pivots - done));
      if (!EliminatePanel(Column(done) + done, std::ssize(columns_) - static_cast<ptrdiff_t>(done),
                          std::ssize(columns_), count))
        return false;
    }

    Block<double>& factor =
        out_.factor.blocks.emplace_back(Block<double>{columns_, std::vector<int32_t>(pivots), {}});
    factor.values.reserve(TriangleSize(width) - TriangleSize(width - pivots) + pivots);
    for (size_t j = 0; j < pivots; ++j) {
      if (!(Abs2(Column(j)[j]) > kLeastPivot * in_.diagonal[columns_[j]])) return false;
      factor.leads[j] = static_cast<int32_t>(j);
      factor.values.insert(factor.values.end(), Column(j) + j, Column(j) + width);
      factor.values.push_back(0);
    }
    Block<double>& rest = left_.emplace_back();
    rest.columns.assign(columns_.begin() + static_cast<ptrdiff_t>(pivots), columns_.end());
    rest.values.reserve(TriangleSize(width - pivots));
    for (size_t j = pivots; j < width; ++j)
      rest.values.insert(rest.values.end(), Column(j) + j, Column(j) + width);
    out_.after_front.emplace_back();
    return true;
  }

  Destination PassOn(Block<double> block) {
    if (block.columns.empty()) return {};
    out_.remainder.push_back(std::move(block));
    return {false, static_cast<int32_t>(out_.remainder.size()) - 1};
  }

  Block<double> Copy(int32_t input) const {
    const std::span<const int32_t> columns = patterns_[input].columns;
    const double* const values = ValuesOf(input);
    Block<double> block{{columns.begin(), columns.end()}, {}, {}};
    block.values.assign(values,
                        values + (IsRow(input) ? columns.size() : TriangleSize(columns.size())));
    if (!IsRow(input)) return block;
    block.leads = {0};
    for (double& value : block.values) value *= WeightOf(input);
    return block;
  }

  // Folds the rest into one triangle where that is smaller than its parts. Otherwise the parts
  // within the columns of the widest one are folded into that, since they then cost nothing.
  bool PassOnRest() {
    PlannedFront& rest = plan_.rest;
    FindColumns(rest);
    size_t parts = 0;
    std::span<const int32_t> widest;
    const auto count = [&](std::span<const int32_t> columns, bool is_row) {
      parts += is_row ? RowSize(columns.size()) : TriangleSize(columns.size());
      if (!is_row && columns.size() > widest.size()) widest = columns;
    };
    for (const int32_t child : rest.children) count(left_[child].columns, false);
    for (const int32_t input : rest.inputs) count(patterns_[input].columns, IsRow(input));
    if (parts <= TriangleSize(columns_.size())) columns_.assign(widest.begin(), widest.end());
    if (static_cast<double>(2 * std::min(parts, TriangleSize(columns_.size()))) >
        in_.budget.scalars)
      return false;

    std::vector<bool> is_within(in_.kept.size());
    for (const int32_t j : columns_) is_within[j] = true;
    const auto fits = [&](std::span<const int32_t> columns) {
      return std::ranges::all_of(columns, [&](int32_t j) { return is_within[j]; });
    };
    PlannedFront folded;
    for (const int32_t child : rest.children) {
      if (fits(left_[child].columns)) {
        folded.children.push_back(child);
      } else {
        out_.after_front[child] = PassOn(std::move(left_[child]));
      }
    }
    for (const int32_t input : rest.inputs) {
      if (fits(patterns_[input].columns)) {
        folded.inputs.push_back(input);
      } else {
        After(input) = PassOn(Copy(input));
      }
    }
    FindColumns(folded);
    RunFront(folded);
    out_.after_front.back() = PassOn(std::move(left_.back()));
    return true;
  }

  const GramInput& in_;
  Elimination<double> out_;
  std::vector<Pattern> patterns_;
  Plan plan_;
  std::vector<Block<double>> left_;  // By each front, until its parent takes it.
  size_t inputs_ = 0;

  // The current front.
  std::vector<int32_t> columns_;
  FrontSlots slots_;
  std::vector<int32_t> places_;  // Those of the columns of one input.
  std::unique_ptr<double[]> front_;
  size_t capacity_ = 0;
};

}  // namespace

GramElimination EliminateGram(const GramInput& input) { return GramEliminator(input).Run(); }

}  // namespace treesolve
