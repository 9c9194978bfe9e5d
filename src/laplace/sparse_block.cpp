#include "laplace/sparse_block.h"

#include <utility>

namespace lcar {
namespace {

constexpr int kSmallComponent = 16;

double level_precision(const Setting& setting, const int term, const int component) {
  return setting.precision[term].level[component] / setting.hyper[term].smooth.value;
}

template <typename Add>
void visit_term(const Structure& structure, const Latent::Place& place,
                const Hyper& hyper, const Precision& precision, const Add& add) {
  const int first = place.smooth.begin;
  const double scale = 1 / hyper.smooth.value;
  for (int j = 0; j < structure.size(); ++j)
    add(first + j, first + j, scale * precision.diagonal[j]);
  structure.visit_pairs(precision, [&](const int i, const int j, const double value) {
    add(first + i, first + j, scale * value);
  });
  for (int j = place.nugget.begin; j < place.nugget.end; ++j) {
    add(j, j, 1 / hyper.nugget.value);
  }
}

}  // namespace

template <typename Add>
void SparseBlock::visit(const Setting& setting, const Vector& weight,
                        const Add& add) const {
  const std::vector<Term>& terms = latent_.model().terms;
  for (int t = 0; t < count(terms); ++t) {
    if (terms[t].has_basis()) continue;
    visit_term(terms[t].structure(), latent_.place(t), setting.hyper[t],
               setting.precision[t], add);
  }
  for (const Level& level : small_) {
    const double value = level_precision(setting, level.term, level.component);
    for (int a = 0; a < count(level.elements); ++a) {
      for (int b = 0; b <= a; ++b) add(level.elements[a], level.elements[b], value);
    }
  }
  for (const Level& level : large_) {
    add(level.elements[0], level.elements[0], 1 / setting.hyper[level.term].smooth.value);
  }
  const std::vector<Indices>& elements = latent_.elements();
  for (int a = 0; a < count(elements); ++a) {
    for (int b = 0; b <= a; ++b) {
      for (int i = 0; i < count(weight); ++i)
        add(elements[a][i], elements[b][i], weight[i]);
    }
  }
}

SparseBlock::SparseBlock(const Latent& latent) : latent_(latent) {
  const Model& model = latent.model();
  std::vector<Hyper> hyper;
  for (const Term& term : model.terms) {
    hyper.push_back({{}, {}, Shape(term.structure().shape_count(), 0.5)});
  }
  const Setting any(model, {hyper});
  for (int t = 0; t < count(hyper); ++t) find_levels(t, any.precision[t]);
  low_rank_.setZero(latent.sparse_size(), 2 * count(large_));
  strength_.resize(low_rank_.cols());
  for (int k = 0; k < count(large_); ++k) {
    for (const int element : large_[k].elements) low_rank_(element, 2 * k) = 1;
    low_rank_(large_[k].elements[0], 2 * k + 1) = 1;
  }
  std::vector<Edge> entries;
  visit(any, Vector::Zero(model.rows()), [&](const int i, const int j, double /*value*/) {
    entries.push_back({i, j});
  });
  values_.resize(count(entries));
  cholesky_ = std::make_unique<SparseCholesky>(latent.sparse_size(), entries);
}

void SparseBlock::find_levels(const int term, const Precision& precision) {
  if (precision.level.size() == 0) return;
  const int first = latent_.place(term).smooth.begin;
  std::vector<Indices> members(precision.level.size());
  for (const Block& block : latent_.model().terms[term].structure().layout().blocks) {
    for (const Run& run : block.runs) {
      for (int j = run.nodes.begin; j < run.nodes.end; ++j) {
        members[run.component].push_back(first + j);
      }
    }
  }
  for (int c = 0; c < count(members); ++c) {
    auto& levels = count(members[c]) <= kSmallComponent ? small_ : large_;
    levels.push_back({term, c, std::move(members[c])});
  }
}

void SparseBlock::factorise(const Setting& setting, const Vector& weight) {
  int next = 0;
  visit(setting, weight,
        [&](int /*i*/, int /*j*/, const double value) { values_[next++] = value; });
  cholesky_->factorise(Vector(), values_);
  for (int k = 0; k < count(large_); ++k) {
    const Level& level = large_[k];
    strength_[2 * k] = level_precision(setting, level.term, level.component);
    strength_[2 * k + 1] = -1 / setting.hyper[level.term].smooth.value;
  }
}

}  // namespace lcar
