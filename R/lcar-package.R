# Matrix sets an option when it loads, so it is loaded with the package and not by a fit.

#' @keywords internal
#' @useDynLib lcar, .registration = TRUE
#' @importFrom Matrix sparseMatrix
#' @importFrom Rcpp sourceCpp
#' @importFrom stats poisson
"_PACKAGE"
