#include "node/linalg/elimination.h"

#include <algorithm>

#include "node/linalg/front_slots.h"

namespace treesolve {
namespace {

// Delayed columns may take the operations to this many times the budget, so that a plan that was
// accepted is seldom abandoned half done.
constexpr double kBudgetOverrun = 2;
constexpr size_t kFrontsPerCheckpoint = 256;

// Carries out a plan. Its inputs are numbered with the sparse rows first, then the blocks.
template <typename S>
class Eliminator {
 public:
  explicit Eliminator(EliminationInput<S> input)
      : in_(std::move(input)), slots_(in_.kept.size()), ready_(in_.kept.size()) {
    patterns_.reserve(in_.rows.size() + in_.blocks.size());
    for (size_t i = 0; i < in_.rows.size(); ++i) patterns_.push_back({in_.rows.ColumnsOf(i), 1});
    for (const Block<S>& block : in_.blocks) {
      patterns_.push_back({block.columns, static_cast<int64_t>(block.rows())});
    }
    out_.after_row.resize(in_.rows.size());
    out_.after_input.resize(in_.blocks.size());
  }

  std::optional<Elimination<S>> Run() && {
    plan_ = PlanElimination(patterns_, in_.kept, in_.budget, in_.checkpoint);
    if (!plan_.affordable) return std::nullopt;
    for (const PlannedFront& front : plan_.fronts) {
      if (!RunFront(front, in_.rule)) return std::nullopt;
    }
    if (!(in_.may_delay ? PassOnRest() : FinishRest())) return std::nullopt;
    return std::move(out_);
  }

 private:
  struct Shape {
    std::vector<int32_t> columns;  // In order of elimination.
    int64_t rows = 0;
    double scalars = 0;  // As the parts are stored now.
  };

  bool IsRow(int32_t input) const { return static_cast<size_t>(input) < in_.rows.size(); }
  size_t BlockNumber(int32_t input) const { return input - in_.rows.size(); }

  Shape ShapeOf(const PlannedFront& front) {
    Shape shape;
    const auto take = [&](std::span<const int32_t> columns, size_t rows, size_t scalars) {
      shape.rows += static_cast<int64_t>(rows);
      shape.scalars += static_cast<double>(scalars);
      slots_.Gather(columns, shape.columns);
    };
    const auto take_block = [&](const Block<S>& block) {
      take(block.columns, block.rows(), block.values.size());
    };
    for (const int32_t input : front.inputs) {
      if (IsRow(input)) {
        take(patterns_[input].columns, 1, patterns_[input].columns.size() + 1);
      } else {
        take_block(in_.blocks[BlockNumber(input)]);
      }
    }
    for (const int32_t child : front.children) take_block(left_[child]);
    slots_.Clear(shape.columns);
    std::sort(shape.columns.begin(), shape.columns.end(), [&](int32_t a, int32_t b) {
      return ready_[a] != ready_[b] ? ready_[a] : plan_.places[a] < plan_.places[b];
    });
    return shape;
  }

  // Calls put(column, entry) for each entry of a sparse row, and returns its reading.
  template <typename Put>
  S ReadRow(size_t i, Put put) const {
    const Rows<S>& rows = in_.rows;
    for (int64_t k = rows.start[i]; k < rows.start[i + 1]; ++k) {
      put(rows.columns[k], rows.values[k] * (rows.weights[i] * in_.scales[rows.columns[k]]));
    }
    return in_.readings.empty() ? S(0) : in_.readings[i] * rows.weights[i];
  }

  void MoveInto(Front<S>& front, Block<S>& block, Destination& destination) {
    block.ForEachRow([&](size_t lead, std::span<const S> entries, S reading) {
      const std::span<S> row = front.AddRow();
      for (size_t j = 0; j < entries.size(); ++j) row[slots_[block.columns[lead + j]]] = entries[j];
      row.back() = reading;
    });
    block = Block<S>();
    destination = {true, static_cast<int32_t>(left_.size())};
  }

