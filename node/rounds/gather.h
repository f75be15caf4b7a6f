#pragma once

#include <algorithm>
#include <cmath>
#include <iterator>

#include "common/rounds/gradient.h"
#include "node/linalg/compensated.h"
#include "node/linalg/weighted/row_operations.h"

namespace treesolve {

// Between a node's vectors of scalars and the parts of them that messages carry.

using Positions = std::span<const int32_t>;

template <typename S>
std::vector<S> ToScalars(std::span<const double> values) {
  const std::span<const S> scalars = AsConstScalars<S>(values);
  return {scalars.begin(), scalars.end()};
}

template <typename S>
Values ToValues(std::vector<S> scalars) {
  if constexpr (std::is_same_v<S, double>) {
    return scalars;
  } else {
    return Values(AsDoubles<S>(scalars)).ToVector();
  }
}

// vector[positions]
template <typename Scalars>
Values Gather(const Scalars& vector, Positions positions) {
  std::vector<typename Scalars::value_type> part(positions.size());
  for (size_t i = 0; i < part.size(); ++i) part[i] = vector[positions[i]];
  return ToValues(std::move(part));
}

template <typename S>
SplitSum GatherSums(const std::vector<Compensated<S>>& sums, Positions positions) {
  std::vector<S> leading;
  std::vector<S> trailing;
  for (const int32_t j : positions) {
    leading.push_back(sums[j].leading());
    trailing.push_back(sums[j].trailing());
  }
  return {ToValues(std::move(leading)), ToValues(std::move(trailing))};
}

// vector[positions] = part
template <typename Scalars>
void Scatter(std::span<const double> part, Positions positions, Scalars&& vector) {
  const auto scalars = AsConstScalars<typename std::decay_t<Scalars>::value_type>(part);
  for (size_t i = 0; i < positions.size(); ++i) vector[positions[i]] = scalars[i];
}

// vector[positions] += part
template <typename S>
void ScatterAdd(std::span<const double> part, Positions positions, std::vector<S>& vector) {
  for (size_t i = 0; i < positions.size(); ++i) vector[positions[i]] += AsConstScalars<S>(part)[i];
}

template <typename S>
void ScatterAdd(const SplitSum& part, Positions positions, std::vector<Compensated<S>>& sums) {
  for (size_t i = 0; i < positions.size(); ++i) {
    sums[positions[i]].Add(AsConstScalars<S>(part.leading)[i]);
    if (!part.trailing.empty()) sums[positions[i]].Add(AsConstScalars<S>(part.trailing)[i]);
  }
}

// 0, 1, 2 and so on.
inline std::vector<int32_t> AllPositions(size_t count) {
  std::vector<int32_t> positions(count);
  for (size_t j = 0; j < count; ++j) positions[j] = static_cast<int32_t>(j);
  return positions;
}

// Those of the unknowns `all` that are not in the interface, in order.
inline std::vector<int32_t> Outside(Positions interface, Positions all, size_t unknowns) {
  std::vector<bool> is_shared(unknowns);
  for (const int32_t j : interface) is_shared[j] = true;
  std::vector<int32_t> rest;
  std::ranges::copy_if(all, std::back_inserter(rest), [&](int32_t j) { return !is_shared[j]; });
  return rest;
}

// The same among all the unknowns of the edge.
inline std::vector<int32_t> Outside(Positions interface, size_t unknowns) {
  return Outside(interface, AllPositions(unknowns), unknowns);
}

inline Size2 Squared(double size) { return Size2{size} * size; }

inline Values GatherRoots(const std::vector<Size2>& sizes2, Positions positions) {
  Vector sizes;
  for (const int32_t k : positions) sizes.push_back(static_cast<double>(std::sqrt(sizes2[k])));
  return sizes;
}

}  // namespace treesolve
