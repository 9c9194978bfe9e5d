#' Maps of neighbours, and reading them from a file
#'
#' `read_neighbours()` reads an INLA graph, a GeoDa GAL or GWT file, or a WinBUGS data
#' list, and tells them apart by their contents. The file may be compressed, in UTF-16, or
#' separated by commas, semicolons or tabs.
#'
#' @section Forms of `neighbours`:
#' | Form | Its identifiers |
#' |---|---|
#' | Polygons from sf, sp or terra | Their `area` column |
#' | An spdep `nb` or `listw` | Its `region.id` |
#' | A symmetric matrix, dense or sparse | Its dimnames |
#' | Two columns, with a row per pair | Its entries. Areas left out are islands |
#' | A list from [sf::st_touches()] or the like | Row numbers |
#' | An `inla.graph`, or a WinBUGS list of `adj` and `num` | Row numbers |
#'
#' @section Polygons:
#' Polygons are neighbours if they share a point (queen contiguity), or come within `snap`
#' of each other. As in spdep, that is by default 10 mm, or 9e-8 degrees, or 1.5e-8 units
#' on a map with no coordinate system. Unlike in spdep, the point need not be a corner of
#' both. Heights and measures are not used, nor are any lines and points in a collection.
#'
#' [summary()] gives the map's edges, connected components and islands. A message says if
#' it falls into more than 4 pieces, and more than one for every 50 areas.
#'
#' @section Row numbers:
#' A graph without labels knows its areas only by their rows in the map that it was made
#' from. Area codes that run from 1 need not be in that order, so a message says when they
#' are taken to be. If `data` has shapes, the graph is checked against them instead, and
#' refused if under half of the edges agree. To use a graph that is meant to differ from
#' the shapes, drop them with [sf::st_drop_geometry()].
#'
#' @section Weights:
#' Binary and row-standardised weights both give the plain graph. Other weights must be
#' symmetric and positive. [field_iar()], [field_bym()], [field_bym2()] and
#' [field_leroux()] then use them as \eqn{W} in the precision \eqn{diag(W 1) - W}, as
#' CARBayes does, and other spatial fields refuse them. Multiplying the weights by a
#' constant changes the meaning of `tau2` and `rho`, except in BYM2, so scale them to be
#' near 1.
#'
#' @param file A string: the path of the file.
#' @param weights A logical: use the third column of a GWT file as weights? It often holds
#'   distances, which are larger for weaker neighbours. A WinBUGS list's `weights` are
#'   always used.
#' @return An `nb`, or with weights a `listw`, as spdep makes them. The `region.id` holds
#'   the identifiers of a GAL or GWT file, and otherwise row numbers from 1.
#' @examples
#' path <- tempfile()
#' writeLines(c("3", "1 1 2", "2 2 1 3", "3 1 2"), path)
#' str(read_neighbours(path))
#' @export
read_neighbours <- function(file, weights = FALSE) {
  check_supplied(missing(file), "file", "the path of a file of neighbours")
  check_flag(weights, "weights")
  lines <- with_text_file(file, function(path) {
    check_size(150 * file.size(path), "Reading {.arg file}", "Check that it is a graph.")
    unlist(map_lines(path, function(lines, numbers) lines))
  })
  lines <- sub("(^|\\s)#.*", "", lines)
  is_bugs <- any(grepl("\\b(adj|num)[\"`]?\\s*(=|<-)", lines, ignore.case = TRUE))
  words <- if (!is_bugs) graph_words(lines)
  is_gwt <- !is_bugs && has_pair_lines(words, file)
  if (weights && !is_gwt) {
    stop_input("{.arg weights} is for GWT files, and {.arg file} is not one.")
  }
  graph <- if (is_bugs) {
    bugs_nb(bugs_vectors(lines), "file")
  } else if (is_gwt) {
    gwt_nb(words, weights)
  } else {
    record_nb(words)
  }
  warn_one_way(if (inherits(graph, "listw")) graph$neighbours else graph)
  graph
}

# Each `word` after the header with its `line`, the `size` that the header gives, and
# whether that has GeoDa's `long` form, as in "0 88 ohio code".
graph_words <- function(lines) {
  decimal_comma <- "^[^,]*[^,; \t][; \t]+[^,]*[0-9],[0-9][^,]*$"
  if (any(grepl(decimal_comma, lines))) lines <- gsub(",", ".", lines, fixed = TRUE)
  words <- strsplit(trimws(gsub("[\\s,;|\"]+", " ", lines, perl = TRUE)), " ")
  line <- rep(seq_along(words), lengths(words))
  word <- unlist(words)
  long <- identical(word[1], "0") && sum(line == line[1]) > 1
  size <- word[1 + long]
  if (!isTRUE(grepl("^[1-9][0-9]{0,8}$", size))) {
    stop_input(c(
      "{.arg file} does not start with the number of areas.",
      i = "Give an INLA, GAL, GWT or WinBUGS file."
    ))
  }
  header <- if (long) which(line == line[1]) else 1
  list(word = word[-header], line = line[-header], size = as.integer(size), long = long)
}

# In an INLA file, lines of three words all have a count of 1 in the middle.
has_pair_lines <- function(words, file) {
  triples <- length(words$line) > 0 && all(rle(words$line)$lengths == 3)
  grepl("[.]gwt([.][a-z0-9]+)?$", file, ignore.case = TRUE) ||
    triples && any(words$word[c(FALSE, TRUE, FALSE)] != "1")
}

