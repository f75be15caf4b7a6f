#include "coordinator/methods/ritz.h"

#include <cmath>

namespace treesolve {

void RitzValues::Add(double alpha, double beta) {
  alphas_.push_back(alpha);
  betas_.push_back(beta);
  trace_ += (1 + beta) / alpha;
}

// The stationary qd transform: LDL* − shift has as many negative pivots as eigenvalues below.
size_t RitzValues::CountBelow(double shift) const {
  size_t count = 0;
  double carried = -shift;
  for (size_t k = 0; k < alphas_.size(); ++k) {
    const double d = 1 / alphas_[k];
    double pivot = d + carried;
    if (pivot == 0) pivot = -1e-20 * d;
    if (pivot < 0) ++count;
    carried = carried / pivot * d * betas_[k] - shift;
  }
  return count;
}

double RitzValues::Bisect(size_t number) const {
  double high = std::log(2 * trace_);
  double low = high - 160;
  while (high - low > 0.01) {
    const double middle = (low + high) / 2;
    (CountBelow(std::exp(middle)) >= number ? high : low) = middle;
  }
  return std::exp((low + high) / 2);
}

}  // namespace treesolve
