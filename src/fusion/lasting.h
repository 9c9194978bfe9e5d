// The updates of the sites' lasting effects.
#ifndef LCAR_FUSION_LASTING_H_
#define LCAR_FUSION_LASTING_H_

#include "fusion/free_covariance.h"
#include "fusion/model.h"

namespace lcar::fusion {

// The log-likelihood of a step in each site's lasting effects, from those of a draw.
struct SiteEvidence {
  SiteEvidence(const Model& model, const std::vector<Precision>& precisions,
               const Parameters& draw);

  Matrix gradient;                // Site x pollutant.
  std::vector<Matrix> precision;  // By site.
};

class LastingUpdate {
 public:
  // Gives `draw` its starting values.
  LastingUpdate(const Model& model, Parameters& draw, Rng& rng);

  void run(const std::vector<Precision>& precisions, Parameters& draw, Rng& rng);

 private:
  void draw_effects(const std::vector<Precision>& precisions, Parameters& draw,
                    Rng& rng) const;
  void stretch(const SiteEvidence& evidence, Matrix& effects, Rng& rng);
  void redivide(const Matrix& rotated, Rng& rng);
  void draw_range(const Matrix& effects, Rng& rng);
  double log_prior() const;
  double log_posterior(const Matrix& rotated) const;
  Lasting in_hand(Matrix effects = {}) const;

  const Model& model_;
  FreeCovariance surface_;
  FreeCovariance own_;
  int range_;  // Among the Places' ranges.
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_LASTING_H_
