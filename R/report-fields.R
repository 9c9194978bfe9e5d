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
    towards its neighbours",
  bym = "the Besag-York-Molli\u00e9 (BYM) field, an intrinsic conditional autoregressive
    field plus independent effects",
  bym2 = "the BYM2 field, a scaled intrinsic conditional autoregressive field plus
    independent effects, with one total variance",
  leroux = "the conditional autoregressive field of Leroux, whose rho sets how far each
    area is smoothed towards its neighbours",
  adaptive = "an adaptive conditional autoregressive field, whose borders were estimated
    from the study data and then taken as known",
  clustered = "a Leroux field plus a few ordered intercepts, between which neighbouring
    areas can step",
  st_bym = "a space-time BYM field, which smooths over neighbouring areas and periods",
  st_ar1 = "a Leroux field that is autoregressive in time, of order 1",
  st_ar2 = "a Leroux field that is autoregressive in time, of order 2",
  steps = "a field with heavy-tailed differences between neighbours, which allows sharp
    steps",
  surface = "a smooth Mat\u00e9rn surface over the areas' positions, of unknown range",
  dissimilarity = "a Leroux field that smooths less, or not at all, between neighbours
    with unlike covariates (Lee and Mitchell 2012)",
  correlated = "a copy of a field for each outcome, with an unknown covariance between
    the copies"
)

#' @export
field_account.lcar_field_lcar <- function(field) {
  list(
    words = "the localised conditional autoregressive (LCAR) field, which stops
      smoothing across some borders. Earlier data set their order, and the study
      data their number",
    trust = sprintf(
      "LCAR's intervals are narrower still: in simulations with a smooth exposure they
       held the truth %s of the time.", stored_coverage("lcar", "LCAR")
    )
  )
}

#' @export
field_account.lcar_field_orthogonal <- function(field) { # nolint
  list(
    words = "smooth spatial patterns that are orthogonal to the covariates",
    trust = sprintf(
      "Do not use the orthogonal field for inference: in simulations its intervals held
       the truth %s of the time.", stored_coverage("lcar", "Orthogonal")
    )
  )
}

#' @export
field_account.lcar_field_trend <- function(field) {
  list(words = paste("a", field$label))
}

#' @export
field_account.lcar_field_interaction <- function(field) { # nolint
  list(
    words = sprintf("Knorr-Held's (2000) space-time interaction of type %d", field$type)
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
       they can be much too narrow, and field_st_robust() is the safer field.",
      stored_coverage("robust", "Robust")
    ),
    honest = TRUE
  )
}

#' @export
field_account.lcar_field_st_robust <- function(field) { # nolint
  list(
    words = "the sum of a lasting pattern (sharp steps between neighbours, a smooth
      Mat\u00e9rn surface and independent effects), a course over time that all areas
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
