panel_clusters_fit <- fit_once(function() {
  data <- subset(glasgow, year >= 2009)
  worse <- data$zone %in% glasgow_zones$zone[1:30]
  data$observed <- round(data$observed * exp(0.4 * worse * (data$year - 2009)))
  fit_car(
    observed ~ offset(log(expected)) + jsa, data[-(200:210), ], glasgow_neighbours,
    field_st_ar1(), area = "zone", time = "year", seed = 1, chains = 1, warmup = 100,
    draws = 400, check = FALSE
  )
})

test_that("discoveries are the largest set within the rate, whatever the order", {
  withr::local_seed(1)
  for (round in 1:200) {
    p <- round(rbeta(sample(1:30, 1), 0.6, 0.3), sample(1:3, 1))
    fdr <- runif(1, 0.01, 0.3)
    cuts <- Filter(function(cut) mean(1 - p[p >= cut]) <= fdr, p)
    expect_equal(discoveries(p, fdr), p >= min(cuts, Inf))
  }
})

test_that("clusters are the connected discoveries, with the pooled draws' summaries", {
  fit <- glasgow_lcar_fit()
  found <- risk_clusters(fit, 1.1, 0.1)
  risks <- area_risk(fit, 1.1)
  areas <- found$areas[match(risks$area, found$areas$area), ]
  expect_equal(areas$probability, risks$exceedance)
  expect_equal(!is.na(areas$cluster), discoveries(risks$exceedance, 0.1))

  cluster <- areas$cluster[match(fit$graph$ids, areas$area)]
  ends <- na.omit(cbind(cluster[fit$graph$from], cluster[fit$graph$to]))
  expect_equal(ends[, 1], ends[, 2])
  inside <- which(areas$cluster == 1)
  reach <- as.matrix(graph_matrix(fit$graph))[areas$area[inside], areas$area[inside]]
  expect_true(all(solve(diag(nrow(reach)) - reach / 20) > 0))

  cases <- rowSums(mean_draws(fit, inside))
  expected <- sum(exp(fit$design$offset[inside]))
  first <- found$clusters[1, ]
  expect_equal(c(first$areas, first$estimate), c(length(inside), mean(cases) / expected))
  expect_equal(first$excess_lower, unname(quantile(cases - expected, 0.025)))
  expect_false(is.unsorted(-found$clusters$excess))
  low <- risk_clusters(fit, 1.1, direction = "low")$areas
  expect_equal(low$probability, 1 - found$areas$probability)
  expect_equal(nrow(risk_clusters(fit, 10)$clusters), 0)
  expect_output(
    print(risk_clusters(fit)), "more\\s+of\\s+these\\s+areas\\s+are\\s+mistakes"
  )
})

test_that("adjusted clusters are of the areas' own effects", {
  fit <- glasgow_lcar_fit()
  areas <- risk_clusters(fit, adjust = TRUE)$areas
  effects <- fit$effects$values[[1]][, match(areas$area, fit$graph$ids)]
  expect_equal(areas$probability, unname(colMeans(effects > 0)))
})

test_that("periods have their own clusters, or are pooled", {
  fit <- panel_clusters_fit()
  each <- risk_clusters(fit)
  last <- risk_clusters(fit, time = 2011)
  expect_equal(
    is.na(last$areas$cluster), is.na(each$areas$cluster[each$areas$time == 2011])
  )
  expect_equal(last$clusters$excess, each$clusters$excess[each$clusters$time == 2011])
  pooled <- risk_clusters(fit, pool = TRUE)$areas
  rows <- which(fit$data$zone == pooled$area[1])
  risk <- rowSums(mean_draws(fit, rows)) / sum(fit$data$expected[rows])
  expect_equal(c(nrow(pooled), pooled$estimate[1]), c(271, mean(risk)))
})

test_that("a trend is the slope against the map, and finds areas that were made worse", {
  fit <- panel_clusters_fit()
  found <- risk_clusters(fit, what = "trend")
  worse <- found$areas$area %in% glasgow_zones$zone[1:30]
  expect_gt(mean(!is.na(found$areas$cluster[worse])), 0.8)
  risks <- area_risk(fit)
  whole <- names(which(table(risks$area) == 3))
  slopes <- vapply(split(risks, risks$area)[whole], function(own) {
    coef(lm(log(estimate) ~ time, own))[[2]]
  }, 0)
  totals <- rowsum(cbind(fitted(fit), fit$data$expected), fit$data$year)
  shared <- diff(log(totals[c(1, 3), 1] / totals[c(1, 3), 2])) / 2
  estimates <- found$areas$estimate[match(whole, found$areas$area)]
  expect_lt(max(abs(log(estimates) - (slopes - shared))), 0.03)
  expect_refusal(risk_clusters(glasgow_lcar_fit(), what = "trend"), "course of its own")
})

test_that("an area's own score is that of a regression on its counts alone", {
  fit <- panel_clusters_fit()
  rows <- seq_len(nrow(fit$data))
  scores <- function(what, threshold) {
    measure <- cluster_measure(fit, rows, what, FALSE)
    own_scores(fit, measure, rows, fit$design$area, threshold)
  }
  risks <- scores("risk", 1.1)
  trends <- scores("trend", 1.02)
  totals <- rowsum(cbind(fitted(fit), fit$data$expected), fit$data$year)
  for (area in c(1, 40, 150)) {
    own <- fit$data[fit$design$area == area, ]
    level <- glm(observed ~ offset(log(1.1 * expected)), poisson, own)
    null <- update(level, . ~ . - 1)
    root <- sqrt(anova(null, level)$Deviance[2])
    expect_equal(risks[area], sign(coef(level)[[1]]) * root)
    own$course <- (totals[, 1] / totals[, 2])[as.character(own$year)] * 1.02^own$year
    null <- glm(observed ~ offset(log(expected * course)), poisson, own)
    test <- anova(null, update(null, . ~ . + year), test = "Rao")
    expect_lt(abs(abs(trends[area]) - sqrt(test$Rao[2])), 0.1)
  }
})

