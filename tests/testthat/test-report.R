read_report <- function(fit, ...) {
  file <- withr::local_tempfile(fileext = ".html")
  expect_equal(report_fit(fit, file, ...), file)
  page <- paste(readLines(file, encoding = "UTF-8"), collapse = "\n")
  gsub("data:image/png;base64,[A-Za-z0-9+/=]+", "IMAGE", page)
}

count_in <- function(page, text) sum(gregexpr(text, page, fixed = TRUE)[[1]] > 0)

test_that("the report has every part, the fit's own figures, and nothing online", {
  skip_if_not_installed("sf")
  fit <- glasgow_lcar_fit()
  page <- read_report(fit, glasgow_zones, increment = c(pm10 = 5))
  risk <- relative_risk(fit, c(pm10 = 5))[1, ]
  e_value <- \(risk) sprintf("%.2f", risk + sqrt(risk * (risk - 1)))
  row <- c(
    "pm10 (per 5)", sprintf("%.3f", risk$estimate),
    sprintf("%.3f to %.3f", risk$lower, risk$upper), e_value(risk$estimate),
    e_value(risk$lower)
  )
  wanted <- c(
    paste(row, collapse = "</td><td>"), "271 areas", "712 edges", "localised conditional",
    "Convergence", "Moran", "46% to 73%", "Biometrics", "uniform prior from 0 to 1000"
  )
  for (text in wanted) expect_match(page, text, fixed = TRUE)
  expect_equal(count_in(page, "<h2>"), 7)
  expect_equal(count_in(page, 'src="IMAGE"'), 7)
  expect_equal(count_in(page, "src="), 7)
  opening <- sprintf(
    '</h1>\n<div class="[a-z ]+"><p class="estimate">Pm10 .per 5.: relative risk %.3f',
    risk$estimate
  )
  expect_match(page, opening, ignore.case = TRUE)
  expect_false(grepl('href="[^#]|<script|<link|url\\(|Environmetrics', page))
})

test_that("users' text stays text, and a failed fit says so at the top", {
  data <- subset(glasgow, year >= 2010)
  data$kind <- ifelse(data$jsa > 5, "<img src=x onerror=alert(1)>", "{a} & \u00e9")
  data$`"><b>x` <- data$pm10
  fit <- fit_car(
    observed ~ kind + splines::ns(`"><b>x`, 2), data, glasgow_neighbours,
    family = "gaussian", area = "zone", time = "year", warmup = 10, draws = 10
  )
  page <- suppressMessages(read_report(
    fit, title = "</title><script>1</script>", labels = c(observed = "<b>cases (<b>)"),
    sections = list(
      `<script>` = "<b>note", data.frame(`<b>` = "<b>", check.names = FALSE)
    )
  ))
  expect_false(grepl("<script|<b>|<img src=x", page))
  expect_match(page, "&lt;img src=x onerror=alert(1)&gt;", fixed = TRUE)
  expect_match(page, "{a} &amp; \u00e9", fixed = TRUE)
  expect_match(page, 'alt="The exposure-response curve of &quot;&gt;&lt;b&gt;x."')
  expect_match(page, '</h1>\n<div class="opening alert">.*NOT converged.*<nav>')
})

test_that("a mixture's report opens with its joint effect, and says what it leaves out", {
  fit <- without_note("treated as missing", fit_car(
    observed ~ offset(log(expected)) + lagged(jsa, 0:1) + mixture(pm10, price), glasgow,
    glasgow_neighbours, field_iar(), area = "zone", time = "year", method = "laplace",
    draws = 100, seed = 1
  )) |> suppressWarnings()
  rises <- c(pm10 = 2, price = 0.5)
  joint <- subset(relative_risk(fit, rises, together = TRUE), is.na(increment))
  others <- suppressWarnings(sensitivity_analysis(
    fit, rises, formula = list(Plain = . ~ offset(log(expected)) + pm10 + price),
    together = TRUE
  ))
  expect_equal(others$estimate[3], joint$estimate)
  expect_identical(others$term, rep(c("pm10", "price", "pm10 + price"), 2))
  expect_equal(others$rows, rep(c(1084, 1355), each = 3))
  expect_refusal(
    sensitivity_analysis(fit, rises[1], field = list(a = field_iid()), together = TRUE),
    "together"
  )

  page <- read_report(fit, increment = rises, sections = list(others, joint))
  opening <- sprintf("Pm10 and price together: relative risk %.3f", joint$estimate)
  expect_match(page, paste0('</h1>\n<div[^>]*><p class="estimate">', opening))
  wanted <- c(
    "a mixture of pm10 and price", "lagged exposure was not known",
    sprintf("Plain (%s)", others$failed[4]),
    sprintf("price together</td><td>%.3f</td><td>%.3f<", joint$estimate, joint$lower)
  )
  for (text in wanted) expect_match(page, text, fixed = TRUE)
  expect_match(read_report(fit), '</h1>\n<div[^>]*><p class="estimate">Pm10 and price')
  fit$draws[1] <- fit$draws[1] + 1e-6
  expect_warning(read_report(fit, sections = others), "another fit")

  avoided <- without_note("not counted", attributable_cases(
    fit, proportion = c(pm10 = 0.1), by = "year"
  ))
  expect_identical(is.na(avoided$groups$estimate), 2007:2011 == 2007)
  expect_equal(sum(avoided$groups$estimate[-1]), avoided$total$estimate)
  expect_identical(plot(avoided)$data$at, 2008:2011)
})

