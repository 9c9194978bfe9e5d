pcm_lines <- c(
  "pm2.5,,,", "2018,,,", "annual mean,,,", "ug m-3,,,", ",,,", "ukgridcode,x,y,pm252018g",
  "54291,460500,1221500,MISSING", "54292,461500,1221500,4.125", "54980,459500,500,12"
)

pcm_expected <- structure(
  data.frame(
    ukgridcode = c(54291L, 54292L, 54980L), x = c(460500, 461500, 459500),
    y = c(1221500, 1221500, 500), pm25 = c(NA, 4.125, 12), year = 2018L
  ),
  statistic = "annual mean", units = "ug m-3"
)

read_saved <- function(lines, encoding = "UTF-8", end = "\n", start = "") {
  file <- withr::local_tempfile()
  text <- paste0(start, paste0(lines, end, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], file)
  read_pcm(file)
}

test_that("encodings and line ends do not change the result", {
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE")) {
    for (end in c("\n", "\r\n", "\r")) {
      expect_identical(read_saved(pcm_lines, encoding, end), pcm_expected)
      expect_identical(read_saved(pcm_lines, encoding, end, "\ufeff"), pcm_expected)
    }
  }
})

test_that("a spreadsheet's layouts do not change the result", {
  quoted <- paste0('"', gsub(",", '","', pcm_lines), '"')
  saved <- list(
    chartr(",.", ";,", pcm_lines), chartr(",", "\t", pcm_lines), toupper(pcm_lines),
    tolower(pcm_lines), c(rbind(pcm_lines, "", ",,,")), quoted, chartr(".", ",", quoted),
    paste0(pcm_lines, ",,"), sub("1221500", '"1,221,500"', pcm_lines),
    c("sep=,", pcm_lines), sub("460500", "4.60500E+05", pcm_lines),
    sub("^([^,]*),(.*)$", "\\2,\\1", pcm_lines)
  )
  for (lines in saved) expect_identical(read_saved(lines), pcm_expected)
  expect_identical(
    read_saved(pcm_lines[-(1:5)]),
    structure(pcm_expected, statistic = NA_character_, units = NA_character_)
  )
})

test_that("what cannot be read is refused with its line", {
  with_line <- function(line) read_saved(c(pcm_lines, line))
  expect_refusal(with_line("1,500,500,high"), "Line 10 .*not a number")
  expect_refusal(with_line("1,500,500,4,5"), "Line 10 .*outside the named")
  expect_refusal(with_line('1,500,500,"4,5"'), "Line 10 .*decimal comma")
  expect_refusal(with_line('1,500,500,"4'), "Line 10 .*quote")
  expect_refusal(with_line("1,500,500"), "Line 10 .*too few")
  expect_refusal(with_line("1,4.6E+05,500,4"), "Line 10 .*whole number for x")
  expect_refusal(with_line(pcm_lines[8]), "Line 10 .*repeats")
  expect_refusal(read_saved(pcm_lines[-6]), "no header")
  expect_refusal(read_saved(pcm_lines[1:6]), "no cells")
  expect_refusal(read_saved(sub("^2018", "2017", pcm_lines)), "different year")
  expect_refusal(read_pcm(tempfile()), "not a file")
})

test_that("older labels take their pollutant from the titles, so years bind", {
  read <- function(title, year, label) {
    titles <- if (!is.null(title)) c(title, year, "annual mean", "ug m-3")
    read_saved(c(titles, paste0("ukgridcode,x,y,", label), "1,500,500,12.5"))
  }
  years <- rbind(
    read("PM10", 2006, "pm102006gh"), read("pm10", 2018, "pm102018g"),
    read("pm10", 2004, "total"), read(NULL, NULL, "PM1005ann")
  )
  expect_identical(years$year, c(2006L, 2018L, 2004L, 2005L))
  expect_identical(years$pm10, rep(12.5, 4))
  expect_identical(names(read("Sulphur dioxide", 2010, "so210ann"))[4], "so2")
  expect_link_error(read("no2", 2010, "so210ann"), "different pollutant")
  expect_link_error(read("so2", 2011, "so210ann"), "different year")
})

test_that("compressed files and extra columns are read", {
  for (open in c(gzfile, bzfile, xzfile)) {
    expect_identical(read_pcm(saved_lines(pcm_lines, open = open)), pcm_expected)
  }
  wider <- paste0(
    c(rep("", 5), "zone,", "a,", "b,", "c,"), pcm_lines,
    c(rep("", 5), ",id", ",1", ",2", ",3")
  )
  expect_match(said(grid <- read_saved(wider)), "Left out zone and id")
  expect_identical(grid, pcm_expected)
})

test_that("a long file is read as a short one is, faults and all", {
  code <- 1:8000
  cells <- data.frame(code, x = 100 * code, y = 500, value = replace(code / 8, 7000, NA))
  lines <- c(pcm_lines[1:6], sub("NA", "MISSING", do.call(paste, c(cells, sep = ","))))
  forms <- list(lines, chartr(",.", ";,", lines), c(lines, ",,,"), gsub(",", "\t", lines))
  for (form in forms) {
    for (end in c("\n", "\r\n", "\r")) {
      expect_equal(read_saved(form, end = end)[1:4], cells, ignore_attr = TRUE)
    }
  }
  path <- saved_lines(lines)
  top <- lines[1:100]
  expect_equal(quick_pcm_cells(path, pcm_layout(top), top), cells, ignore_attr = TRUE)
  expect_identical(
    unlist(map_lines(path, \(lines, numbers) numbers, size = 999)), 1:8006 + 0
  )
  faults <- c(
    "7900,4.6E+05,500,1", "7900,1,500", "7900,1,500,1,5", "7900,1,500,high", "1,1,500,1",
    "7900,,500,1", "7900,1.5,500,1", "7900,1,500,Inf"
  )
  for (fault in faults) {
    expect_link_error(read_saved(replace(lines, 7906, fault)), "Line 7906")
  }
})