# INLA and GAL files give each area's identifier, its count and then its neighbours. GAL
# puts those on a line of their own, and only its identifiers are labels.
record_nb <- function(words) {
  starts <- record_starts(words)
  ids <- words$word[starts]
  refuse_words(words, starts[duplicated(ids)], "repeats an area")
  listed <- seq_along(words$word)[-c(starts, starts + 1)]
  to <- match(words$word[listed], ids)
  refuse_words(words, listed[is.na(to)], "has a neighbour that is not one of its areas")
  from <- findInterval(listed, starts)
  is_gal <- words$long || all(words$line[listed] > words$line[starts[from]])
  place <- match(ids, position_ids(words$size))
  if ("0" %in% ids) place <- match(ids, c("0", position_ids(words$size - 1)))
  if (is_gal || !setequal(place, seq_along(ids))) {
    return(linked_nb(ids, from, to))
  }
  linked_nb(position_ids(words$size), place[from], place[to])
}

record_starts <- function(words) {
  counts <- suppressWarnings(as.double(words$word))
  starts <- integer(min(words$size, length(counts)))
  at <- 1
  for (area in seq_len(words$size)) {
    count <- counts[at + 1]
    if (at < length(counts) && !isTRUE(count >= 0 && count %% 1 == 0)) {
      refuse_words(words, at + 1, "has no count of neighbours where one should be")
    }
    if (!isTRUE(at + 1 + count <= length(counts))) {
      stop_input(c(
        "{.arg file} ends within area {area} of its {words$size}.",
        i = "It may have been cut off, or an earlier count of neighbours may be wrong."
      ))
    }
    starts[area] <- at
    at <- at + 2 + count
  }
  refuse_words(words, at[at <= length(counts)], "goes on after its last area")
  starts
}

# A GWT file has a line for each link, so it does not name its islands.
gwt_nb <- function(words, weighted) {
  runs <- rle(words$line)$lengths
  refuse_words(words, cumsum(runs)[runs != 3], "is not two areas and a number")
  table <- matrix(words$word, 3)
  value <- suppressWarnings(as.double(table[3, ]))
  refuse_words(words, 3 * which(!is.finite(value)), "has a value that is not a number")
  ids <- gwt_ids(unique(c(table[1, ], table[2, ])), words$size)
  from <- match(table[1, ], ids)
  to <- match(table[2, ], ids)
  repeated <- duplicated(pair_key(from, to, length(ids)))
  refuse_words(words, 3 * which(repeated) - 2, "repeats a link")
  if (!weighted && any(value != 1)) {
    inform_user(c(
      "The values in {.arg file} are not used, so all neighbours count alike.",
      i = "If they are weights, not distances, set {.code weights = TRUE}."
    ))
  }
  linked_nb(ids, from, to, if (weighted) value)
}

gwt_ids <- function(ids, size) {
  check_size(200 * size, "The {size} areas of {.arg file}", "Check its first line.")
  if (all(ids %in% position_ids(size))) {
    return(position_ids(size))
  }
  if (length(ids) > size) {
    stop_input("{.arg file} names {length(ids)} areas, but its header says {size}.")
  }
  if (length(ids) < size) {
    warn_user(c(
      "{.arg file} names only {length(ids)} of its {size} areas.",
      i = "The rest are islands, or it was cut off. A GAL file would name its islands."
    ))
  }
  ids
}

linked_nb <- function(ids, from, to, weights = NULL) {
  order <- order(from, to)
  owner <- factor(from[order], seq_along(ids))
  nb <- new_nb(split(to[order], owner), ids)
  if (is.null(weights)) nb else new_listw(nb, split(weights[order], owner))
}

# The numbers are picked out of the text, which is never run as code.
bugs_vectors <- function(lines) {
  text <- gsub("[\"`]", "", tolower(paste(lines, collapse = " ")))
  read <- function(name) {
    pattern <- sprintf("\\b%s\\s*(?:=|<-)\\s*(?:c\\s*\\(([^)]*)\\)|([0-9]+))", name)
    found <- regmatches(text, regexec(pattern, text, perl = TRUE))[[1]]
    if (length(found) > 0) {
      words <- strsplit(paste0(found[2], found[3]), "[\\s,;|]+", perl = TRUE)[[1]]
      suppressWarnings(as.double(sub("l$", "", words[nzchar(words)])))
    }
  }
  vectors <- lapply(c(num = "num", adj = "adj", weights = "weights"), read)
  if (is.null(vectors$num) || is.null(vectors$adj)) {
    stop_input(c(
      "{.arg file} lacks a whole {.code num = c(...)} or {.code adj = c(...)}.",
      i = "A WinBUGS list needs both. Check that it was not cut off."
    ))
  }
  c(vectors, list(sumNumNeigh = read("sumnumneigh")))
}

refuse_words <- function(words, at, problem) {
  refuse_lines(
    rep(TRUE, length(at)), words$line[at], words$word[at], problem,
    "Correct it, or write the file again from the map."
  )
}

warn_one_way <- function(nb) {
  ids <- attr(nb, "region.id")
  links <- nb_links(nb, ids)
  one_way <- one_way_links(ids, links)
  if (length(one_way) > 0) {
    warn_user(c(
      "Some links in {.arg file} run one way only: {name_links(ids, links, one_way)}.",
      i = "Check that it is whole. To make them mutual, use {.fn spdep::make.sym.nb}."
    ))
  }
}
