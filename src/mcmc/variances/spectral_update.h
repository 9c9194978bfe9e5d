// The update of an autoregression's hyperparameters, with its effects following.
#ifndef LCAR_MCMC_VARIANCES_SPECTRAL_UPDATE_H_
#define LCAR_MCMC_VARIANCES_SPECTRAL_UPDATE_H_

#include <future>

#include "math/banded_series.h"
#include "math/panel.h"
#include "mcmc/shared/hyper_walk.h"
#include "mcmc/update.h"

namespace lcar {

// The eigenvectors of a map's Laplacian.
struct MapPatterns {
  explicit MapPatterns(const Graph& map);

  Vector values;
  Panel by_area;     // Area x pattern.
  Panel by_pattern;  // Its transpose.
};

// Were the areas' data equally precise, each of the map's patterns would be a separate
// series, and the whole field would integrate out in one pass. Under that stand-in the
// series are first partly redrawn. Then the hyperparameters take a few steps, and the
// series keep their standardised distances from their means. Each of the two moves is
// accepted against the likelihood.
class SpectralUpdate final : public TermUpdate {
 public:
  // The term has a repeated_map(). Its `patterns` are asked for only if the update runs.
  SpectralUpdate(const Context& context, int term,
                 std::shared_future<MapPatterns> patterns);

  // It runs where the data say little of each effect, so that given those the
  // hyperparameters would barely move.
  bool runs(const Proposal proposal) const override {
    return is_needed_ && proposal != Proposal::kStart;
  }

 private:
  struct Position {
    Hyper hyper;
    BandedSeries series;
    double log_density = 0;  // With the series integrated out.
  };

  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  Position position_at(const Hyper& hyper, const Vector& precision, const Matrix& linear);
  Position walk_from(Position position, const Vector& precision, const Matrix& linear,
                     Rng& rng);

  std::shared_future<MapPatterns> patterns_;
  Index periods_;
  HyperWalk walk_;
  bool is_poor_ = false;  // Whether warm-up has found it seldom accepted.
  bool is_needed_ = false;
  Vector weight_;        // The surrogate's precision of each effect.
  Precision precision_;  // Scratch.
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_SPECTRAL_UPDATE_H_
