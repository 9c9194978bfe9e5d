// The precision of a Gaussian Markov random field, up to its variance.
#ifndef LCAR_MODEL_STRUCTURE_H_
#define LCAR_MODEL_STRUCTURE_H_

#include <algorithm>
#include <functional>
#include <utility>

#include "graph/layout.h"

namespace lcar {

// The parameters of a structure. Each has a uniform prior on (0, 1).
using Shape = std::vector<double>;

// R = diag(diagonal) - coupling * W + sum over components c of level[c] 1_c 1_c',
// where W holds `weight` at the entries of the layout's adjacency, or ones if that is
// empty.
struct Precision {
  Vector diagonal;
  Vector weight;
  double coupling = 1;
  double lag = 0;   // For Autoregressive, which has a form of its own.
  int removed = 0;  // For Localised: the edges that `weight` leaves out.
  int choice = 0;   // For DenseChoice.
  Vector level;     // Empty unless the field is intrinsic.
};

// The part of R that would fill a sparse matrix: columns * strength * columns'.
struct LowRank {
  Matrix columns;   // Nodes x rank, linearly independent.
  Matrix strength;  // Rank x rank, symmetric.
};

// A field u ~ N(0, variance * R(shape)^-1), with R positive definite. Vectors are in
// the numbering of the layout.
class Structure {
 public:
  using EntryVisitor = std::function<void(int, int, double)>;

  explicit Structure(Layout layout) : layout_(std::move(layout)) {}
  virtual ~Structure() = default;

  const Layout& layout() const { return layout_; }
  int size() const { return layout_.size(); }

  virtual int shape_count() const { return 0; }
  // The number of values of a shape that is discrete, and otherwise 0.
  virtual int candidates() const { return 0; }
  // Which of those a shape stands for.
  int candidate(const double shape) const {
    return std::min(static_cast<int>(shape * candidates()), candidates() - 1);
  }
  // Whether R also depends on weights that the sampler draws, and keeps in the Precision.
  // summarise() does not know those.
  virtual bool is_mixture() const { return false; }
  // The value that users see for one element of the shape.
  virtual double report(const double shape) const { return shape; }

  // `precision` is either new or was last assembled by this structure.
  virtual void assemble(const Shape& shape, Precision& precision) const = 0;
  // log |R|, up to a constant.
  virtual double log_det(const Shape& /*shape*/) const { return 0; }

  // summarise() reduces u to statistics from which quadratic() gives u' R u, for any
  // shape, in constant time.
  virtual void summarise(const Vector& u, Vector& statistics) const = 0;
  virtual double quadratic(const Vector& statistics, const Shape& shape) const = 0;

  // Minus the off-diagonal part of R u, without the levels, at the `nodes` of one block.
  virtual void neighbour_sums(const Precision& precision, const ConstVectorRef& u,
                              Range nodes, VectorRef out) const;
  // The sum of u over each component.
  Vector component_sums(const ConstVectorRef& u) const;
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
  // The diagonals of P diag(values) P and of P R P.
  virtual Vector project_diagonal(const Vector& values) const { return values; }
  virtual Vector diagonal(const Precision& precision) const;

 protected:
  // Calls visit(i, j, R[i, j]) once for each linked pair, without the levels.
  virtual void visit_pairs(const Precision& precision, const EntryVisitor& visit) const;

 private:
  void add_by_component(const Vector& values, Vector& out) const;

  Layout layout_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_STRUCTURE_H_
