skip_unless_full()
cases <- all_cases()
counts <- c(1, 3, 0, 2, 4, NA, 1, 2, 5, 3, 1, 0, 2)

for (name in names(cases)) {
  test_that(paste("field", name, "agrees with importance sampling"), {
    withr::local_seed(1)
    expect_matches_importance(cases[[name]], cases[[name]][["y"]] %||% counts)
  })
}