test_that("E-values agree with VanderWeele and Ding's examples", {
  risks <- data.frame(estimate = c(3.9, 0.8, 1.2), lower = c(1.8, 0.71, 0.9))
  values <- e_values(cbind(risks, upper = c(8.7, 0.91, 1.6)))
  expect_equal(round(values$estimate[1:2], 2), c(7.26, 1.81))
  expect_equal(round(values$interval, 2), c(3, 1.43, 1))
})

test_that("bad arguments are refused before anything is written", {
  fit <- glasgow_lcar_fit()
  file <- withr::local_tempfile()
  expect_refusal(report_fit(fit), "`file` is missing")
  expect_refusal(report_fit(fit, file.path(file, "a.html")), "cannot be written")
  expect_refusal(report_fit(fit, tempdir()), "cannot be written")
  expect_refusal(report_fit(fit, file, map = glasgow), "`map`")
  expect_refusal(report_fit(fit, file, increment = c(no2 = 1)), "`increment`")
  expect_refusal(report_fit(fit, file, sections = list(fit)), "`sections..1..`")
  expect_false(file.exists(file))
})

test_that("the report names priors of SDs, and gives no credit for a robust slope", {
  text <- function(field) {
    fit <- suppressMessages(lattice_fit(0, field, warmup = 30))
    page <- report_fit(fit, withr::local_tempfile(fileext = ".html"))
    gsub("\\s+", " ", paste(readLines(page), collapse = " "))
  }
  slope <- text(field_iid() + field_robust(lattice_points(), by = "x"))
  expect_match(slope, "likely to be too narrow")
  expect_false(grepl("The robust field is built", slope))
  expect_match(slope, "standard deviation of each of the steps between neighbours on the")
  expect_match(slope, "variance of the independent area effects we used an inverse-gamma")
})

internal_names <- "[a-z0-9]_[a-z]|tau2|sigma2|\\brho\\b|`|\\(\\)|\\bNA\\b|NULL|%s"

test_that("every model has plain words for its terms and priors, and cites real works", {
  works <- read.csv(system.file("references.csv", package = "lcar"))
  cases <- all_cases()
  for (name in grep("^(lone|national)_", names(cases), invert = TRUE, value = TRUE)) {
    fit <- suppressWarnings(fit_model(
      case_model(cases[[name]], 20, TRUE), sampling_settings(1, 2, 4, 1, 1, 1)
    ))
    fit <- with_titles(fit, NULL)
    text <- methods_paragraphs(fit, list(priors = prior_descriptions(fit)))
    words <- c(text, parameter_words(fit))
    expect_equal(
      grep(internal_names, words, value = TRUE), character(), ignore_attr = TRUE
    )
    years <- unlist(
      regmatches(text, gregexpr("(?<![0-9])(19|20)[0-9]{2}(?=[)])", text, perl = TRUE))
    )
    references <- report_references(text)
    for (year in years) expect_match(references, sprintf("(%s)", year), fixed = TRUE)
  }
  expect_true(all(mapply(grepl, works$year, works$entry)))
})

test_that("sections, labels and the first stage reach the page, and messages do not", {
  fusion <- suppressWarnings(fit_fusion(
    log(no2) ~ log(no2_modelled), glasgow_monitors, "site", "year", chains = 1,
    warmup = 10, draws = 20, seed = 1
  ))
  draws <- predict_exposure(
    fusion, glasgow_grid, "zone", weight = "population", draws = 5, lag = 1
  )
  fit <- without_note("will not be used", fit_car(
    observed ~ offset(log(expected)) + jsa, subset(glasgow, year == 2011),
    glasgow_neighbours, field_iar(), area = "zone", time = "year", method = "laplace",
    draws = 100, exposure = exposure_fixed(draws), seed = 1, check = FALSE
  ))
  others <- suppressWarnings(
    sensitivity_analysis(fit, c(no2 = 10), field = list(Plain = field_none()))
  )
  sections <- list(
    others, Hotspots = risk_clusters(fit, 1.2),
    attributable_cases(fit, cap = c(no2 = 20)),
    compare_fits(Main = fit, increment = c(no2 = 10))
  )
  labels <- c(no2 = "NO2 (ug/m3)", no2_modelled = "modelled NO2", jsa = "unemployment")
  page <- read_report(fit, increment = c(no2 = 10), sections = sections, labels = labels)
  wanted <- c(
    "<h2>Sensitivity analyses", "<h2>Hotspots", "to at most 20 ug/m3", "Newton MA",
    "Huang G", interval_text(others[2, ], "log"), "over 5 periods on modelled NO2",
    "weighted by population", "NO2 (per 10 ug/m3)"
  )
  for (text in wanted) expect_match(page, text, fixed = TRUE)
  prose <- gsub("<[^>]*>", " ", sub(".*</head>", "", page))
  expect_false(grepl(paste0(internal_names, "|no2|jsa"), prose))
})
