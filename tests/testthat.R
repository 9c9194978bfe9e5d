library(testthat)
library(lcar)

test_check("lcar")
