// The precision of a Gaussian Markov random field, up to its variance.
#ifndef LCAR_MODEL_STRUCTURE_H_
#define LCAR_MODEL_STRUCTURE_H_

#include <algorithm>
#include <functional>
#include <utility>

#include "graph/layout.h"
#include "model/shape_prior.h"

namespace lcar {

// R = diag(diagonal) - coupling * W + sum over components c of level[c] 1_c 1_c',
// where W holds `weight` at the entries of the layout's adjacency, or ones if that is
// empty.
struct Precision {
  Vector diagonal;
  Vector weight;
  double coupling = 1;
  // Autoregressions and Correlated have forms of their own: this small matrix times
  // another precision, by the Kronecker product.
  Matrix mixing;
  std::vector<Precision> inner;
  int removed = 0;  // For Localised: the edges that `weight` leaves out.
  int choice = 0;   // For DenseChoice.
  Vector level;     // Empty unless the field is intrinsic.
};

// The part of R that would fill a sparse matrix: columns * strength * columns'.
struct LowRank {
  Matrix columns;   // Nodes x rank, linearly independent.
  Matrix strength;  // Rank x rank, symmetric.
};

// The matrix that has `share` for each two nodes of one group, and otherwise zero.
struct Grouping {
  double share = 0;
  Indices group;  // By node.
};

// A field u ~ N(0, variance * R(shape)^-1), with R positive definite. Vectors are in
// the numbering of the layout.
class Structure {
 public:
  using EntryVisitor = std::function<void(int, int, double)>;

  // The shape has an element for each of `priors` that is not fixed.
  explicit Structure(Layout layout, std::vector<ShapePrior> priors = {});
  virtual ~Structure() = default;

  const Layout& layout() const { return layout_; }
  int size() const { return layout_.size(); }

  virtual int shape_count() const { return count(free_); }
  // Up to a constant. Elements beyond those with priors are uniform.
  virtual double log_shape_prior(const Shape& shape) const;
  // Whether log_det() is slow, so that the shape needs its own update.
  virtual bool has_costly_shape() const { return false; }
  // The number of values of a shape that is discrete, and otherwise 0.
  virtual int candidates() const { return 0; }
  // Which of those a shape stands for.
  int candidate(const double shape) const {
    return std::min(static_cast<int>(shape * candidates()), candidates() - 1);
  }
  // Whether R also depends on weights that the sampler draws, and keeps in the Precision.
  // summarise() does not know those.
  virtual bool is_mixture() const { return false; }
  // Whether the shape chooses which of the graph's edges are removed.
  virtual bool removes_edges() const { return false; }
  // How many correlated copies of one field it holds.
  virtual int copies() const { return 1; }
  // If the nodes are a field's changes over time, the number of periods; otherwise 0.
  virtual int series_length() const { return 0; }
  // If R is the band Precision::mixing in time, times the Leroux precision of a map at
  // Precision::coupling, that map; otherwise null.
  virtual const Graph* repeated_map() const { return nullptr; }
  // The values that users see, and a shape that gives them.
  virtual Vector report(const Shape& shape) const;
  virtual Shape read_report(const Vector& values) const;

  // `precision` is either new or was last assembled by this structure.
  virtual void assemble(const Shape& shape, Precision& precision) const = 0;
  // log |R|, up to a constant.
  virtual double log_det(const Shape& /*shape*/) const { return 0; }

  // If R is b B + (1 - b) I, for a matrix B that no shape changes, this is b; otherwise
  // 0.
  virtual double blend(const Shape& /*shape*/) const { return 0; }

  // summarise() reduces u to statistics from which quadratic() gives u' R u, for any
  // shape, in constant time unless the summary is not brief.
  virtual bool has_brief_summary() const { return true; }
  virtual void summarise(const Vector& u, Vector& statistics) const = 0;
  virtual double quadratic(const Vector& statistics, const Shape& shape) const = 0;

  // Minus the off-diagonal part of R u, without the levels, at the `nodes` of one block.
  virtual void neighbour_sums(const Precision& precision, const ConstVectorRef& u,
                              Range nodes, VectorRef out) const;
  // The sum of u over each component.
  Vector component_sums(const ConstVectorRef& u) const;
  // Row `component` of the levels' precision is Precision::level there, times this.
  virtual double level_sum(const Precision& /*precision*/, const Vector& sums,
                           const int component) const {
    return sums[component];
  }
  // R u.
  virtual Vector multiply(const Precision& precision, const ConstVectorRef& u) const;

  // R is a sparse, positive definite matrix plus low_rank(). This calls visit(i, j,
  // value) for the entries in one triangle of the first, in an order that does not depend
  // on the shape. Repeated entries add up.
  virtual void visit_entries(const Precision& precision, const EntryVisitor& visit) const;
  virtual LowRank low_rank() const { return {Matrix(size(), 0), {}}; }

  // A structure may keep u in a subspace, whose orthogonal projection is P.
  virtual int dimension() const { return size(); }
  virtual void project(Vector& /*u*/) const {}
  bool is_constrained() const { return dimension() < size(); }
  // P is the identity plus these.
  virtual std::vector<Grouping> centring() const { return {}; }
  // The diagonal of P R P.
  virtual Vector diagonal(const Precision& precision) const;

 protected:
  // The parameter that has prior `k`.
  double parameter(const Shape& shape, int k) const;
  // Calls visit(i, j, R[i, j]) once for each linked pair, without the levels.
  virtual void visit_pairs(const Precision& precision, const EntryVisitor& visit) const;

 private:
  void add_by_component(const Vector& values, Vector& out) const;

  Layout layout_;
  std::vector<ShapePrior> priors_;
  Indices free_;  // Those that are not fixed.
};

}  // namespace lcar

#endif  // LCAR_MODEL_STRUCTURE_H_
