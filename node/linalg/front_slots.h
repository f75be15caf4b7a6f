#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace treesolve {

// Where each column is in the front at hand. One serves a whole elimination, so that a front costs
// only as much as it is wide.
class FrontSlots {
 public:
  explicit FrontSlots(size_t columns = 0) : slots_(columns, kOutside) {}

  // Appends to `front` those of `columns` that it lacks. Clear it when it is whole.
  void Gather(std::span<const int32_t> columns, std::vector<int32_t>& front) {
    for (const int32_t column : columns) {
      if (slots_[column] == kOutside) front.push_back(column);
      slots_[column] = 0;
    }
  }

  // The front's columns take their slots in this order, until they are cleared.
  void Assign(std::span<const int32_t> front) {
    for (size_t j = 0; j < front.size(); ++j) slots_[front[j]] = static_cast<int32_t>(j);
  }

  void Clear(std::span<const int32_t> front) {
    for (const int32_t column : front) slots_[column] = kOutside;
  }

  int32_t operator[](int32_t column) const { return slots_[column]; }

 private:
  static constexpr int32_t kOutside = -1;

  std::vector<int32_t> slots_;
};

}  // namespace treesolve
