#include "model/structure.h"

#include <stdexcept>

namespace lcar {

Structure::Structure(Layout layout, std::vector<ShapePrior> priors)
    : layout_(std::move(layout)), priors_(std::move(priors)) {
  for (int k = 0; k < count(priors_); ++k) {
    if (!priors_[k].is_fixed()) free_.push_back(k);
  }
}

double Structure::parameter(const Shape& shape, const int k) const {
  if (priors_[k].is_fixed()) return priors_[k].lower;
  return priors_[k].value(
      shape[std::find(free_.begin(), free_.end(), k) - free_.begin()]);
}

double Structure::log_shape_prior(const Shape& shape) const {
  double sum = 0;
  for (int k = 0; k < count(free_); ++k) sum += priors_[free_[k]].log_density(shape[k]);
  return sum;
}

Vector Structure::report(const Shape& shape) const {
  Vector values(count(free_));
  for (int k = 0; k < count(free_); ++k) values[k] = priors_[free_[k]].value(shape[k]);
  return values;
}

Shape Structure::read_report(const Vector& values) const {
  for (int k = 0; k < candidates(); ++k) {
    Shape shape{(k + 0.5) / candidates()};
    if (report(shape).isApprox(values)) return shape;
  }
  if (values.size() != count(free_)) {
    throw std::invalid_argument("The hyperparameters do not match their term.");
  }
  Shape shape;
  for (const int k : free_) shape.push_back(priors_[k].place(values[count(shape)]));
  return shape;
}

void Structure::neighbour_sums(const Precision& precision, const ConstVectorRef& u,
                               const Range nodes, VectorRef out) const {
  if (precision.weight.size() == 0) {
    layout_.sum_neighbours(u, nodes, out.head(nodes.size()), precision.coupling);
  } else {
    layout_.sum_neighbours(precision.weight, u, nodes, out.head(nodes.size()),
                           precision.coupling);
  }
}

void Structure::visit_pairs(const Precision& precision, const EntryVisitor& visit) const {
  const Adjacency& adjacency = layout_.adjacency;
  for (const auto& [a, j] : layout_.backward) {
    const double weight = precision.weight.size() > 0 ? precision.weight[a] : 1;
    visit(j, adjacency.neighbour[a], -precision.coupling * weight);
  }
}

void Structure::visit_entries(const Precision& precision,
                              const EntryVisitor& visit) const {
  for (int j = 0; j < size(); ++j) visit(j, j, precision.diagonal[j]);
  visit_pairs(precision, visit);
}

Vector Structure::component_sums(const ConstVectorRef& u) const {
  Vector sums = Vector::Zero(count(layout_.component_size));
  for (const Block& block : layout_.blocks) {
    for (const Run& run : block.runs) sums[run.component] += part(u, run.nodes).sum();
  }
  return sums;
}

Vector Structure::multiply(const Precision& precision, const ConstVectorRef& u) const {
  Vector product(size());
  neighbour_sums(precision, u, {0, size()}, product);
  product = precision.diagonal.cwiseProduct(u) - product;
  if (precision.level.size() > 0) {
    add_by_component(precision.level.cwiseProduct(component_sums(u)), product);
  }
  return product;
}

Vector Structure::diagonal(const Precision& precision) const {
  Vector result = precision.diagonal;
  if (precision.level.size() > 0) add_by_component(precision.level, result);
  return result;
}

void Structure::add_by_component(const Vector& values, Vector& out) const {
  for (const Block& block : layout_.blocks) {
    for (const Run& run : block.runs)
      part(out, run.nodes).array() += values[run.component];
  }
}

}  // namespace lcar
