#include "model/forecast.h"

#include <cmath>
#include <stdexcept>

#include "math/corrected_cholesky.h"
#include "math/dense_cholesky.h"
#include "math/symmetric_eigen.h"

namespace lcar {
namespace {

// Draws from a structure at a variance of 1. Vectors are in R's numbering of the nodes.
class InnovationSampler {
 public:
  // Takes the settings of one posterior draw. They must not change the sparsity pattern.
  void prepare(const Autoregression& prior, const Index draw, Monitor& monitor) {
    const StructureSpec& by_draw = prior.innovation;
    std::map<std::string, Vector> settings = prior.constants;
    for (const auto& [name, values] : by_draw.settings) {
      settings[name] = values.segment(draw, 1);
    }
    if (structure_ && settings == settings_) return;
    settings_ = settings;
    structure_ = make_structure({by_draw.name, by_draw.graph, settings}, monitor);
    if (structure_->shape_count() > 0) {
      throw std::invalid_argument("A forecast needs every parameter of " + by_draw.name);
    }
    precision_ = {};
    structure_->assemble({}, precision_);
    factorise();
  }

  Vector draw(Rng& rng) const {
    Vector values = cholesky_->draw(Vector::Zero(structure_->size()), rng);
    structure_->project(values);
    return gather(values, structure_->layout().position);
  }

  Vector precision_row_sums() const {
    return gather(structure_->multiply(precision_, Vector::Ones(structure_->size())),
                  structure_->layout().position);
  }

 private:
  void factorise() {
    std::vector<Edge> entries;
    std::vector<double> values;
    structure_->visit_entries(precision_,
                              [&](const int i, const int j, const double value) {
                                entries.push_back({i, j});
                                values.push_back(value);
                              });
    const LowRank dense = structure_->low_rank();
    if (!cholesky_) cholesky_.emplace(structure_->size(), entries, dense.columns);
    cholesky_->factorise(Vector::Zero(structure_->size()),
                         Eigen::Map<const Vector>(values.data(), count(values)),
                         dense.strength);
  }

  std::map<std::string, Vector> settings_;
  std::unique_ptr<const Structure> structure_;
  Precision precision_;
  std::optional<CorrectedCholesky> cholesky_;
};

// The state of an autoregression has a column for each lag, the latest step first. Over
// `gap` steps it is multiplied by `carry`, and gains independent innovations, each times
// a column of `root`.
struct Transition {
  // Repeated squaring, so that a distant period costs little more than the next one.
  Transition(const Vector& lags, const int gap) {
    const Index order = lags.size();
    Matrix power = Matrix::Zero(order, order);
    power.col(0) = lags;
    for (Index k = 1; k < order; ++k) power(k - 1, k) = 1;
    Matrix gained = Matrix::Zero(order, order);  // The covariance that `power` adds.
    gained(0, 0) = 1;
    carry = Matrix::Identity(order, order);
    Matrix covariance = Matrix::Zero(order, order);
    for (int left = gap; left > 0; left /= 2) {
      if (left % 2 == 1) {
        covariance = power.transpose() * covariance * power + gained;
        carry *= power;
      }
      gained += power.transpose() * gained * power;
      power *= power;
    }
    const SymmetricEigen eigen(covariance);
    const Index rank = (eigen.values.array() > 0).count();
    root =
        eigen.vectors.rightCols(rank) * eigen.values.tail(rank).cwiseSqrt().asDiagonal();
  }

