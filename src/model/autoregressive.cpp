#include "model/autoregressive.h"

#include <array>

#include "math/pack.h"

namespace lcar {

template <int kOrder>
Autoregressive<kOrder>::Autoregressive(const StructureSpec& spec,
                                       std::vector<ShapePrior> priors, Monitor& monitor)
    : Structure(Layout(spec.graph).repeated(static_cast<int>(spec.number("periods"))),
                std::move(priors)),
      map_(spec.graph),
      areas_(map_.size()),
      periods_(size() / areas_),
      degree_(degrees(map_.graph)),
      stationary_(spec.has("stationary")) {
  if (spec.needs_determinant && !spec.prior("rho").is_fixed()) {
    log_det_.emplace(spec.graph, monitor);
  }
}

template <int kOrder>
TimeBand<kOrder> Autoregressive<kOrder>::in_time(const Shape& shape) const {
  return {parameter(shape, 1), kOrder == 2 ? parameter(shape, 2) : 0, stationary_};
}

// Of order 2, the two lags' weights are either both free or both fixed.
template <int kOrder>
Vector Autoregressive<kOrder>::report(const Shape& shape) const {
  Vector values = Structure::report(shape);
  if (kOrder == 2 && values.size() >= 2) {
    values.tail<kOrder>() = -in_time(shape).filter().template tail<kOrder>();
  }
  return values;
}

template <int kOrder>
Shape Autoregressive<kOrder>::read_report(const Vector& values) const {
  Vector partial = values;
  const Index last = values.size() - 1;
  if (kOrder == 2 && last >= 1) partial[last - 1] /= 1 - values[last];
  return Structure::read_report(partial);
}

template <int kOrder>
void Autoregressive<kOrder>::assemble(const Shape& shape, Precision& precision) const {
  const double rho = precision.coupling = parameter(shape, 0);
  precision.mixing = in_time(shape).band(periods_);
  precision.diagonal.resize(size());
  for (int t = 0; t < periods_; ++t) {
    part(precision.diagonal, period(t)) =
        precision.mixing(kOrder, t) * (rho * degree_.array() + (1 - rho));
  }
}

template <int kOrder>
double Autoregressive<kOrder>::log_det(const Shape& shape) const {
  return (log_det_ ? periods_ * (*log_det_)(parameter(shape, 0)) : 0) +
         areas_ * in_time(shape).log_det();
}

template <int kOrder>
Vector Autoregressive<kOrder>::in_space(const double rho, const ConstVectorRef& u) const {
  Vector product(size());
  for (int t = 0; t < periods_; ++t) {
    const auto own = part(u, period(t));
    auto out = part(product, period(t));
    map_.sum_neighbours(own, {0, areas_}, out);
    out = (rho * degree_.array() + (1 - rho)) * own.array() - rho * out.array();
  }
  return product;
}

// The statistics are Sums for B the Laplacian, and then for B the identity. Each holds
// the upper triangle of the sums over innovations t of u[t - k]' B u[t - l], doubled off
// the diagonal. Its last column has the first periods' sums, by lag.
template <int kOrder>
void Autoregressive<kOrder>::summarise(const Vector& u, Vector& statistics) const {
  statistics.setZero(2 * Sums::SizeAtCompileTime);
  Eigen::Map<Sums> rough_sums(statistics.data());
  Eigen::Map<Sums> plain_sums(statistics.data() + Sums::SizeAtCompileTime);
  const Vector rough = in_space(1, u);
  for (int t = 0; t < periods_; ++t) {
    for (int lag = 0; lag <= std::min(kOrder, t); ++lag) {
      const auto earlier = part(u, period(t - lag));
      const double times = lag > 0 ? 2 : 1;
      const double first = times * earlier.dot(part(rough, period(t)));
      const double second = times * earlier.dot(part(u, period(t)));
      const auto add = [&](const int row, const int column) {
        rough_sums(row, column) += first;
        plain_sums(row, column) += second;
      };
      if (t < kOrder) add(lag, kTaps);
      for (int k = std::max(kOrder - t, 0); k + lag < kTaps && t + k < periods_; ++k) {
        add(k, k + lag);
      }
    }
  }
}

template <int kOrder>
double Autoregressive<kOrder>::quadratic(const Vector& statistics,
                                         const Shape& shape) const {
  const double rho = parameter(shape, 0);
  const Sums sums =
      rho * Eigen::Map<const Sums>(statistics.data()) +
      (1 - rho) * Eigen::Map<const Sums>(statistics.data() + Sums::SizeAtCompileTime);
  const TimeBand<kOrder> time = in_time(shape);
  return time.filter().dot(sums.template leftCols<kTaps>() * time.filter()) +
         time.start().dot(sums.col(kTaps).template head<2>());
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
  // Mixing the periods first leaves one sum over the neighbours, and not one a period.
  Vector mixed(areas_);
  for_packs(areas_, [weight, values, out = mixed.data()](const auto at) LCAR_INLINE {
    auto sum = weight[0] * at(values[0]);
#pragma GCC unroll 4
    for (int d = 1; d < kBand; ++d) sum = sum + weight[d] * at(values[d]);
    at.put(out, sum);
  });
  const int first = nodes.begin - period(t).begin;
  map_.sum_neighbours(mixed, {first, first + nodes.size()}, out, rho);
  for_packs(nodes.size(), [rho, own = weight[kOrder], now = values[kOrder] + first,
                           all = mixed.data() + first, degree = degree_.data() + first,
                           sums = out.data()](const auto at) LCAR_INLINE {
    at.put(sums, at(sums) - (rho * at(degree) + (1 - rho)) * (at(all) - own * at(now)));
  });
}

template <int kOrder>
Vector Autoregressive<kOrder>::multiply(const Precision& precision,
                                        const ConstVectorRef& u) const {
  const Matrix mixed = times_band(by_period(u, periods_), precision.mixing);
  return in_space(precision.coupling, Eigen::Map<const Vector>(mixed.data(), size()));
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
  std::vector<ShapePrior> priors{spec.prior("rho"), spec.prior("gamma")};
  if (!spec.has("second")) {
    return std::make_unique<Autoregressive<1>>(spec, priors, monitor);
  }
  priors.push_back(spec.prior("second"));
  return std::make_unique<Autoregressive<2>>(spec, priors, monitor);
}

const Registration kAutoregressive("autoregressive", make_autoregressive);

}  // namespace

}  // namespace lcar
