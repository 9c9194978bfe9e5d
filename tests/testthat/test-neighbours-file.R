graph_files <- function(nb) {
  ids <- seq_along(nb)
  lists <- vapply(nb, function(own) paste(own[own > 0], collapse = " "), "")
  counts <- vapply(nb, function(own) sum(own > 0), 0L)
  to <- unlist(nb)[unlist(nb) > 0]
  list(
    inla = c(length(nb), sample(paste(ids, counts, lists))),
    gal = c(paste("0", length(nb), "map code"), rbind(paste(ids, counts), lists)),
    old_gal = c(length(nb), rbind(paste(ids, counts), lists)),
    gwt = c(paste("0", length(nb), "map code"), paste(rep(ids, counts), to, 1)),
    bugs = c("list(num = c(", toString(counts), "), adj = c(", toString(to), "))")
  )
}

test_that("random graphs survive every format, encoding, separator and compression", {
  withr::local_seed(1)
  for (round in 1:25) {
    nb <- adjacency_to_nb(random_adjacency(as.character(seq_len(sample(8:15, 1))), 0.3))
    for (lines in graph_files(nb)) {
      if (round %% 2 == 0) lines <- toupper(lines)
      if (!grepl("list", lines[1], TRUE)) {
        lines <- gsub(" ", sample(c(" ", "   ", "\t", ",", ";"), 1), lines)
      }
      path <- saved_lines(
        lines, sample(c("UTF-8", "UTF-16LE", "UTF-16BE"), 1),
        sample(c("\n", "\r\n", "\r"), 1), sample(c(file, gzfile, bzfile, xzfile), 1)[[1]]
      )
      expect_identical(read_neighbours(path), nb)
    }
  }
})

read_lines_as <- function(..., weights = FALSE) {
  read_neighbours(saved_lines(c(...)), weights)
}

test_that("INLA's numbers may start at 0, and GeoDa's identifiers are kept", {
  chain <- adjacency_to_nb(chain_adjacency(c("1", "2", "3")))
  expect_identical(read_lines_as("# A map", "3 0 1 1 1 2 0 2 2 1 1"), chain)
  coded <- structure(chain, region.id = c("07", "b", "03"))
  expect_identical(
    read_lines_as("0 3 m id", "07 1", "b", "b 2", "07 03", "03 1", "b"), coded
  )
})

test_that("values are weights only on request, or in a WinBUGS list", {
  w <- chain_adjacency(c("1", "2", "3")) * c(1, 0.5, 2) %o% c(1, 0.5, 2)
  gwt <- c("3", "1;2;0,5", "2;1;0,5", "2;3;1", "3;2;1")
  bugs <- "list(adj=c(2,1,3,2), weights=c(.5,5e-1,1,1), num=c(1,2,1), sumNumNeigh=4)"
  expect_match(said(plain <- read_lines_as(gwt)), "weights = TRUE")
  expect_identical(link_rows(plain, 3), link_rows(w != 0, 3))
  expect_identical(link_rows(read_lines_as(gwt, weights = TRUE), 3), link_rows(w, 3))
  expect_identical(link_rows(read_lines_as(bugs), 3), link_rows(w, 3))
  expect_link_error(read_lines_as(bugs, weights = TRUE), "GWT")
})

test_that("a damaged graph file is refused with the cause", {
  expect_link_error(read_lines_as("3", "1 1 2", "2 2 1 3"), "area 3 of its 3", "cut off")
  expect_link_error(read_lines_as("2", "1 1 2", "2 2 1 7"), "Line 3", '"7"')
  expect_link_error(read_lines_as("2", "1 1 2", "1 1 2"), "Line 3", "repeats")
  expect_link_error(read_lines_as("2", "1 1 2", "2 1 1", "3 0"), "Line 4", "after")
  expect_link_error(read_lines_as("2", "1 x 2 3", "2 1 1"), "Line 2", "count")
  expect_link_error(read_lines_as("zone,cases"), "number of areas")
  expect_link_error(read_lines_as(""), "number of areas")
  expect_link_error(read_lines_as("list(num = c(1, 1), adj = c(2,"), "cut off")
  expect_link_error(read_lines_as("list(num = c(1, 2), adj = c(2, 1))"), "2 entries")
  expect_warning(read_lines_as("3", "1 2 2 3", "2 1 1", "3 0"), "one way")
})

test_that("a compressed file that was cut off is refused", {
  for (open in c(gzfile, bzfile, xzfile)) {
    path <- saved_lines(c(5000, paste(1:5000, 0)), open = open)
    bytes <- readBin(path, "raw", file.size(path))
    writeBin(head(bytes, -200), path)
    expect_link_error(read_neighbours(path), "cannot be unpacked")
  }
})