  Matrix carry;
  Matrix root;
};

// The effects at each future step, as columns, from those at the fitted steps.
Matrix continue_series(const Matrix& past, const Vector& lags, const Indices& gaps,
                       const std::function<Vector()>& innovation, Monitor& monitor) {
  Matrix state = past.rightCols(lags.size()).rowwise().reverse();
  Matrix future(past.rows(), count(gaps));
  Transition transition(lags, gaps[0]);
  for (int k = 0; k < count(gaps); ++k) {
    monitor.check();
    if (k > 0 && gaps[k] != gaps[k - 1]) transition = Transition(lags, gaps[k]);
    state *= transition.carry;
    for (Index c = 0; c < transition.root.cols(); ++c) {
      state.noalias() += innovation() * transition.root.col(c).transpose();
    }
    future.col(k) = state.col(0);
  }
  return future;
}

// A step of the walk is a change that all nodes share plus one for each node. Their
// variances are the mean squares of the same two parts of the fitted changes.
Matrix continue_as_walk(const Matrix& past, const Indices& gaps, Rng& rng,
                        Monitor& monitor) {
  const Matrix changes = past.rightCols(past.cols() - 1) - past.leftCols(past.cols() - 1);
  const Eigen::RowVectorXd shared = changes.colwise().mean();
  const double shared_sd = std::sqrt(shared.cwiseAbs2().mean());
  const double own_sd = std::sqrt((changes.rowwise() - shared).cwiseAbs2().mean());
  const auto step = [&]() -> Vector {
    const double common = shared_sd * rng.normal();
    return common + own_sd * rng.normals(past.rows()).array();
  };
  return continue_series(past, Vector::Ones(1), gaps, step, monitor);
}

// The lower Cholesky factor of the covariance between the copies.
Matrix covariance_root(const Autoregression& prior, const Index draw) {
  const Index copies = prior.variances.cols();
  Matrix correlation = Matrix::Identity(copies, copies);
  for (Index k = 1, next = 0; k < copies; ++k) {
    for (Index l = 0; l < k; ++l) correlation(k, l) = prior.correlations(draw, next++);
  }
  return prior.variances.row(draw).cwiseSqrt().asDiagonal() *
         DenseCholesky(correlation).lower();
}

// The likelihood does not see a constant that moves between the effects and the
// intercept, so given the centred effects it is normal. `row_sums` are those of the
// precision of an innovation. The first steps, one for each lag, are innovations alone.
double draw_level(const Matrix& past, const Vector& lags, const Vector& row_sums,
                  const double prior_mean, const double prior_precision, Rng& rng) {
  const Vector totals = past.transpose() * row_sums;
  const Index order = lags.size();
  double precision = prior_precision;
  double shift = prior_precision * prior_mean;
  for (Index t = 0; t < totals.size(); ++t) {
    const bool first = t < order;
    const double share = first ? 1 : 1 - lags.sum();  // Of the level, in the innovation.
    const double carried =
        first ? 0 : lags.dot(totals.segment(t - order, order).reverse());
    precision += share * share * row_sums.sum();
    shift -= share * (totals[t] - carried);
  }
  return shift / precision + rng.normal() / std::sqrt(precision);
}

Matrix continue_by_prior(const Matrix& past, const Autoregression& prior,
                         const Index draw, const Indices& gaps,
                         InnovationSampler& sampler, Rng& rng, Monitor& monitor) {
  sampler.prepare(prior, draw, monitor);
  const Vector lags = prior.lags.row(draw);
  const Matrix root = covariance_root(prior, draw);
  const Index nodes = prior.innovation.graph.size;
  Vector level(past.rows());
  for (Index k = 0; k < root.cols(); ++k) {
    level.segment(k * nodes, nodes)
        .setConstant(prior.levels(draw, k % prior.levels.cols()));
  }
  if (prior.level_prior) {
    level.setConstant(
        draw_level(past, lags, sampler.precision_row_sums() / prior.variances(draw, 0),
                   prior.level_prior->mean[draw], prior.level_prior->precision, rng));
  }
  const auto innovation = [&]() -> Vector {
    Vector values = Vector::Zero(past.rows());
    Eigen::Map<Matrix> by_copy(values.data(), nodes, root.cols());
    for (Index k = 0; k < root.cols(); ++k) {
      by_copy.noalias() += sampler.draw(rng) * root.col(k).transpose();
    }
    return values;
  };
  const Matrix recent = past.rightCols(lags.size()).colwise() + level;
  Matrix future =
      continue_series(recent, lags, gaps, innovation, monitor).colwise() - level;
  if (prior.shocks.size() > 0) {
    future += std::sqrt(prior.shocks[draw]) * rng.normals(future.rows(), future.cols());
  }
  return future;
}

bool matches_draws(const Autoregression& prior, const Index draws, const int width,
                   const Index steps) {
  const Index copies = prior.variances.cols();
  for (const Matrix* table : {&prior.lags, &prior.variances, &prior.levels}) {
    if (table->rows() != draws || table->cols() == 0) return false;
  }
  for (const auto& setting : prior.innovation.settings) {
    if (setting.second.size() != draws) return false;
  }
  if (prior.shocks.size() > 0 && prior.shocks.size() != draws) return false;
  if (prior.level_prior && (copies > 1 || prior.level_prior->mean.size() != draws)) {
    return false;
  }
  return prior.lags.cols() <= steps && copies * prior.innovation.graph.size == width &&
         prior.correlations.rows() == draws &&
         prior.correlations.cols() == copies * (copies - 1) / 2;
}

}  // namespace

Matrix forecast(const Eigen::Map<const Matrix>& past, const ForecastSpec& spec,
                Monitor& monitor) {
  const Index steps = spec.width > 0 ? past.cols() / spec.width : 0;
  const bool matches =
      spec.prior ? matches_draws(*spec.prior, past.rows(), spec.width, steps) : steps > 1;
  if (!matches || steps * spec.width != past.cols() || spec.gaps.empty()) {
    throw std::invalid_argument("The forecast does not match the term's draws.");
  }
  Rng rng(spec.seed, 0);
  InnovationSampler sampler;
  Matrix result(past.rows(), Index{spec.width} * count(spec.gaps));
  Matrix fitted(spec.width, steps);
  for (Index draw = 0; draw < past.rows(); ++draw) {
    Eigen::Map<Vector>(fitted.data(), fitted.size()) = past.row(draw);
    const Matrix future = spec.prior ? continue_by_prior(fitted, *spec.prior, draw,
                                                         spec.gaps, sampler, rng, monitor)
                                     : continue_as_walk(fitted, spec.gaps, rng, monitor);
    result.row(draw) = Eigen::Map<const Vector>(future.data(), future.size());
  }
  return result;
}

}  // namespace lcar
