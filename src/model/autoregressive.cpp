#include "model/autoregressive.h"

#include "model/registry.h"

namespace lcar {

Autoregressive::Autoregressive(const Graph& map, const int periods, Monitor& monitor)
    : Structure(Layout(map).repeated(periods)),
      map_(map),
      areas_(map.size),
      periods_(periods),
      degree_(degrees(map_.graph)),
      log_det_(map, monitor) {}

void Autoregressive::assemble(const Shape& shape, Precision& precision) const {
  const double rho = precision.coupling = shape[0];
  precision.lag = shape[1];
  precision.diagonal.resize(size());
  for (int t = 0; t < periods_; ++t) {
    part(precision.diagonal, period(t)) =
        own_weight(t, precision.lag) * (rho * degree_.array() + (1 - rho));
  }
}

double Autoregressive::log_det(const Shape& shape) const {
  return periods_ * log_det_(shape[0]);
}

Vector Autoregressive::by_period(const double rho, const ConstVectorRef& u) const {
  Vector product(size());
  for (int t = 0; t < periods_; ++t) {
    const auto own = part(u, period(t));
    auto out = part(product, period(t));
    map_.sum_neighbours(own, {0, areas_}, out);
    out = (rho * degree_.array() + (1 - rho)) * own.array() - rho * out.array();
  }
  return product;
}

// For B the Laplacian and then the identity: the sums over t of u[t]' B u[t], of u[t]' B
// u[t + 1], and of u[t]' B u[t] without the last period.
void Autoregressive::summarise(const Vector& u, Vector& statistics) const {
  const int earlier = size() - areas_;
  const auto sums = [&](const Vector& product) {
    const double early = product.head(earlier).dot(u.head(earlier));
    return Eigen::Vector3d(early + product.tail(areas_).dot(u.tail(areas_)),
                           product.head(earlier).dot(u.tail(earlier)), early);
  };
  statistics.resize(6);
  statistics << sums(by_period(1, u)), sums(u);
}

double Autoregressive::quadratic(const Vector& statistics, const Shape& shape) const {
  const Eigen::Vector3d powers(1, -2 * shape[1], shape[1] * shape[1]);
  return powers.dot(shape[0] * statistics.head<3>() +
                    (1 - shape[0]) * statistics.tail<3>());
}

// `nodes` lie in one period. A period that does not exist is read with weight zero.
void Autoregressive::neighbour_sums(const Precision& precision, const ConstVectorRef& u,
                                    const Range nodes, VectorRef out) const {
  const int t = nodes.begin / areas_;
  const double rho = precision.coupling;
  const double own = own_weight(t, precision.lag);
  const double back = t > 0 ? precision.lag : 0;
  const double forth = t + 1 < periods_ ? precision.lag : 0;
  const double* now = u.data() + period(t).begin;
  const double* before = t > 0 ? now - areas_ : now;
  const double* after = t + 1 < periods_ ? now + areas_ : now;
  const Adjacency& adjacency = map_.adjacency;
  for (int j = 0, k = nodes.begin - period(t).begin; j < nodes.size(); ++j, ++k) {
    Eigen::Array3d sums = Eigen::Array3d::Zero();
    for (int a = adjacency.start[k]; a < adjacency.start[k + 1]; ++a) {
      const int l = adjacency.neighbour[a];
      sums[0] += before[l];
      sums[1] += now[l];
      sums[2] += after[l];
    }
    out[j] = rho * (own * sums[1] - back * sums[0] - forth * sums[2]) +
             (rho * degree_[k] + (1 - rho)) * (back * before[k] + forth * after[k]);
  }
}

Vector Autoregressive::multiply(const Precision& precision,
                                const ConstVectorRef& u) const {
  const int earlier = size() - areas_;
  const Vector innovations = u.tail(earlier) - precision.lag * u.head(earlier);
  Vector mixed(size());
  mixed << u.head(areas_), innovations;
  mixed.head(earlier) -= precision.lag * innovations;
  return by_period(precision.coupling, mixed);
}

void Autoregressive::visit_pairs(const Precision& precision,
                                 const EntryVisitor& visit) const {
  const double rho = precision.coupling;
  const double gamma = precision.lag;
  for (int t = 0; t < periods_; ++t) {
    const int now = period(t).begin;
    const int next = period(t).end;
    for (const auto& [k, l] : map_.graph.edges) {
      visit(now + k, now + l, -own_weight(t, gamma) * rho);
      if (t + 1 == periods_) continue;
      visit(now + k, next + l, gamma * rho);
      visit(now + l, next + k, gamma * rho);
    }
    for (int k = 0; k < areas_ && t + 1 < periods_; ++k) {
      visit(now + k, next + k, -gamma * (rho * degree_[k] + (1 - rho)));
    }
  }
}

namespace {

std::unique_ptr<const Structure> make_autoregressive(const StructureSpec& spec,
                                                     Monitor& monitor) {
  const int periods = static_cast<int>(spec.number("periods"));
  return std::make_unique<Autoregressive>(spec.graph, periods, monitor);
}

const Registration kAutoregressive("autoregressive", make_autoregressive);

}  // namespace

}  // namespace lcar
