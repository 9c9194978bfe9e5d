test_that("without a field, both engines agree with glm() and glm.nb()", {
  skip_if_not_installed("MASS")
  data <- do.call(rbind, lapply(0:2, ring_data))
  references <- list(
    binomial = glm(ring_formulas$binomial, binomial, data),
    gaussian = glm(ring_formulas$gaussian, gaussian, data),
    negative_binomial = MASS::glm.nb(ring_formulas$negative_binomial, data)
  )
  for (method in c("laplace", "mcmc")) {
    fits <- Map(function(family, reference) {
      fit <- ring_fit(
        ring_formulas[[family]], data,
        family = family, method = method, draws = 1500
      )
      expect_like_glm(fit, reference)
      as_draws_df(fit)
    }, names(references), references)
    expect_equal(mean(fits$gaussian$nu2), sigma(references$gaussian)^2, tolerance = 0.05)
    counts <- references$negative_binomial
    gap <- median(fits$negative_binomial$theta) - counts$theta
    expect_lt(abs(gap), 0.5 * counts$SE.theta)
  }
})

test_that("censored likelihoods are sums of R's probabilities, far into the tails", {
  lower <- c(3, 0, 1, 20, 0, 45, 40)
  upper <- c(3, 4, 4, 29, 0, Inf, 44)
  eta <- matrix(c(-6, -1, 0.5, 3, 6), 5, 7)
  theta <- c(0.3, 2, 50, 8, 1)
  densities <- list(
    poisson = function(y, k) dpois(y, exp(eta[k]), log = TRUE),
    binomial = function(y, k) dbinom(y, 50, plogis(eta[k]), log = TRUE),
    negative_binomial = function(y, k) dnbinom(y, theta[k], mu = exp(eta[k]), log = TRUE)
  )
  for (name in names(densities)) {
    exact <- outer(1:5, 1:7, Vectorize(function(k, row) {
      terms <- densities[[name]](lower[row]:min(upper[row], 20000), k)
      max(terms) + log(sum(exp(terms - max(terms))))
    }))
    family <- as_family(name)
    counts <- censored(lower, upper, if (name == "binomial") 50)
    design <- c(read_censored(counts, family, "y", "data"), list(offset = numeric(7)))
    ours <- cpp_log_likelihood(core_response(family, design), eta, 1 / theta)
    expect_lt(max(abs(ours - exact)), 1e-7, label = name)
  }
})

test_that("parsed counts are fitted at the maximum of their likelihood", {
  data <- ring_data()
  small <- data$y < 40
  data$text <- ifelse(small, "<40", data$y)
  deviance <- function(beta) {
    mu <- data$e * exp(beta[1] + beta[2] * data$x)
    -sum(log(ifelse(small, ppois(39, mu), dpois(data$y, mu))))
  }
  best <- optim(c(0, 0), deviance, hessian = TRUE)
  fit <- ring_fit(parse_counts(text) ~ offset(log(e)) + x, data)
  expect_lt(max(abs(coef(fit) - best$par) / sqrt(diag(solve(best$hessian)))), 0.1)
  expect_identical(coef(ring_fit(censored(y) ~ offset(log(e)) + x)), coef(ring_fit()))
})

test_that("LCAR recovers the slope with each family, on both engines", {
  field <- field_lcar(rbind(ring_data(1), ring_data(2)), "year")
  for (family in names(ring_formulas)) {
    for (method in c("laplace", "mcmc")) {
      fit <- suppressWarnings(classes = "lcar_warning", ring_fit(
        ring_formulas[[family]],
        field = field, family = family, method = method, draws = 200
      ))
      expect_lt(abs(coef(fit)[["x"]] - 0.3), 3 * sqrt(vcov(fit)["x", "x"]))
      expect_true(all(as_draws_df(fit)$edges_removed %in% 0:40))
    }
  }
})

test_that("a family is an object, a function or a name", {
  for (form in list(binomial, "binomial")) {
    expect_identical(as_family(form), as_family(binomial()))
  }
  expect_identical(as_family(negative_binomial()), as_family("negative_binomial"))
})

test_that("families and responses that make no sense are refused with the reason", {
  refused <- function(formula, family, text, ...) {
    expect_link_error(ring_fit(formula, family = family, ...), text)
  }
  refused(y ~ x, quasipoisson(), "negative_binomial()")
  refused(y ~ x, "nbinomial", "negative_binomial()")
  refused(y ~ x, binomial("probit"), "logit link only")
  refused(y ~ x, "poisson", "no dispersion", dispersion_prior = prior_pc())
  refused(y ~ x, "binomial", "cbind(cases, total - cases)")
  refused(cbind(y, n) ~ x, "poisson", "family = binomial()")
  refused(cbind(y, 50 - y) ~ x, "binomial", "more cases than trials in rows")
  expect_message(refused(cbind(0 * y, 0) ~ x, "binomial", "no trials"), "zero trials")
  refused(cbind(y, 0) ~ x, "binomial", "at its maximum")
  refused(cbind(censored(y), n) ~ x, "binomial", "`trials`")
  refused(censored(y) ~ x, "gaussian", "Censoring is for counts")
  refused(censored(y) ~ x, "binomial", "`trials`")
  refused(censored(y, y, n) ~ x, "poisson", "`trials`")
  refused(censored(y, 1e6) ~ x, "poisson", "over 10,000")
  refused(censored(0 * y, 4) ~ x, "poisson", "could be zero")
  refused(level ~ x, "gaussian", "own residuals", field = field_bym())
})
