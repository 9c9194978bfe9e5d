# The files of neighbours that WinBUGS, ArcGIS and Stata write, and INLA's binary ones.

# The numbers are picked out of the text, which is never run as code. A list may have a
# graph in time too, under names such as t.adj.
bugs_vectors <- function(lines) {
  text <- gsub("[\"`]", "", tolower(paste(lines, collapse = " ")))
  pattern <- paste0(
    "([a-z0-9._]+)\\s*(?:=|<-)\\s*(?:structure\\s*\\(\\s*(?:[.]data\\s*=)?\\s*)?",
    "(?:c\\s*\\(([^)]*)\\)|([-+0-9.][-+0-9.e]*))"
  )
  found <- regmatches(text, gregexec(pattern, text, perl = TRUE))[[1]]
  vectors <- if (length(found) > 0) {
    words <- strsplit(paste0(found[3, ], found[4, ]), "[\\s,;|]+", perl = TRUE)
    stats::setNames(lapply(words, function(own) {
      suppressWarnings(as.double(sub("l$", "", own[nzchar(own)])))
    }), found[2, ])
  }
  graphs <- grep("adj", names(vectors), value = TRUE)
  graphs <- graphs[sub("adj", "num", graphs) %in% names(vectors)]
  if ("adj" %in% names(vectors)) graphs <- intersect("adj", graphs)
  if (length(graphs) != 1) {
    stop_input(if (length(graphs) == 0) {
      c(
        "{.arg file} lacks a whole {.code num = c(...)} or {.code adj = c(...)}.",
        i = "A WinBUGS list needs both. Check that it was not cut off."
      )
    } else {
      c(
        "{.arg file} holds several graphs: {.field {graphs}}.",
        i = "Name the vectors of the map {.field adj} and {.field num}."
      )
    })
  }
  parts <- c(num = "num", adj = "adj", weights = "weights", sumNumNeigh = "sumnumneigh")
  lapply(parts, function(name) vectors[[sub("adj", name, graphs)]])
}

# The name of the identifier alone, or the columns of a table of pairs.
is_arcgis_header <- function(header) {
  named <- length(header) > 0 && all(grepl("^[A-Za-z_]", header))
  named && (length(header) == 1 || length(arcgis_columns(header)) > 0)
}

# Those of an area, its neighbour and any weight; NULL unless the first two are there.
arcgis_columns <- function(header) {
  header <- tolower(header)
  pair <- c(grep("^src_", header)[1], grep("^nbr_", header)[1])
  if (anyNA(pair)) {
    # The area's column has the user's own name. Failing that, it stands before `NID`.
    known <- c("nid", "weight", "objectid", "oid", "oid_", "fid", "rowid", "field1")
    own <- which(!header %in% known)
    pair <- match("nid", header) - 1:0
    if (length(own) == 1) pair[1] <- own
  }
  if (!anyNA(pair) && pair[1] > 0) c(pair, which(header == "weight"))
}

arcgis_nb <- function(words, weighted) {
  width <- length(words$columns)
  if (width > 1) {
    runs <- rle(words$line)$lengths
    refuse_words(
      words, cumsum(runs)[runs != width], "does not have a value for each column"
    )
    columns <- arcgis_columns(words$columns)
    if (length(columns) == 2) refuse_file_weights(weighted)
    table <- rbind(matrix(words$word, width)[columns, , drop = FALSE], "1")[1:3, ]
    words[c("word", "line")] <- list(c(table), rep(unique(words$line), each = 3))
  }
  gwt_nb(words, weighted)
}