test_that("confirming drops the neighbours that a sharp cluster is smoothed into", {
  withr::local_seed(1)
  cell <- matrix(1:225, 15)
  edges <- cbind(c(cell[-1, ], cell[, -1]), c(cell[-15, ], cell[, -15]))
  inside <- c(row(cell) %in% 4:9 & col(cell) %in% 4:9)
  for (direction in c("high", "low")) {
    risk <- 1.6^(inside * direction_sign(direction))
    data <- data.frame(y = replace(rpois(225, 100 * risk), cell[6, 6], NA), e = 100)
    fit <- fit_car(
      y ~ offset(log(e)), data, edges,
      chains = 1, warmup = 100, draws = 400, check = FALSE
    )
    found <- function(...) {
      !is.na(risk_clusters(fit, direction = direction, ...)$areas$cluster)
    }
    confirmed <- found(confirm = TRUE)
    expect_true(all(found()[confirmed]))
    expect_gt(sum(found()[!inside]), 8)
    expect_lt(sum(confirmed[!inside]), 4)
    expect_gt(mean(confirmed[inside]), 0.9)
    expect_identical(c(found()[cell[6, 6]], confirmed[cell[6, 6]]), c(TRUE, FALSE))
  }
  expect_output(print(risk_clusters(fit, 0.99, direction = "low")), "confirm = TRUE")
})

test_that("the map has one closed outline for each cluster", {
  skip_if_not_installed("sf")
  found <- risk_clusters(panel_clusters_fit(), 1.2)
  outlines <- plot(found, glasgow_zones, time = 2011)$layers[[2]]$data
  expect_setequal(outlines$cluster, found$clusters$cluster[found$clusters$time == 2011])
  expect_true(all(grepl("POLYGON", sf::st_geometry_type(outlines))))
  members <- found$areas$area[found$areas$cluster %in% outlines$cluster[1]]
  whole <- sum(
    sf::st_area(sf::st_as_sf(glasgow_zones)[glasgow_zones$zone %in% members, ])
  )
  expect_equal(sf::st_area(outlines[1, ]), whole, tolerance = 0.1)
})

test_that("bad arguments are refused", {
  fit <- glasgow_lcar_fit()
  expect_refusal(risk_clusters(fit, fdr = 5), "`fdr`")
  expect_refusal(risk_clusters(fit, -1), "`threshold`")
  expect_refusal(risk_clusters(fit, what = "cases"), "`what`")
  expect_refusal(risk_clusters(fit, time = 2011), "no periods")
  expect_refusal(plot(risk_clusters(fit)), "`map` is missing")
})

test_that("an area's pooled risk is its cases over its expected cases, in all periods", {
  fit <- panel_clusters_fit()
  pooled <- area_risk(fit, 1.1, pool = TRUE)
  sums <- function(values) rowsum(values, fit$data$zone)[pooled$area, ]
  expect_equal(pooled$estimate, unname(sums(fitted(fit)) / sums(fit$data$expected)))
  areas <- risk_clusters(fit, 1.1, pool = TRUE)$areas
  expect_equal(pooled$exceedance, areas$probability[match(pooled$area, areas$area)])
  named <- area_risk(fit, own_names = TRUE, pool = TRUE)
  expect_named(named, c("zone", names(pooled)[-1]))

  skip_if_not_installed("sf")
  map <- plot(fit, "risk", glasgow_zones, pool = TRUE)$data
  expect_equal(exp(map$value), pooled$estimate[match(map$area, pooled$area)])
  map <- plot(fit, "exceedance", glasgow_zones, threshold = 1.1, pool = TRUE)$data
  expect_equal(map$value, pooled$exceedance[match(map$area, pooled$area)])
  expect_error(plot(fit, "risk", glasgow_zones, time = 2010, pool = TRUE), "every period")
})

test_that("clusters can be mapped at points, and their numbers keep apart", {
  skip_if_not_installed("sf")
  fit <- glasgow_lcar_fit()
  points <- sf::st_set_geometry(
    glasgow_zones, sf::st_centroid(sf::st_geometry(glasgow_zones))
  )
  found <- risk_clusters(fit)
  for (map in list(points, glasgow_zones)) {
    drawn <- plot(found, map)
    expect_equal(nrow(drawn$layers[[2]]$data), nrow(found$clusters))
    numbers <- ggplot2::layer_data(drawn, 4)
    expect_setequal(numbers$label, found$clusters$cluster[largest_rows(found)])
    box <- sf::st_bbox(map)
    expect_gt(min(dist(numbers[c("x", "y")])), 0.04 * (box[["xmax"]] - box[["xmin"]]))
  }
  expect_error(plot(fit, "boundaries", points), "must hold the areas' polygons, not")
})

test_that("a report has the predictive score, and the attributable cases of each group", {
  skip_if_not_installed("loo")
  skip_if_not_installed("ggplot2")
  fit <- panel_clusters_fit()
  score <- suppressWarnings(loo(fit))
  html <- report_section(score, fit, NULL)$html
  expect_match(paste(html, collapse = ""), sprintf("%.1f", score$estimates[1, 1]))
  cases <- attributable_cases(fit, list(cap = c(jsa = 3)), by = "year")
  last <- format_number(signif(cases$groups[[3]][3], 3))
  expect_match(paste(attributable_table(cases, NULL), collapse = ""), last, fixed = TRUE)
})
