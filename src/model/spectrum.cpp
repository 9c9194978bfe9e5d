#include "model/spectrum.h"

#include "math/symmetric_eigen.h"

namespace lcar {
namespace {

Shape middle_shape(const Structure& structure) {
  Shape shape(structure.shape_count(), 0.5);
  return shape;
}

// Small components share a region, so that islands cost little.
std::vector<Indices> find_regions(const Layout& layout) {
  constexpr int kFewNodes = 32;
  Indices region;
  int regions = 0;
  int filled = 0;
  for (const int nodes : layout.component_size) {
    if (regions == 0 || filled + nodes > kFewNodes) {
      ++regions;
      filled = 0;
    }
    filled += nodes;
    region.push_back(regions - 1);
  }
  std::vector<Indices> members(regions);
  for (const Block& block : layout.blocks) {
    for (const Run& run : block.runs) {
      for (int j = run.nodes.begin; j < run.nodes.end; ++j) {
        members[region[run.component]].push_back(j);
      }
    }
  }
  return members;
}

}  // namespace

bool Spectrum::exists(const Structure& structure) {
  return !structure.is_mixture() && structure.blend(middle_shape(structure)) > 1e-3;
}

double Spectrum::cost(const Structure& structure) {
  double operations = 0;
  for (const int nodes : structure.layout().component_size) {
    operations += std::pow(nodes, 3);
  }
  return operations;
}

Spectrum::Spectrum(const Structure& structure) : values_(structure.size()) {
  const Shape shape = middle_shape(structure);
  const double blend = structure.blend(shape);
  Precision precision;
  structure.assemble(shape, precision);
  Range patterns;
  for (const Indices& nodes : find_regions(structure.layout())) {
    Matrix dense(count(nodes), count(nodes));
    for (int k = 0; k < count(nodes); ++k) {
      const Vector unit = Vector::Unit(structure.size(), nodes[k]);
      dense.col(k) = gather(structure.multiply(precision, unit), nodes);
    }
    const SymmetricEigen eigen(dense);
    patterns = {patterns.end, patterns.end + count(nodes)};
    part(values_, patterns) = ((eigen.values.array() - (1 - blend)) / blend).max(0);
    regions_.push_back({nodes, patterns, Square(eigen.vectors)});
  }
}

Vector Spectrum::analyse(const Vector& u) const {
  Vector amplitudes(u.size());
  for (const Region& region : regions_) {
    part(amplitudes, region.patterns) =
        region.vectors.transpose_times(gather(u, region.nodes));
  }
  return amplitudes;
}

Vector Spectrum::synthesise(const Vector& amplitudes) const {
  Vector u(amplitudes.size());
  for (const Region& region : regions_) {
    const Vector own = region.vectors.times(part(amplitudes, region.patterns));
    for (int k = 0; k < count(own); ++k) u[region.nodes[k]] = own[k];
  }
  return u;
}

}  // namespace lcar