# Stata writes a line for each area: its identifier, and then its neighbours' identifiers
# or its row of the matrix. NULL if the words are not that, or are also an INLA graph.
stata_nb <- function(words, weighted) {
  runs <- rle(words$line)$lengths
  if (words$long || length(runs) != words$size) {
    return(NULL)
  }
  starts <- cumsum(runs) - runs + 1
  ids <- words$word[starts]
  from <- rep(seq_along(ids), runs - 1)
  entries <- words$word[-starts]
  values <- suppressWarnings(as.double(entries))
  counts <- suppressWarnings(as.double(words$word[starts + 1]))
  is_square <- all(runs == words$size + 1) && all(is.finite(values))
  column <- sequence(runs - 1)
  is_inla <- words$size > 2 && isTRUE(all(runs > 1 & counts == runs - 2))
  if (anyDuplicated(ids) > 0 || is_inla) {
    NULL
  } else if (is_square && all(values[from == column] == 0) && any(values != 0)) {
    linked <- values != 0
    valued_nb(ids, from[linked], column[linked], values[linked], weighted)
  } else if (is_mutual(from, match(entries, ids))) {
    refuse_file_weights(weighted)
    linked_nb(ids, from, match(entries, ids))
  }
}

is_mutual <- function(from, to) {
  size <- max(from, to, 0)
  forward <- pair_key(from, to, size)
  length(from) > 0 && !anyNA(to) && !any(from == to) && anyDuplicated(forward) == 0 &&
    all(pair_key(to, from, size) %in% forward)
}

# NULL unless the file is INLA's binary graph, which starts with the integer -1, or
# ArcGIS's SWM file, which has a line of text and then numbers.
binary_nb <- function(path, weighted) {
  bytes <- readBin(path, "raw", file.size(path))
  if (starts_with_bytes(bytes, rep(0xff, 4))) {
    refuse_file_weights(weighted)
    readings <- lapply(c("little", "big"), function(endian) {
      readBin(bytes, "integer", length(bytes) %/% 4, 4, endian = endian)[-1]
    })
    numbers <- readings[[1 + !isTRUE(readings[[1]][1] %in% seq_along(bytes))]]
    return(record_nb(graph_words(paste(numbers, collapse = " "))))
  }
  end <- match(as.raw(10), utils::head(bytes, 5000), 0)
  header <- bytes[seq_len(end)]
  if (charToRaw(";") %in% header && !any(header == 0) && any(bytes[end + 1:8] == 0)) {
    swm_nb(rawToChar(header), bytes[-seq_len(end)], weighted)
  }
}

# After the number of areas and a flag, each area has its identifier and its count of
# neighbours. If it has any, their identifiers follow, then their weights (or one for them
# all) and the weights' sum. Those two are doubles, as long as two integers each.
swm_nb <- function(header, bytes, weighted) {
  numbers <- readBin(bytes, "integer", length(bytes) %/% 4, 4, endian = "little")
  is_fixed <- grepl("FIXEDWEIGHTS@TRUE", header, ignore.case = TRUE, useBytes = TRUE)
  starts <- integer(max(min(numbers[1], length(numbers), na.rm = TRUE), 0))
  at <- 3
  for (area in seq_along(starts)) {
    starts[area] <- at
    count <- numbers[at + 1]
    if (!isTRUE(count >= 0)) break
    at <- at + 2 + count + (count > 0) * (2 + 2 * if (is_fixed) 1 else count)
  }
  whole <- length(starts) > 0 && all(starts > 0) && at == length(numbers) + 1
  counts <- if (whole) numbers[starts + 1]
  ids <- numbers[starts]
  to <- if (whole && !anyNA(counts)) match(numbers[sequence(counts, starts + 2)], ids)
  if (is.null(to) || anyNA(to) || anyDuplicated(ids) > 0) {
    stop_input(c(
      "{.arg file} starts as an ArcGIS SWM file does, but is damaged or cut off.",
      i = "Write it again from the map."
    ))
  }
  places <- sequence(counts, starts + 2 + counts, if (is_fixed) 0 else 2)
  doubles <- bytes[outer(1:8, 4 * (places - 1), `+`)]
  values <- readBin(doubles, "double", length(places), endian = "little")
  valued_nb(as.character(ids), rep(seq_along(ids), counts), to, values, weighted)
}
