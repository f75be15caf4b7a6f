#include "node/store/edit/fingerprint.h"

#include <bit>
#include <type_traits>

#include "common/model/row_ids.h"
#include "common/model/sigmas.h"

namespace treesolve {
namespace {

class Hash {
 public:
  uint64_t value() const { return state_; }

  template <typename T>
  void Add(const T& item) {
    if constexpr (std::is_same_v<T, double>) {
      Mix(std::bit_cast<uint64_t>(item));
    } else if constexpr (std::is_same_v<T, bool>) {
      Mix(item ? 1 : 0);
    } else if constexpr (std::is_integral_v<T>) {
      Mix(static_cast<std::make_unsigned_t<T>>(item));
    } else if constexpr (std::is_same_v<T, Scalars>) {
      AddAll(item.real, item.imag);
    } else if constexpr (std::is_same_v<T, WaitingRow>) {
      AddAll(item.position, item.id, item.sigma ? item.sigma->fixed : 0.0, item.unknowns,
             item.coefficients);
    } else if constexpr (std::is_same_v<T, StatedSigma>) {
      AddAll(item.fixed, item.percent);
    } else if constexpr (std::is_same_v<T, Correlation>) {
      AddAll(item.id, item.other, item.value);
    } else {
      Mix(item.size());
      for (const typename T::value_type& element : item) Add(element);
    }
  }

  void AddAll(const auto&... items) { (Add(items), ...); }

 private:
  // Each step can be undone, so a change in any one word always shows.
  void Mix(uint64_t word) {
    state_ = (state_ ^ word) * 0x9E3779B97F4A7C15;
    state_ = (state_ ^ state_ >> 32) * 0xD6E8FEB86659FD93;
    state_ ^= state_ >> 29;
  }

  uint64_t state_ = 1;
};

bool SkipTheSameRows(const Equations& a, const Equations& b) {
  if (a.waiting.size() != b.waiting.size()) return false;
  for (size_t i = 0; i < a.waiting.size(); ++i) {
    if (a.waiting[i].is_off() != b.waiting[i].is_off()) return false;
    if (a.waiting[i].is_expired != b.waiting[i].is_expired) return false;
    if (WaitingRowId(a, i) != WaitingRowId(b, i)) return false;
  }
  return true;
}

}  // namespace

uint64_t Fingerprint(const Equations& e) {
  Hash hash;
  hash.AddAll(e.unknowns, e.unused, e.numbered, e.row_start, e.columns, e.coefficients, e.readings,
              e.sigmas, e.ids, e.waiting);
  if (HasPlainNoise(e)) return hash.value();
  hash.AddAll(e.exact, e.percent_sigmas, e.correlations);
  for (const WaitingRow& row : e.waiting) {
    const Complex reading = row.reading.value_or(0);
    hash.AddAll(row.sigma.has_value(), row.sigma.value_or(StatedSigma()), row.reading.has_value(),
                reading.real(), reading.imag());
  }
  return hash.value();
}

bool DifferOnlyInReadings(const Equations& a, const Equations& b) {
  if (!DifferOnlyInReadingsAndSigmas(a, b)) return false;
  for (size_t i = 0; i < a.rows(); ++i) {
    if (a.sigma(i) != b.sigma(i)) return false;
  }
  return true;
}

bool DifferOnlyInReadingsAndSigmas(const Equations& a, const Equations& b) {
  if (a.row_start != b.row_start || a.correlations != b.correlations || !SkipTheSameRows(a, b))
    return false;
  for (size_t i = 0; i < a.rows(); ++i) {
    if (a.is_exact(i) != b.is_exact(i)) return false;
    if (!a.correlations.empty() && RowId(a, i) != RowId(b, i)) return false;
  }
  return a.is_complex() == b.is_complex() && a.numbered == b.numbered && a.unused == b.unused &&
         a.unknowns == b.unknowns && a.columns == b.columns &&
         a.coefficients.real == b.coefficients.real && a.coefficients.imag == b.coefficients.imag;
}

}  // namespace treesolve
