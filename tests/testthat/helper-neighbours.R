# A random symmetric 0/1 matrix, labelled with `ids`.
random_adjacency <- function(ids, density = 0.2) {
  n <- length(ids)
  upper <- matrix(stats::runif(n^2) < density, n) & upper.tri(diag(n))
  matrix(upper + t(upper), n, dimnames = list(ids, ids))
}

# a - b - c - d.
chain_adjacency <- function(ids = letters[1:4]) {
  position <- seq_along(ids)
  adjacent <- abs(outer(position, position, "-")) == 1
  matrix(as.double(adjacent), length(ids), dimnames = list(ids, ids))
}

adjacency_to_nb <- function(w) {
  entries <- lapply(seq_len(nrow(w)), function(k) {
    if (any(w[k, ] != 0)) unname(which(w[k, ] != 0)) else 0L
  })
  structure(entries, class = "nb", region.id = rownames(w))
}

adjacency_to_listw <- function(w) {
  weights <- lapply(seq_len(nrow(w)), function(k) unname(w[k, w[k, ] != 0]))
  listw <- list(neighbours = adjacency_to_nb(w), weights = weights)
  structure(listw, class = c("listw", "nb"))
}

# Islands are declared, and the rows are shuffled.
adjacency_to_edges <- function(w, twice = FALSE) {
  cells <- which(w != 0 & (twice | upper.tri(w)), arr.ind = TRUE)
  islands <- which(rowSums(w) == 0)
  edges <- data.frame(
    from = rownames(w)[c(cells[, 1], islands)],
    to = rownames(w)[c(cells[, 2], rep(NA_integer_, length(islands)))]
  )
  edges[sample.int(nrow(edges)), ]
}

link_zones <- function(neighbours, zones = letters[1:4]) {
  link_areas(neighbours, data.frame(zone = zones), "zone")
}

link_rows <- function(neighbours, n = 4) {
  link_areas(neighbours, data.frame(y = seq_len(n)), NULL)
}

# The message must hold each text in `...`, however its lines are wrapped.
expect_link_error <- function(code, ...) {
  error <- testthat::expect_error(code, class = "lcar_error")
  text <- gsub("\\s+", " ", conditionMessage(error))
  for (part in c(...)) {
    testthat::expect_match(text, part, fixed = TRUE)
  }
}

# A `side` by `side` lattice of squares, each shrunk to leave a `gap`.
square_map <- function(side = 6, gap = 0, width = 1, crs = NA_integer_) {
  corners <- width * expand.grid(seq_len(side), seq_len(side))
  squares <- Map(function(x, y) {
    ring <- (width - gap) * cbind(c(0, 1, 1, 0, 0), c(0, 0, 1, 1, 0))
    sf::st_polygon(list(sweep(ring, 2, c(x, y), `+`)))
  }, corners[[1]], corners[[2]])
  sf::st_sf(
    zone = sprintf("z%03d", seq_len(side^2)), geometry = sf::st_sfc(squares), crs = crs
  )
}

# The queen contiguity of that lattice.
square_adjacency <- function(side = 6) {
  cells <- expand.grid(seq_len(side), seq_len(side))
  ids <- sprintf("z%03d", seq_len(side^2))
  array(
    as.matrix(stats::dist(cells, "maximum")) == 1, c(side, side)^2, list(ids, ids)
  ) + 0
}

# The messages of `code`, on one line.
said <- function(code) {
  gsub("\\s+", " ", paste(testthat::capture_messages(code), collapse = " "))
}

# Hides the package's messages that match `pattern`, and lets any others through.
without_note <- function(pattern, code) {
  withCallingHandlers(code, lcar_message = function(note) {
    text <- gsub("\\s+", " ", conditionMessage(note))
    if (grepl(pattern, text)) invokeRestart("muffleMessage")
  })
}

# A temporary file of `lines`, written through `open`.
saved_lines <- function(lines, encoding = "UTF-8", end = "\n", open = file) {
  path <- withr::local_tempfile(.local_envir = parent.frame())
  connection <- open(path, "wb")
  on.exit(close(connection))
  text <- paste0(lines, end, collapse = "")
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], connection)
  path
}

# For tests whose scenarios go outside the data on purpose.
far_out <- function(code) without_note("extrapolated", code)
