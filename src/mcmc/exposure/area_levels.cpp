#include "mcmc/exposure/area_levels.h"

#include <map>
#include <utility>

#include "math/ordering.h"

namespace lcar {
namespace {

// Each node's area, or `none` if it has no rows. Empty if some node spans areas.
Indices node_areas(const Term& term, const Indices& area, const int none) {
  Indices result(term.size(), none);
  for (int i = 0; i < count(area); ++i) {
    int& own = result[term.node()[i]];
    if (term.weight(i) != 1 || (own != none && own != area[i])) return {};
    own = area[i];
  }
  return result;
}

}  // namespace

int AreaLevels::find_term(const Model& model, const Indices& area) {
  int found = -1;
  for (const int t : model.terms_by_size()) {
    const Term& term = model.terms[t];
    if (!term.has_basis() && !term.structure().is_constrained() &&
        term.structure().copies() == 1 && !node_areas(term, area, -1).empty()) {
      found = t;
    }
  }
  return found;
}

AreaLevels::AreaLevels(const Term& term, const Indices& area, const int areas)
    : term_(term),
      areas_(areas),
      area_(node_areas(term, area, areas)),
      low_rank_(term.structure().low_rank()) {
  const Structure& structure = term.structure();
  Precision precision;
  structure.assemble(Shape(structure.shape_count(), 0.5), precision);
  std::vector<std::pair<int, int>> pairs;
  std::map<std::pair<int, int>, int> slot;
  structure.visit_entries(precision, [&](const int i, const int j, double /*value*/) {
    const bool is_needed = area_[i] < areas && area_[j] < areas;
    pairs.emplace_back(is_needed ? area_[i] : areas, is_needed ? area_[j] : areas);
    pairs.emplace_back(is_needed && i != j ? area_[j] : areas,
                       is_needed && i != j ? area_[i] : areas);
  });
  for (const auto& pair : pairs) slot[pair] = 0;
  slot[{areas, areas}] = 0;
  Indices owner;
  for (auto& [pair, place] : slot) {
    place = count(owner);
    owner.push_back(pair.first);
    neighbour_.push_back(pair.second);
  }
  start_ = group_starts(owner, areas + 1);
  for (const auto& pair : pairs) slots_.push_back(slot[pair]);

  Matrix columns(areas, low_rank_.columns.cols());
  for (Index k = 0; k < columns.cols(); ++k)
    columns.col(k) = by_area(low_rank_.columns.col(k));
  low_rank_.columns = columns;
  own_low_rank_ =
      Matrix(columns * low_rank_.strength).cwiseProduct(columns).rowwise().sum();
}

void AreaLevels::begin(const TermState& effects) {
  const Structure& structure = term_.structure();
  links_ = Vector::Zero(count(neighbour_));
  const int* next = slots_.data();
  structure.visit_entries(effects.precision,
                          [&](int /*i*/, int /*j*/, const double value) {
                            links_[*next++] += value;
                            links_[*next++] += value;
                          });
  scale_ = 1 / effects.hyper.smooth.value;
  precision_ = own_low_rank_;
  for (int a = 0; a < areas_; ++a) {
    for (int k = start_[a]; k < start_[a + 1]; ++k) {
      if (neighbour_[k] == a) precision_[a] += links_[k];
    }
  }
  precision_ *= scale_;
  pull_ = by_area(structure.multiply(effects.precision, effects.smooth));
  low_pull_ = Vector::Zero(low_rank_.columns.cols());
  shifts_ = Vector::Zero(areas_ + 1);
  share_ = Vector::Ones(areas_);
  nugget_pull_ = Vector::Zero(areas_);
  if (!term_.has_nugget()) return;
  const double variance = effects.hyper.nugget.value;
  const Vector own = by_area(Vector::Ones(term_.size())) / variance;
  nugget_pull_ = by_area(effects.nugget) / variance;
  share_ = (own.array() > 0).select(own.cwiseQuotient(own + precision_), 1);
  precision_.array() *= share_.array();
}

double AreaLevels::gradient(const int area) const {
  const double pull = pull_[area] + low_rank_.columns.row(area).dot(low_pull_);
  return -share_[area] * scale_ * pull - (1 - share_[area]) * nugget_pull_[area];
}

void AreaLevels::shift(const int area, const double amount) {
  shifts_[area] = amount;
  const double step = share_[area] * amount;
  for (int k = start_[area]; k < start_[area + 1]; ++k) {
    pull_[neighbour_[k]] += links_[k] * step;
  }
  if (low_pull_.size() == 0) return;
  low_pull_ +=
      step * low_rank_.strength.lazyProduct(low_rank_.columns.row(area).transpose());
}

void AreaLevels::finish(TermState& effects) const {
  Vector structured = shifts_;
  structured.head(areas_).array() *= share_.array();
  effects.smooth += gather(structured, area_);
  if (term_.has_nugget()) effects.nugget += gather(shifts_ - structured, area_);
}

}  // namespace lcar
