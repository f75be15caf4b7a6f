#include "node/solve/substitution_rounds.h"

#include <algorithm>
#include <cmath>

#include "common/payload_reader.h"
#include "node/math/covariance.h"
#include "node/solve/sum_rounds.h"

namespace treesolve {
namespace {

template <typename S>
std::span<double> Doubles(std::vector<S>& scalars) {
  return {reinterpret_cast<double*>(scalars.data()), scalars.size() * kWidth<S>};
}

// This node's part of the gradient at x, in scaled units. The residuals are those at x.
template <typename S>
std::vector<Compensated<S>> OwnGradient(const Workspace<S>& work, const Factored<S>& factored,
                                        std::span<const S> x) {
  const Rows<S>& rows = work.rows;
  double heaviest = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    heaviest = std::max(heaviest, rows.norms[i] > 0 ? rows.weights[i] : 0);
  }
  const int exponent = heaviest > 0 ? std::clamp(std::ilogb(heaviest), -1022, 1022) : 0;
  std::vector<Compensated<S>> shrunk(rows.width);
  AddGradient<S>(rows, exponent, work.residuals, shrunk);

  // Every factor here is a power of two, so the sums stay exact.
  const double unit = std::ldexp(1.0, exponent);
  std::vector<Compensated<S>> gradient(x.size());
  for (size_t j = 0; j < rows.width; ++j) {
    gradient[j].Add(shrunk[j].leading() * (unit * factored.scales[j]) * unit);
    gradient[j].Add(shrunk[j].trailing() * (unit * factored.scales[j]) * unit);
  }
  for (const int32_t j : factored.damped) {
    gradient[j].AddProduct(factored.damp * factored.scales[j],
                           (factored.x0[j] - x[j]) * factored.damp);
  }
  return gradient;
}

// Solves R*w = g at this node's pivots, and leaves in g what the nodes above still have to solve.
template <typename S>
std::vector<S> ForwardSubstitute(const Factor<S>& factor, std::vector<Compensated<S>>& g) {
  std::vector<S> w(g.size());
  factor.ForEachPivot([&](int32_t j) { w[j] = g[j].leading(); });
  factor.ForwardSubstitute(w);
  for (size_t j = 0; j < g.size(); ++j) g[j].Add(w[j]);
  return w;
}

// Keeps only the entries at the pivots, as back-substitution expects.
template <typename S>
std::vector<S> AtPivots(const Factor<S>& factor, const std::vector<S>& v) {
  std::vector<S> kept(v.size());
  factor.ForEachPivot([&](int32_t j) { kept[j] = v[j]; });
  return kept;
}

}  // namespace

template <typename S>
void RunRefine(Workspace<S>& work, Factored<S>& factored, const Dispersal& down, Pooling& up) {
  constexpr size_t kW = kWidth<S>;
  const Factor<S>& factor = factored.elimination.factor;
  const size_t n = work.unknowns();

  // On the way down: the correction d and the probe v, by back-substitution.
  PayloadReader reader(down.payload);
  const std::span<const double> given_x = reader.Values(n * kW);
  std::vector<S> d = down.spec.correct ? factored.correction : std::vector<S>(n);
  std::vector<S> v = down.spec.correct ? factored.probe : std::vector<S>(n);
  for (std::vector<S>* vector : {&d, &v}) {
    Scatter(reader.Values(factored.interface.size() * kW), factored.interface, kW,
            Doubles(*vector));
    factor.BackSubstitute(*vector);
  }
  reader.ExpectEnd();
  for (size_t c = 0; c < work.children.size(); ++c) {
    Child& child = work.children[c];
    child.down.payload = Payload();
    Gather(given_x, child.positions, kW, child.down.payload.values);
    for (std::vector<S>* vector : {&d, &v}) {
      Gather(Doubles(*vector), factored.children[c].interface, kW, child.down.payload.values);
    }
    work.children.Send(child, down.spec);
  }

  std::vector<S> x(n);
  for (size_t j = 0; j < n; ++j) x[j] = AsConstScalars<S>(given_x)[j] + d[j] * factored.scales[j];
  work.Measure(Readings::kOwn, x, up);
  std::vector<Compensated<S>> gradient = OwnGradient<S>(work, factored, x);
  std::vector<S> probe = AtPivots(factor, v);

  // On the way up: the gradient at the new x, and v, by forward substitution.
  for (size_t c = 0; c < work.children.size(); ++c) {
    Child& child = work.children[c];
    const std::vector<int32_t>& interface = factored.children[c].interface;
    const size_t whole = child.positions.size() * kW;
    const size_t shared = interface.size() * kW;
    const auto values = work.children.Receive(child, 2 * whole + 3 * shared);
    Scatter(values.first(whole), child.positions, kW, Doubles(d));
    Scatter(values.subspan(whole, whole), child.positions, kW, Doubles(v));
    AddCompensated<S>(values.subspan(2 * whole, 2 * shared), interface, gradient);
    ScatterAdd(1, values.last(shared), interface, kW, Doubles(probe));
  }
  work.children.AppendFigures(up.nodes);
  factored.correction = AtPivots(factor, ForwardSubstitute(factor, gradient));
  factor.ForwardSubstitute(probe);
  factored.probe = AtPivots(factor, probe);

  std::vector<S> pooled = d;
  pooled.insert(pooled.end(), v.begin(), v.end());
  for (const int32_t j : factored.interface) pooled.push_back(gradient[j].leading());
  for (const int32_t j : factored.interface) pooled.push_back(gradient[j].trailing());
  for (const int32_t j : factored.interface) pooled.push_back(probe[j]);
  up.payload.values.assign(Doubles(pooled).begin(), Doubles(pooled).end());
}

