# Text files, however they are packed and encoded, read a piece at a time.

# Calls read(path) on a form of `file` that is neither compressed nor UTF-16.
with_text_file <- function(file, read) {
  check_that(is_string(file), file, "file", "the path of a file, as a string")
  if (!utils::file_test("-f", file)) {
    stop_input(c("{.arg file} {.file {file}} is not a file.", i = "Check the path."))
  }
  copies <- tempfile(c("unpacked", "decoded"))
  on.exit(unlink(copies))
  read(without_utf16(unpacked(path.expand(file), copies[1]), copies[2]))
}

starts_with_bytes <- function(bytes, start) {
  identical(utils::head(bytes, length(start)), as.raw(start))
}

# `file` itself, or else `copy` with its contents.
unpacked <- function(file, copy) {
  start <- readBin(file, "raw", 6)
  is_zip <- starts_with_bytes(start, c(0x50, 0x4b, 3, 4))
  marks <- list(gzip = c(0x1f, 0x8b), bzip2 = charToRaw("BZh"), xz = c(0xfd, 0x37, 0x7a))
  kind <- names(Filter(function(mark) starts_with_bytes(start, mark), marks))
  if (!is_zip && length(kind) == 0) {
    return(file)
  }
  damaged <- function(condition) {
    if (inherits(condition, "lcar_error")) stop(condition)
    stop_input(c(
      "{.arg file} cannot be unpacked: {conditionMessage(condition)}.",
      i = "It is damaged or cut off. Download it again."
    ))
  }
  tryCatch(error = damaged, {
    from <- if (is_zip) unz(file, zip_member(file), "rb") else gzfile(file, "rb")
    withCallingHandlers(copy_bytes(from, copy), warning = damaged)
    if (!is_zip && !has_whole_end(file, kind, file.size(copy))) stop("it ends too soon")
  })
  copy
}

zip_member <- function(file) {
  names <- utils::unzip(file, list = TRUE)$Name
  names <- names[!grepl("/$|^__MACOSX/", names)]
  if (sum(grepl("[.]csv$", names, ignore.case = TRUE)) == 1) {
    names <- grep("[.]csv$", names, ignore.case = TRUE, value = TRUE)
  }
  if (length(names) != 1) {
    stop_input(c(
      "{.arg file} is not text, but a workbook or an archive of {length(names)} files.",
      i = "Unpack it, or save it as CSV."
    ))
  }
  names
}

copy_bytes <- function(from, path) {
  on.exit(close(from))
  to <- file(path, "wb")
  on.exit(close(to), add = TRUE)
  total <- 0
  while (length(bytes <- readBin(from, "raw", 2^22)) > 0) {
    total <- total + length(bytes)
    check_size(total, "Unpacking {.arg file}", "Split it into smaller files.")
    writeBin(bytes, to)
  }
}

# R may read a cut gzip or bzip2 stream without complaint. The first ends with the size of
# its last member, and the second with a mark that need not start on a byte.
has_whole_end <- function(file, kind, size) {
  connection <- file(file, "rb", raw = TRUE)
  on.exit(close(connection))
  bytes <- readBin(connection, "raw", file.size(file))
  bits <- function(bytes) paste(as.integer(rawToBits(rev(bytes))), collapse = "")
  switch(kind,
    gzip = sum(as.double(utils::tail(bytes, 4)) * 256^(0:3)) == size %% 2^32 ||
      length(grepRaw(bytes[1:10], bytes, offset = 11, fixed = TRUE)) > 0,
    bzip2 = grepl(
      bits(as.raw(c(0x17, 0x72, 0x45, 0x38, 0x50, 0x90))), bits(utils::tail(bytes, 11))
    ),
    xz = identical(utils::tail(bytes, 2), charToRaw("YZ"))
  )
}

# UTF-16 is known by its byte-order mark or its zero bytes.
without_utf16 <- function(path, copy) {
  start <- readBin(path, "raw", 4)
  little <- identical(start == 0, c(FALSE, TRUE, FALSE, TRUE)) ||
    starts_with_bytes(start, c(0xff, 0xfe))
  big <- identical(start == 0, c(TRUE, FALSE, TRUE, FALSE)) ||
    starts_with_bytes(start, c(0xfe, 0xff))
  if (!little && !big) {
    return(path)
  }
  check_size(4 * file.size(path), "Decoding {.arg file}", "Save it as UTF-8.")
  bytes <- list(readBin(path, "raw", file.size(path)))
  encoding <- if (little) "UTF-16LE" else "UTF-16BE"
  writeBin(iconv(bytes, encoding, "UTF-8", toRaw = TRUE)[[1]] %||% as.raw(0), copy)
  copy
}

# A list of each(bytes), for at most `pieces` runs of whole lines of about `size` bytes.
map_bytes <- function(path, each, size = 2^21, pieces = Inf) {
  connection <- file(path, "rb")
  on.exit(close(connection))
  results <- list()
  rest <- raw()
  while (length(results) < pieces) {
    fresh <- readBin(connection, "raw", size)
    bytes <- c(rest, fresh)
    end <- if (length(fresh) < size) length(bytes) else last_line_end(bytes)
    rest <- utils::tail(bytes, length(bytes) - end)
    length(bytes) <- end
    results <- c(results, list(each(bytes)))
    if (length(fresh) < size) break
  }
  results
}

# A carriage return at the very end may be the first half of a line ending.
last_line_end <- function(bytes) {
  feeds <- grepRaw(as.raw(10), bytes, fixed = TRUE, all = TRUE)
  returns <- if (length(feeds) == 0) grepRaw(as.raw(13), bytes, fixed = TRUE, all = TRUE)
  max(feeds, returns[returns < length(bytes) - 1], 0)
}

# The same for each(lines, numbers), where `numbers` are the lines' places in the file.
map_lines <- function(path, each, ...) {
  done <- 0
  map_bytes(path, ..., each = function(bytes) {
    lines <- decode_lines(bytes)
    done <<- done + length(lines)
    each(lines, done - length(lines) + seq_along(lines))
  })
}

# Text that is not UTF-8 is taken as Latin-1, which reads the digits and ASCII letters of
# any code page correctly.
decode_lines <- function(bytes) {
  if (length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    stop_input(c(
      "{.arg file} is not text: it may be a workbook or an archive.",
      i = "Unpack it, or save it as CSV."
    ))
  }
  if (starts_with_bytes(bytes, c(0xef, 0xbb, 0xbf))) bytes <- bytes[-(1:3)]
  text <- rawToChar(bytes)
  text <- iconv(text, if (validUTF8(text)) "UTF-8" else "latin1", "UTF-8")
  if (grepl("\r", text, fixed = TRUE)) text <- gsub("\r*\n|\r", "\n", text, perl = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE)[[1]]
  if (Encoding(text) == "UTF-8") gsub("[\u00a0\u202f]", " ", lines) else lines
}
