#include "coordinator/analysis/omega_curve.h"

#include <algorithm>
#include <map>
#include <numbers>

namespace treesolve {
namespace {

// Every value is kept: each costs rounds, and all of them go on the curve.
class Tracer {
 public:
  Tracer(const std::function<double(double)>& radius, double precision)
      : radius_(radius), precision_(precision) {}

  double At(double omega) {
    const auto [entry, is_new] = known_.try_emplace(omega);
    if (is_new) entry->second = radius_(omega);
    return entry->second;
  }

  bool Converges(double omega) { return IsConvergent(At(omega)); }

  // Between an ω that converges and a larger one that does not.
  double Crossing(double low, double high) {
    while (high - low > precision_ * high) {
      const double middle = (low + high) / 2;
      (Converges(middle) ? low : high) = middle;
    }
    return high;
  }

  double FirstLimit() {
    double low = 2;
    if (!Converges(low)) return low;
    while (Converges(1.25 * low) && low < 1e12) low *= 1.25;
    return Crossing(low, 1.25 * low);
  }

  // Golden-section search between the neighbours of the lowest point so far.
  CurvePoint Lowest() {
    const auto lowest = [&] {
      return std::ranges::min_element(known_, {}, &Known::value_type::second);
    };
    const auto start = lowest();
    double low = start == known_.begin() ? 0 : std::prev(start)->first;
    double middle = start->first;
    double high = std::next(start) == known_.end() ? middle : std::next(start)->first;
    while (high - low > precision_ * middle) {
      const bool go_right = high - middle > middle - low;
      const double trial = middle + (2 - std::numbers::phi) * ((go_right ? high : low) - middle);
      if (At(trial) < At(middle)) {
        (go_right ? low : high) = middle;
        middle = trial;
      } else {
        (go_right ? high : low) = trial;
      }
    }
    return {middle, At(middle)};
  }

  // Thinned where the searches have crowded them, but with these two kept.
  std::vector<CurvePoint> Points(double best, double limit) const {
    std::vector<CurvePoint> points;
    for (const auto& [omega, radius] : known_) {
      const auto is_apart = [&, at = omega](double other) {
        return std::abs(at - other) > 1e-3 * limit;
      };
      const bool has_room =
          is_apart(best) && is_apart(limit) && (points.empty() || is_apart(points.back().omega));
      if (omega == best || omega == limit || (has_room && omega <= 1.06 * limit)) {
        points.push_back({omega, radius});
      }
    }
    return points;
  }

 private:
  using Known = std::map<double, double>;

  const std::function<double(double)>& radius_;
  double precision_;
  Known known_;
};

}  // namespace

OmegaCurve TraceCurve(const std::function<double(double)>& radius, int intervals,
                      double precision) {
  Tracer tracer(radius, precision);
  double limit = tracer.FirstLimit();
  const double spacing = limit / intervals;
  for (int i = 1; i < intervals; ++i) {
    // The radius may have passed 1 and come back between the steps that found the limit.
    if (tracer.Converges(i * spacing) || i * spacing <= 2) continue;
    limit = tracer.Crossing(std::max(2.0, (i - 1) * spacing), i * spacing);
    break;
  }
  tracer.At(1.05 * limit);
  const CurvePoint best = tracer.Lowest();
  return {.best = best, .limit = limit, .points = tracer.Points(best.omega, limit)};
}

}  // namespace treesolve
