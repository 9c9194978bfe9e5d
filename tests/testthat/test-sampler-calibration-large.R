skip_if_not(full_calibration(), "Only in the full calibration")
cases <- all_cases()

for (name in names(cases)) {
  test_that(paste("field", name, "is calibrated with counts near 100"), {
    withr::local_seed(1)
    expect_case_calibrated(cases[[name]], 100)
  })
}
