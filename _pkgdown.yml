destination: site

template:
  bootstrap: 5

articles:
  - title: Guides
    navbar: ~
    contents: [lcar, terms, exposure, choosing, national, migrating]
  - title: The papers
    navbar: The papers
    contents: [lee-rushworth-sahu, lee-mitchell, lee-sarran, huang-lee-scott]

reference:
  - title: Fit a model
    contents: [lcar-package, fit_car, formula_terms, negative_binomial, zero_inflated, priors, update.lcar_fit]
  - title: Maps and tables
    contents: [read_neighbours, columns, limits]
  - title: Fields
    desc: Priors for the random effects.
    contents:
      - fields
      - starts_with("field_")
      - elicit_edges
      - plot.lcar_edges
  - title: Exposure
    desc: Pollution that varies within areas, or is uncertain.
    contents: [exposure_within, exposure_uncertain, exposure_terms, read_pcm, assign_cells]
  - title: The pollution model
    desc: From monitors and a grid to draws of each area's exposure.
    contents:
      - fit_fusion
      - fusion_priors
      - predict_exposure
      - ends_with(".lcar_fusion")
  - title: Prepare counts
    contents: [expected_counts, parse_counts, censored]
  - title: Report effects
    contents:
      - summary.lcar_fit
      - relative_risk
      - exposure_response
      - attributable_cases
      - coef.lcar_fit
      - tidy.lcar_fit
      - as_draws.lcar_fit
      - plot.lcar_fit
      - report_fit
      - terms.lcar_fit
      - ecosystem
  - title: Report areas
    contents:
      - area_risk
      - risk_clusters
      - area_effects
      - boundaries
      - class_probabilities
      - adaptive_steps
      - fitted.lcar_fit
      - predict.lcar_fit
      - simulate.lcar_fit
  - title: Check and compare
    contents:
      - fit_checks
      - placebo_check
      - effect_by_scale
      - moran_test
      - predictive_check
      - sensitivity_analysis
      - compare_fits
      - fit_criteria
      - logLik.lcar_fit
      - loo
      - cross_validate
      - cross_validate.lcar_fit
  - title: Simulation studies
    contents:
      - run_study
      - summary.lcar_study
      - plot_study
      - designs
      - starts_with("design_")
      - starts_with("study_")
  - title: Data
    contents:
      - starts_with("glasgow")
