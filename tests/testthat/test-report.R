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
    "Converged", "Moran", "46% to 73%", "Biometrics", format(prior_uniform(0, 1000))
  )
  for (text in wanted) expect_match(page, text, fixed = TRUE)
  expect_equal(count_in(page, "<h2>"), 8)
  expect_equal(count_in(page, 'src="IMAGE"'), 6)
  expect_equal(count_in(page, "src="), 6)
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
  page <- read_report(fit, title = "</title><script>1</script>")
  expect_false(grepl("<script|<b>|<img src=x", page))
  expect_match(page, "&lt;img src=x onerror=alert(1)&gt;", fixed = TRUE)
  expect_match(page, "{a} &amp; \u00e9", fixed = TRUE)
  expect_match(page, 'alt="The exposure-response curve of &quot;&gt;&lt;b&gt;x."')
  expect_match(page, '</h1>\n<p class="alert">NOT converged')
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
  expect_match(slope, "alpha = 0.05) for the standard deviation, the root of tau2_robust")
  expect_match(slope, "scale = 0.01) for tau2_iid")
})