template <typename S>
void RunComplete(Workspace<S>& work, const Factored<S>& factored, const Dispersal& down,
                 Pooling& up) {
  const size_t length = work.unknowns() * kWidth<S>;
  const auto columns = static_cast<size_t>(down.spec.columns);
  PayloadReader reader(down.payload);
  const std::span<const double> given = reader.Values(length * columns);
  reader.ExpectEnd();
  up.payload.values.assign(given.begin(), given.end());
  const auto vector = [&](size_t c) {
    return std::span(up.payload.values).subspan(c * length, length);
  };
  for (size_t c = 0; c < columns; ++c) {
    work.checkpoint();
    factored.elimination.factor.BackSubstitute(AsScalars<S>(vector(c)));
  }
  work.children.Disperse(down.spec, up.payload.values);
  for (Child& child : work.children) {
    const size_t part = child.positions.size() * kWidth<S>;
    const std::span<const double> values = work.children.Receive(child, part * columns);
    for (size_t c = 0; c < columns; ++c) {
      Scatter(values.subspan(c * part, part), child.positions, kWidth<S>, vector(c));
    }
  }
}

template <typename S>
void RunCovariance(Workspace<S>& work, const Factored<S>& factored, const Dispersal& down,
                   Pooling& up) {
  if (!factored.elimination.free.empty()) throw BadInput("A*A has no inverse: the rank is short");
  PayloadReader reader(down.payload);
  std::vector<Covariance<S>> above;
  for (const Block<S>& block : factored.elimination.remainder) {
    const size_t size = block.columns.size() * block.columns.size() * kWidth<S>;
    const std::span<const S> values = AsConstScalars<S>(reader.Values(size));
    above.push_back({block.columns, {values.begin(), values.end()}});
  }
  reader.ExpectEnd();

  up.payload.values.assign(work.unknowns(), 0);
  std::vector<Covariance<S>> below =
      SpreadCovariance(factored.elimination, above, factored.inputs, up.payload.values);
  auto part = below.begin();
  for (size_t c = 0; c < work.children.size(); ++c) {
    Child& child = work.children[c];
    child.down.payload = Payload();
    for (size_t b = 0; b < factored.children[c].blocks; ++b, ++part) {
      const std::span<double> values = Doubles(part->values);
      child.down.payload.values.insert(child.down.payload.values.end(), values.begin(),
                                       values.end());
    }
    work.children.Send(child, down.spec);
  }
  for (Child& child : work.children) {
    ScatterAdd(1, work.children.Receive(child, child.positions.size()), child.positions, 1,
               up.payload.values);
  }
}

template void RunRefine(Workspace<double>&, Factored<double>&, const Dispersal&, Pooling&);
template void RunRefine(Workspace<Complex>&, Factored<Complex>&, const Dispersal&, Pooling&);
template void RunComplete(Workspace<double>&, const Factored<double>&, const Dispersal&, Pooling&);
template void RunComplete(Workspace<Complex>&, const Factored<Complex>&, const Dispersal&,
                          Pooling&);
template void RunCovariance(Workspace<double>&, const Factored<double>&, const Dispersal&,
                            Pooling&);
template void RunCovariance(Workspace<Complex>&, const Factored<Complex>&, const Dispersal&,
                            Pooling&);

}  // namespace treesolve
