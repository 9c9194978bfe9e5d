test_that("an edge's probability is the share of draws that reach it", {
  fit <- glasgow_lcar_fit()
  edges <- boundaries(fit)
  expect_named(edges, c("from", "to", "probability"))
  expect_identical(nrow(edges), 712L)
  elicited <- as.data.frame(fit$field$edges)
  rank <- match(paste(edges$from, edges$to), paste(elicited$from, elicited$to))
  removed <- fit$draws[, , "edges_removed"]
  expect_equal(edges$probability, vapply(rank, function(k) mean(removed >= k), 0))
  expect_equal(sum(edges$probability), mean(removed))
  expect_equal(subset(edges, from == "S02000682" & to == "S02000684")$probability, 1)
})

test_that("a field that removes no edges has no boundaries", {
  expect_refusal(boundaries(patchy_fit()), "removes no edges")
  expect_refusal(plot(patchy_fit(), "edges"), "removes no edges")
  expect_refusal(plot(patchy_fit(), "boundaries"), "removes no edges")
})

test_that("a field whose boundaries are not removed edges has no count of those", {
  for (name in c("steps", "robust", "st_robust", "dissimilarity_binary")) {
    case <- all_cases()[[name]]
    model <- case_model(case, 2, full = TRUE)
    model <- with_response(case, model, withr::with_seed(1, draw_case(case, model)))
    fit <- fit_model(model, sampling_settings(1, 5, 5, 1, 1, 1))
    expect_refusal(plot(fit, "edges"), "none to count")
  }
})
