// What the pattern of a sparse symmetric matrix says of its Cholesky factor.
#ifndef LCAR_MATH_ELIMINATION_H_
#define LCAR_MATH_ELIMINATION_H_

#include <limits>

#include "math/sparse_cholesky.h"

namespace lcar {

// The methods are those of Davis (2006), chapter 4.
class Elimination {
 public:
  // The order is by approximate minimum degree, or as given if that takes fewer
  // operations, as it does for a long panel. Those are counted only to about
  // `most_entries`.
  static Elimination choose(int size, const std::vector<Edge>& entries,
                            double most_entries = std::numeric_limits<int>::max());

  // The factor's pattern, without values. It has a few zeros, which widen its supernodes.
  Factor pattern() const;
  FactorCost cost() const { return cost_; }

 private:
  // The `position`s are rearranged so that each subtree of the elimination tree is one
  // run of columns.
  Elimination(Indices position, const std::vector<Edge>& entries, double most_entries);

  Indices supernode_ends() const;
  void list_entries(const std::vector<Edge>& entries);
  Indices parents() const;
  // Calls visit(column) for each entry of the factor's `row`. The rows must come in turn.
  template <typename Visit>
  void visit_row(int row, Indices& seen_in, const Visit& visit) const;

  Indices position_;
  // The matrix's entries left of the diagonal, by row, in that order.
  Indices start_;
  Indices column_;
  Indices parent_;  // In the elimination tree; -1 for a root.
  Indices below_;   // The entries in each of the factor's columns.
  FactorCost cost_;
};

// The runs of a factor's columns that have the same rows below them, called supernodes.
std::vector<Range> find_supernodes(const Factor& factor);

}  // namespace lcar

#endif  // LCAR_MATH_ELIMINATION_H_
