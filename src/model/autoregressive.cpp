#include "model/autoregressive.h"

#include <array>

#include "model/registry.h"

namespace lcar {

template <int kOrder>
Autoregressive<kOrder>::Autoregressive(const Graph& map, const int periods,
                                       std::vector<ShapePrior> priors, Monitor& monitor)
    : Structure(Layout(map).repeated(periods), std::move(priors)),
      map_(map),
      areas_(map.size),
      periods_(periods),
      degree_(degrees(map_.graph)),
      log_det_(map, monitor) {}

template <int kOrder>
typename Autoregressive<kOrder>::Filter Autoregressive<kOrder>::filter(
    const Shape& shape) const {
  const double second = kOrder == 2 ? parameter(shape, 2) : 0;
  return Eigen::Vector3d(1, -parameter(shape, 1) * (1 - second), -second).head<kTaps>();
}

// Of order 2, the two lags' weights are either both free or both fixed.
template <int kOrder>
Vector Autoregressive<kOrder>::report(const Shape& shape) const {
  Vector values = Structure::report(shape);
  if (kOrder == 2 && values.size() >= 2) {
    values.tail<kOrder>() = -filter(shape).template tail<kOrder>();
  }
  return values;
}

// Column t of `mixing` is the band of the matrix in time, from t - kOrder to t + kOrder.
template <int kOrder>
void Autoregressive<kOrder>::assemble(const Shape& shape, Precision& precision) const {
  const double rho = precision.coupling = parameter(shape, 0);
  const Filter taps = filter(shape);
  Matrix& band = precision.mixing;
  band.setZero(kBand, periods_);
  band.row(kOrder).head(std::min(kOrder, periods_)).setOnes();
  for (int t = kOrder; t < periods_; ++t) {
    for (int k = 0; k < kTaps; ++k) {
      for (int l = 0; l < kTaps; ++l) band(kOrder + k - l, t - k) += taps[k] * taps[l];
    }
  }
  precision.diagonal.resize(size());
  for (int t = 0; t < periods_; ++t) {
    part(precision.diagonal, period(t)) =
        band(kOrder, t) * (rho * degree_.array() + (1 - rho));
  }
}

template <int kOrder>
double Autoregressive<kOrder>::log_det(const Shape& shape) const {
  return periods_ * log_det_(parameter(shape, 0));
}

template <int kOrder>
Vector Autoregressive<kOrder>::by_period(const double rho,
                                         const ConstVectorRef& u) const {
  Vector product(size());
  for (int t = 0; t < periods_; ++t) {
    const auto own = part(u, period(t));
    auto out = part(product, period(t));
    map_.sum_neighbours(own, {0, areas_}, out);
    out = (rho * degree_.array() + (1 - rho)) * own.array() - rho * out.array();
  }
  return product;
}

// For B the Laplacian and then the identity, the upper triangle of the sums over t of
// u[t - k]' B u[t - l], doubled off the diagonal. The first periods count in the corner.
template <int kOrder>
void Autoregressive<kOrder>::summarise(const Vector& u, Vector& statistics) const {
  statistics.setZero(Index{2} * kTaps * kTaps);
  Eigen::Map<Eigen::Matrix<double, kTaps, 2 * kTaps>> sums(statistics.data());
  const Vector rough = by_period(1, u);
  for (int t = 0; t < periods_; ++t) {
    for (int lag = 0; lag <= std::min(kOrder, t); ++lag) {
      const auto earlier = part(u, period(t - lag));
      const double times = lag > 0 ? 2 : 1;
      const double first = times * earlier.dot(part(rough, period(t)));
      const double second = times * earlier.dot(part(u, period(t)));
      for (int k = 0; k + lag < kTaps && t + k < periods_; ++k) {
        if (t + k < kOrder && k + lag > 0) continue;
        sums(k, k + lag) += first;
        sums(k, kTaps + k + lag) += second;
      }
    }
  }
}

template <int kOrder>
double Autoregressive<kOrder>::quadratic(const Vector& statistics,
                                         const Shape& shape) const {
  const Eigen::Map<const Eigen::Matrix<double, kTaps, 2 * kTaps>> sums(statistics.data());
  const double rho = parameter(shape, 0);
  const Filter taps = filter(shape);
  return taps.dot((rho * sums.template leftCols<kTaps>() +
                   (1 - rho) * sums.template rightCols<kTaps>()) *
                  taps);
}

// `nodes` lie in one period. A period that does not exist is read with weight zero.
template <int kOrder>
void Autoregressive<kOrder>::neighbour_sums(const Precision& precision,
                                            const ConstVectorRef& u, const Range nodes,
                                            VectorRef out) const {
  const int t = nodes.begin / areas_;
  const double rho = precision.coupling;
  std::array<double, kBand> weight{};
  std::array<const double*, kBand> values{};
  for (int d = 0; d < kBand; ++d) {
    weight[d] = precision.mixing(d, t);
    values[d] = u.data() + period(std::clamp(t + d - kOrder, 0, periods_ - 1)).begin;
  }
  const auto others = [&](const int k) {
    double sum = weight[0] * values[0][k] + weight[kBand - 1] * values[kBand - 1][k];
    if (kOrder == 2)
      sum += weight[1] * values[1][k] + weight[kBand - 2] * values[kBand - 2][k];
    return sum;
  };
  const Adjacency& adjacency = map_.adjacency;
  for (int j = 0, k = nodes.begin - period(t).begin; j < nodes.size(); ++j, ++k) {
    double sum = 0;
    for (int a = adjacency.start[k]; a < adjacency.start[k + 1]; ++a) {
      const int l = adjacency.neighbour[a];
      sum += weight[kOrder] * values[kOrder][l] + others(l);
    }
    out[j] = rho * sum - (rho * degree_[k] + (1 - rho)) * others(k);
  }
}

template <int kOrder>
Vector Autoregressive<kOrder>::multiply(const Precision& precision,
                                        const ConstVectorRef& u) const {
  Vector mixed = Vector::Zero(size());
  for (int t = 0; t < periods_; ++t) {
    for (int s = std::max(t - kOrder, 0); s < std::min(t + kTaps, periods_); ++s) {
      part(mixed, period(t)) += precision.mixing(kOrder + s - t, t) * part(u, period(s));
    }
  }
  return by_period(precision.coupling, mixed);
}

template <int kOrder>
void Autoregressive<kOrder>::visit_pairs(const Precision& precision,
                                         const EntryVisitor& visit) const {
  const double rho = precision.coupling;
  for (int t = 0; t < periods_; ++t) {
    for (int lag = 0; lag < kTaps && t + lag < periods_; ++lag) {
      const int now = period(t).begin;
      const int later = period(t + lag).begin;
      const double weight = precision.mixing(kOrder + lag, t);
      for (const auto& [k, l] : map_.graph.edges) {
        visit(now + k, later + l, -weight * rho);
        if (lag > 0) visit(now + l, later + k, -weight * rho);
      }
      for (int k = 0; k < areas_ && lag > 0; ++k) {
        visit(now + k, later + k, weight * (rho * degree_[k] + (1 - rho)));
      }
    }
  }
}

namespace {

std::unique_ptr<const Structure> make_autoregressive(const StructureSpec& spec,
                                                     Monitor& monitor) {
  const int periods = static_cast<int>(spec.number("periods"));
  std::vector<ShapePrior> priors{spec.prior("rho"), spec.prior("gamma")};
  if (!spec.has("second")) {
    return std::make_unique<Autoregressive<1>>(spec.graph, periods, priors, monitor);
  }
  priors.push_back(spec.prior("second"));
  return std::make_unique<Autoregressive<2>>(spec.graph, periods, priors, monitor);
}

const Registration kAutoregressive("autoregressive", make_autoregressive);

}  // namespace

}  // namespace lcar