  bool RunFront(const PlannedFront& planned, const PivotRule& rule) {
    if (left_.size() % kFrontsPerCheckpoint == 0) in_.checkpoint();
    for (const int32_t pivot : planned.pivots) ready_[pivot] = true;
    const Shape shape = ShapeOf(planned);
    if (!Afford(shape)) return false;

    slots_.Assign(shape.columns);
    Front<S> front(shape.columns, shape.rows, in_.checkpoint);
    for (const int32_t child : planned.children) {
      MoveInto(front, left_[child], out_.after_front[child]);
    }
    for (const int32_t input : planned.inputs) {
      if (IsRow(input)) {
        const std::span<S> row = front.AddRow();
        row.back() = ReadRow(input, [&](int32_t column, S entry) { row[slots_[column]] = entry; });
        out_.after_row[input] = {true, static_cast<int32_t>(left_.size())};
      } else {
        MoveInto(front, in_.blocks[BlockNumber(input)], out_.after_input[BlockNumber(input)]);
      }
    }
    slots_.Clear(shape.columns);

    const auto candidates = std::count_if(shape.columns.begin(), shape.columns.end(),
                                          [&](int32_t column) { return ready_[column]; });
    auto result = std::move(front).Eliminate(candidates, rule);
    out_.factor.blocks.push_back(std::move(result.factor));
    out_.free.insert(out_.free.end(), result.free.begin(), result.free.end());
    out_.after_front.emplace_back();
    left_.push_back(std::move(result.rest));
    return true;
  }

  // Delayed columns make fronts wider than planned, so the budget is checked again as they come.
  bool Afford(const Shape& shape) {
    const auto rows = static_cast<double>(shape.rows);
    const auto columns = static_cast<double>(shape.columns.size());
    operations_ += FrontOperations(rows, columns);
    return operations_ <= kBudgetOverrun * in_.budget.operations &&
           FrontScalars(rows, columns) <= in_.budget.scalars;
  }

  // Eliminates the columns that are still delayed, with the best pivots that there are. With no
  // kept columns, the fronts that reach here have no column in common.
  bool FinishRest() {
    const PivotRule rule{.drop = in_.last_drop, .delay = 0};
    return std::ranges::all_of(plan_.rest.children, [&](int32_t child) {
      return left_[child].columns.empty() || RunFront({{}, {}, {child}}, rule);
    });
  }

  // Folds the rest into one triangle where that is smaller than its parts.
  bool PassOnRest() {
    const Shape shape = ShapeOf(plan_.rest);
    const auto columns = static_cast<double>(shape.columns.size());
    if (shape.scalars <= columns * (columns + 3) / 2) {
      PassOn(plan_.rest);
      return true;
    }
    if (!RunFront(plan_.rest, in_.rule)) return false;
    PassOn({{}, {}, {static_cast<int32_t>(left_.size()) - 1}});
    return true;
  }

  void PassOn(const PlannedFront& parts) {
    const auto pass = [&](Block<S>& block) -> Destination {
      if (block.columns.empty()) return {};
      out_.remainder.push_back(std::move(block));
      return {false, static_cast<int32_t>(out_.remainder.size()) - 1};
    };
    for (const int32_t child : parts.children) out_.after_front[child] = pass(left_[child]);
    for (const int32_t input : parts.inputs) {
      if (!IsRow(input)) {
        out_.after_input[BlockNumber(input)] = pass(in_.blocks[BlockNumber(input)]);
        continue;
      }
      Block<S> block{.columns = {}, .leads = {0}, .values = {}};
      const S reading = ReadRow(input, [&](int32_t column, S entry) {
        block.columns.push_back(column);
        block.values.push_back(entry);
      });
      block.values.push_back(reading);
      out_.after_row[input] = pass(block);
    }
  }

  EliminationInput<S> in_;
  Elimination<S> out_;
  std::vector<Pattern> patterns_;
  Plan plan_;
  std::vector<Block<S>> left_;  // By each front, until its parent takes it.
  FrontSlots slots_;
  std::vector<bool> ready_;  // Whether a column is fully summed: no later front adds to it.
  double operations_ = 0;
};

}  // namespace

template <typename S>
std::optional<Elimination<S>> Eliminate(EliminationInput<S> input) {
  return Eliminator<S>(std::move(input)).Run();
}

template std::optional<Elimination<double>> Eliminate(EliminationInput<double>);
template std::optional<Elimination<Complex>> Eliminate(EliminationInput<Complex>);

}  // namespace treesolve
