#include "laplace/sparse_block.h"

#include <utility>

namespace lcar {

template <typename Add>
void SparseBlock::visit(const Setting& setting, const Vector& weight,
                        const Add& add) const {
  const std::vector<Term>& terms = latent_.model().terms;
  for (int t = 0; t < count(terms); ++t) {
    if (terms[t].has_basis()) continue;
    const Latent::Place& place = latent_.place(t);
    const Hyper& hyper = setting.hyper[t];
    const double scale = 1 / hyper.smooth.value;
    terms[t].structure().visit_entries(
        setting.precision[t], [&](const int i, const int j, const double value) {
          add(place.smooth.begin + i, place.smooth.begin + j, scale * value);
        });
    for (int j = place.nugget.begin; j < place.nugget.end; ++j) {
      add(j, j, 1 / hyper.nugget.value);
    }
  }
  latent_.visit_products([&](const int row, const int i, const int j,
                             const double product) { add(i, j, product * weight[row]); });
}

SparseBlock::SparseBlock(const Latent& latent) : latent_(latent) {
  Matrix low_rank(latent.sparse_size(), 0);
  const Model& model = latent.model();
  std::vector<Hyper> hyper;
  for (int t = 0; t < count(model.terms); ++t) {
    const Term& term = model.terms[t];
    hyper.push_back({{}, {}, Shape(term.structure().shape_count(), 0.5)});
    LowRank own = term.has_basis() ? LowRank{} : term.structure().low_rank();
    const Index first = low_rank.cols();
    const Index rank = own.columns.cols();
    strengths_.push_back(std::move(own.strength));
    if (rank == 0) continue;
    low_rank.conservativeResizeLike(Matrix::Zero(low_rank.rows(), first + rank));
    low_rank.block(latent.place(t).smooth.begin, first, term.size(), rank) = own.columns;
  }
  strength_.setZero(low_rank.cols(), low_rank.cols());

  std::vector<Edge> entries;
  visit(Setting(model, {hyper}), Vector::Zero(model.rows()),
        [&](const int i, const int j, double /*value*/) {
          entries.push_back({i, j});
        });
  values_.resize(count(entries));
  cholesky_ =
      std::make_unique<CorrectedCholesky>(latent.sparse_size(), entries, low_rank);
}

void SparseBlock::factorise(const Setting& setting, const Vector& weight,
                            const Panel& border, Quadratic& dense) {
  int next = 0;
  visit(setting, weight,
        [&](int /*i*/, int /*j*/, const double value) { values_[next++] = value; });

  Index first = 0;
  for (int t = 0; t < count(strengths_); ++t) {
    const Index rank = strengths_[t].rows();
    strength_.block(first, first, rank, rank) =
        strengths_[t] / setting.hyper[t].smooth.value;
    first += rank;
  }
  cholesky_->factorise(Vector(), values_, strength_, border, Vector::Ones(border.rows()),
                       dense);
}

}  // namespace lcar
