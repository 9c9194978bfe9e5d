#' @keywords internal
#' @useDynLib lcar, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom stats poisson
"_PACKAGE"
