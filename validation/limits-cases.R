# The work that limits.R tries, on simulated data. Each case has a `usual` size, any that
# is `past` the limit, and a `long` one that is interrupted at the seconds in `stop_at`.

lattice_edges <- function(areas) {
  node <- matrix(seq_len(round(sqrt(areas))^2), round(sqrt(areas)))
  rbind(
    cbind(c(node[-1, ]), c(node[-nrow(node), ])),
    cbind(c(node[, -1]), c(node[, -ncol(node)]))
  )
}

simulated_counts <- function(areas) {
  set.seed(1)
  data.frame(y = stats::rpois(areas, 20), x = stats::rnorm(areas))
}

short_run <- function(...) {
  lcar::fit_car(..., chains = 2, warmup = 20, draws = 20, seed = 1)
}

# A PCM file of 100 m cells over Glasgow and beyond.
grid_file <- function(cells) {
  side <- ceiling(sqrt(cells))
  k <- seq_len(cells) - 1L
  path <- tempfile(fileext = ".csv")
  writeLines(c("no2,,,", "2018,,,", "mean,,,", "ug m-3,,,", "gridcode,x,y,no22018"), path)
  data.table::fwrite(append = TRUE, na = "MISSING", quote = FALSE, file = path, list(
    k + 1L, 150050L + 100L * as.integer(k %% side),
    550050L + 100L * as.integer(k %/% side),
    ifelse(k %% 50 == 0, NA, round(10 + 5 * sin(k), 5))
  ))
  path
}

limit <- function(prepare, ...) list(prepare = prepare, ...)

limit_cases <- list(
  fusion = limit(usual = 500, past = 1e7, long = 3e4, stop_at = 1, \(size) {
    function() {
      lcar::fit_fusion(
        log(no2) ~ log(no2_modelled), lcar::glasgow_monitors, "site", "year", draws = size
      )
    }
  }),
  simulate = limit(usual = 1e4, past = 1e7, long = 3e5, stop_at = 1, \(size) {
    fit <- short_run(y ~ x, simulated_counts(289), lattice_edges(289))
    function() stats::simulate(fit, size)
  }),
  complete = limit(usual = 50, past = 3000, long = 2000, stop_at = c(1, 6), \(size) {
    w <- 1 - diag(size)
    function() short_run(y ~ x, simulated_counts(size), w)
  }),
  distant = limit(usual = 300, past = 32000, \(size) {
    data <- simulated_counts(size)
    edges <- cbind(
      seq_len(size), (seq_len(size) + sample(size - 1, 3 * size, TRUE) - 1) %% size + 1
    )
    function() short_run(y ~ x, data, edges)
  }),
  levels = limit(usual = 30, past = 32041, long = 450, stop_at = c(2, 6), \(size) {
    data <- cbind(simulated_counts(32041), name = paste0("n", seq_len(32041) %% size))
    function() short_run(y ~ x + name, data, lattice_edges(32041))
  }),
  orthogonal = limit(usual = 30, past = 4800, long = 1700, stop_at = c(3, 20), \(size) {
    field <- lcar::field_orthogonal(size)
    function() short_run(y ~ x, simulated_counts(4900), lattice_edges(4900), field)
  }),
  read = limit(usual = 5e5, \(size) {
    path <- grid_file(size)
    seconds <- function(code) system.time(code)[["elapsed"]]
    function() {
      ratios <- replicate(3, {
        seconds(lcar::read_pcm(path)) /
          seconds(data.table::fread(path, skip = 4, na.strings = "MISSING"))
      })
      structure(TRUE, note = sprintf("%.1f times fread()", stats::median(ratios)))
    }
  }),
  assign = limit(usual = 5e5, long = 5e6, stop_at = c(1, 4), \(size) {
    path <- grid_file(size)
    box <- c(xmin = 0, ymin = 0, xmax = 1, ymax = 1) * 100 * sqrt(size) + c(15e4, 55e4)
    areas <- sf::st_make_grid(sf::st_bbox(box, crs = 27700), n = 50, square = FALSE)
    map <- sf::st_sf(zone = seq_along(areas), geometry = areas)
    function() lcar::assign_cells(lcar::read_pcm(path), map, "zone")
  })
)
