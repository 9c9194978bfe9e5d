# What the report says of each field: its `words` for a methods section, and any `trust`
# that it has earned or lost in the simulations.

field_account <- function(field) {
  UseMethod("field_account")
}

#' @export
field_account.default <- function(field) {
  known <- intersect(sub("^lcar_field_", "", class(field)), names(plain_accounts))
  list(words = if (length(known) > 0) plain_accounts[[known[1]]] else field$label)
}

# The `words` of the fields that need nothing else, by name.
plain_accounts <- c(
  iid = "independent normal effects for the areas",
  iar = "an intrinsic conditional autoregressive (CAR) field, which smooths each area
    towards its neighbours (Besag et al. 1991)",
  bym = "an intrinsic conditional autoregressive field plus independent effects (Besag et
    al. 1991)",
  bym2 = "the BYM2 field, a scaled intrinsic conditional autoregressive field plus
    independent effects, with one total variance (Riebler et al. 2016)",
  leroux = "a conditional autoregressive field that smooths each area towards its
    neighbours, as far as the data support (Leroux et al. 2000)",
  adaptive = "an adaptive conditional autoregressive field, whose borders were estimated
    from the study data and then taken as known (Lee and Mitchell 2014)",
  clustered = "a conditional autoregressive field plus a few ordered intercepts, between
    which neighbouring areas can step (Lee and Sarran 2015)",
  st_bym = "a conditional autoregressive field over neighbouring areas and periods, plus
    independent effects (Besag et al. 1991)",
  st_ar1 = "a conditional autoregressive field that is autoregressive in time, of order 1
    (Rushworth et al. 2014)",
  st_ar2 = "a conditional autoregressive field that is autoregressive in time, of order 2
    (after Rushworth et al. 2014)",
  steps = "a field with heavy-tailed differences between neighbours, which allows sharp
    steps",
  surface = "a smooth Mat\u00e9rn surface over the areas' positions, of unknown range",
  dissimilarity = "a conditional autoregressive field that smooths less, or not at all,
    between neighbours with unlike covariates (Lee and Mitchell 2012)",
  correlated = "a copy of a field for each outcome, with an unknown covariance between
    the copies (Gelfand and Vounatsou 2003)",
  strata = "a free intercept for each stratum, as in a conditional Poisson analysis
    (Armstrong et al. 2014)"
)

#' @export
field_account.lcar_field_lcar <- function(field) {
  list(
    words = "the localised conditional autoregressive (LCAR) field, which stops
      smoothing across some borders. Earlier data set their order, and the study
      data their number (Lee et al. 2014)",
    trust = sprintf(
      "LCAR's intervals are narrower still: in simulations with a smooth exposure they
       held the truth %s of the time.", stored_coverage("lcar", "LCAR")
    )
  )
}

#' @export
field_account.lcar_field_orthogonal <- function(field) { # nolint
  list(
    words = "smooth spatial patterns that are orthogonal to the covariates (Hughes and
      Haran 2013)",
    trust = sprintf(
      "Do not use the orthogonal field for inference: in simulations its intervals held
       the truth %s of the time.", stored_coverage("lcar", "Orthogonal")
    )
  )
}

#' @export
field_account.lcar_field_trend <- function(field) {
  list(words = sprintf("a trend that is a random walk of order %d", field$order))
}

#' @export
field_account.lcar_field_interaction <- function(field) { # nolint
  list(
    words = sprintf("a space-time interaction of type %d (Knorr-Held 2000)", field$type)
  )
}

#' @export
field_account.lcar_field_robust <- function(field) { # nolint
  list(
    words = "the sum of a field that allows sharp steps between neighbours, a smooth
      Mat\u00e9rn surface and independent effects",
    trust = sprintf(
      "The robust field is built for the effect of a smooth exposure. In simulations of
       one period, its 95%% intervals held the truth %s of the time. With several periods
       they can be much too narrow, and its space-time form is safer.",
      stored_coverage("robust", "Robust")
    ),
    honest = TRUE
  )
}

#' @export
field_account.lcar_field_st_robust <- function(field) { # nolint
  list(
    words = "the sum of a lasting pattern (sharp steps between neighbours, a smooth
      Mat\u00e9rn surface and independent effects), a trend over time that all areas
      share, and local and regional changes that are autoregressive in time",
    trust = sprintf(
      "This field is built for the effect of a smooth exposure over several periods. In
       simulations, its 95%% intervals held the truth %s of the time.",
      stored_coverage("space-time", "Robust")
    ),
    honest = TRUE
  )
}

# "46% to 73%", over the scenarios of a stored study.
stored_coverage <- function(study, model) {
  results <- utils::read.csv(
    system.file("studies", paste0(study, ".csv"), package = "lcar")
  )
  rows <- results$model == model & (results[["term"]] %||% "") != fitted_term
  paste0(round(100 * range(results$coverage[rows])), "%", collapse = " to ")
}
