# Each file holds the chain 1 - 2 - 3 - 4.

written <- function(content, env = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = env)
  if (is.character(content)) writeLines(content, path) else writeBin(content, path)
  path
}

expect_chain <- function(content, ids = 1:4) {
  nb <- suppressMessages(read_neighbours(written(content)))
  expect_identical(c(unclass(nb)), list(2L, c(1L, 3L), c(2L, 4L), 3L))
  expect_identical(attr(nb, "region.id"), as.character(ids))
}

chain_pairs <- function(ids = 1:4, value = 1, sep = " ") {
  paste(ids[c(1, 2, 2, 3, 3, 4)], ids[c(2, 1, 3, 2, 4, 3)], value, sep = sep)
}

swm_bytes <- function(header, fixed) {
  whole <- function(...) writeBin(as.integer(c(...)), raw(), endian = "little")
  records <- Map(function(id, others) {
    weights <- if (fixed) 1 else (id + others) / 10
    c(
      whole(id, length(others), others), writeBin(c(weights, 9), raw(), endian = "little")
    )
  }, 11:14, list(12, c(11, 13), c(12, 14), 13))
  c(charToRaw(paste0(header, "\n")), whole(4, 0), unlist(records))
}

test_that("a GWT or GAL header may have any of its forms", {
  for (header in c("4", "0 4 towns ID", "1 4 towns ID", "0 4 my towns ID", "4 map ID")) {
    expect_chain(c(header, chain_pairs()))
    expect_chain(c(header, "1 1", "2", "2 2", "1 3", "3 2", "2 4", "4 1", "3"))
  }
  expect_chain(c("4", chain_pairs(), "2 2 1"))
})

test_that("a WinBUGS list may have exponents, other names, and a graph in time", {
  expect_chain(
    "list(adj=c(2.0E+00,1,3,2,4,3), num=c(1,0.2E+01,2,1), sumNumNeigh=0.6E+01)"
  )
  expect_chain(
    "list(t.adj=c(2,1), t.num=c(1,1), t.weights=c(1,1),
     adj=c(2,1,3,2,4,3), num=c(1,2,2,1))"
  )
  expect_chain("list(adj_s=structure(.Data=c(2,1,3,2,4,3)), num_s=c(1,2,2,1))")
  two <- "list(adj.t=c(2,1), num.t=c(1,1), adj.s=c(2,1,3,2,4,3), num.s=c(1,2,2,1))"
  expect_refusal(read_neighbours(written(two)), "several graphs")
})

test_that("an INLA graph may be binary, or have comments", {
  numbers <- c(-1L, 4L, 1L, 1L, 2L, 2L, 2L, 1L, 3L, 3L, 2L, 2L, 4L, 4L, 1L, 3L)
  for (endian in c("little", "big")) expect_chain(
    writeBin(numbers, raw(), endian = endian)
  )
  expect_refusal(read_neighbours(written(numbers[1:9])), "cut off")
  expect_chain(
    c("# Towns", "4# of them", "1 1 2 # adj = none", "2 2 1 3#", "3 2 2 4", "4 1 3")
  )
})

test_that("ArcGIS's weights are read as text, as tables and as SWM files", {
  ids <- 11:14
  expect_chain(c("MYID", chain_pairs(ids, 0.5)), ids)
  expect_chain(
    c("OID,MYID,NID,WEIGHT", paste0(1:6, ",", chain_pairs(ids, sep = ","))), ids
  )
  expect_chain(
    c("NID,MYID", paste0(c(12, 11, 13, 12, 14, 13), ",", c(11, 12, 12, 13, 13, 14))), ids
  )
  expect_chain(
    c("src_CODE,nbr_CODE,LENGTH", chain_pairs(letters, 25.5, ",")), letters[1:4]
  )
  expect_chain(swm_bytes("VERSION@10.1;UNIQUEID@MYID;FIXEDWEIGHTS@True", TRUE), ids)
  old <- swm_bytes("MYID;Unknown", FALSE)
  expect_chain(old, ids)
  expect_equal(read_neighbours(written(old), TRUE)$weights[[2]], c(2.3, 2.5))
  for (end in c(20, 30, 60, length(old) - 4)) {
    expect_refusal(read_neighbours(written(old[1:end])), "cut off")
  }
})

test_that("Stata's matrices and lists are read", {
  expect_chain(c("4", "1 2", "2 1 3", "3 2 4", "4 3"))
  rows <- c("4", "7 0 .6 0 0", "8 .6 0 .3 0", "9 0 .3 0 .6", "10 0 0 .6 0")
  expect_chain(rows, 7:10)
  expect_equal(read_neighbours(written(rows), TRUE)$weights[[2]], c(0.6, 0.3))
})

test_that("random graphs are the same from INLA's files and from Stata's", {
  withr::local_seed(1)
  for (round in 1:40) {
    size <- sample(3:9, 1)
    w <- random_adjacency(seq_len(size), runif(1, 0.3, 0.9))
    if (sum(w) == 0) next
    lines <- function(row) {
      c(size, vapply(seq_len(size), \(k) paste(c(k, row(k)), collapse = " "), ""))
    }
    inla <- read_neighbours(written(lines(\(k) c(sum(w[k, ]), which(w[k, ] > 0)))))
    expect_identical(read_neighbours(written(lines(\(k) w[k, ]))), inla)
    expect_identical(read_neighbours(written(lines(\(k) which(w[k, ] > 0)))), inla)
  }
})

test_that("surfaces are polygons, with straight edges or curved", {
  skip_if_not_installed("sf")
  square <- sprintf("(%1$d 0, %2$d 0, %2$d 1, %1$d 1, %1$d 0)", 0:3, 1:4)
  forms <- c("MULTISURFACE ((%s))", "MULTISURFACE (CURVEPOLYGON (%s))")
  for (form in c(forms, "CURVEPOLYGON (%s)")) {
    shapes <- sf::st_as_sfc(sprintf(form, square))
    expect_equal(as.double(sf::st_area(plain_geometry(shapes))), rep(1, 4))
  }
  disc <- sf::st_as_sfc("MULTISURFACE (CURVEPOLYGON (CIRCULARSTRING (0 0, 2 0, 0 0)))")
  expect_equal(as.double(sf::st_area(plain_geometry(disc))), pi, tolerance = 0.01)
})

test_that("a raster's dated layers become periods", {
  skip_if_not_installed("terra")
  skip_if_not_installed("sf")
  raster <- terra::rast(
    nrows = 2, ncols = 6, nlyrs = 3, xmin = 0, xmax = 6, ymin = 0, ymax = 2, crs = ""
  )
  terra::values(raster) <- 1:36
  names(raster) <- paste0("tas_", 1:3)
  terra::time(raster) <- as.Date("2006-06-01") + c(2, 0, 1)
  assign <- \(...) without_note("Left out", assign_cells(raster, patchy_map(), "id", ...))
  expect_message(wide <- assign(), "have dates")
  long <- assign(time = "date")
  expect_named(long, c("id", "x", "y", "date", "tas"))
  expect_equal(long$tas[long$date == as.Date("2006-06-01")], wide$tas_2)
})
