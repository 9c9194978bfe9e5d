#' Maps of neighbours, and reading them from a file
#'
#' `read_neighbours()` tells these files apart by their contents. Each may be compressed,
#' and text may be in UTF-16, or separated by commas, semicolons or tabs.
#'
#' | From | File |
#' |---|---|
#' | INLA | A graph, as text or binary |
#' | GeoDa | GAL or GWT |
#' | WinBUGS | A data list with `adj` and `num` |
#' | ArcGIS | SWM; text weights; a table with `NID`, or with `src_` and `nbr_` columns |
#' | Stata | The export of `spmat` or `spmatrix`: a matrix, or lists of neighbours |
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
#' both. Z and M coordinates are not used, nor are any lines and points in a collection.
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
#' @param weights A logical: use the values in a GWT, ArcGIS or Stata file as weights?
#'   They are often distances, which are larger for weaker neighbours. A WinBUGS list's
#'   `weights` are always used.
#' @return An `nb`, or with weights a `listw`, as spdep makes them. The `region.id` holds
#'   the file's identifiers, or for INLA and WinBUGS row numbers from 1.
#' @examples
#' path <- tempfile()
#' writeLines(c("3", "1 1 2", "2 2 1 3", "3 1 2"), path)
#' str(read_neighbours(path))
#' @export
read_neighbours <- function(file, weights = FALSE) {
  check_supplied(missing(file), "file", "the path of a file of neighbours")
  check_flag(weights, "weights")
  graph <- with_text_file(file, function(path) {
    check_size(150 * file.size(path), "Reading {.arg file}", "Check that it is a graph.")
    binary_nb(path, weights) %||%
      text_nb(unlist(map_lines(path, function(lines, numbers) lines)), file, weights)
  })
  warn_one_way(if (inherits(graph, "listw")) graph$neighbours else graph)
  graph
}

text_nb <- function(lines, file, weights) {
  lines <- sub("(^|\\s)#.*", "", lines)
  # An identifier may have a # in it, but a number cannot.
  if (!any(grepl("^[^#]*[A-Za-z]", lines))) lines <- sub("#.*", "", lines)
  if (any(grepl("(adj|num)[[:alnum:]._]*[\"`]?\\s*(=|<-)", lines, ignore.case = TRUE))) {
    refuse_file_weights(weights)
    return(bugs_nb(bugs_vectors(lines), "file"))
  }
  words <- graph_words(lines)
  if (!is.null(words$columns)) {
    return(arcgis_nb(words, weights))
  }
  is_gwt <- grepl("[.]gwt([.][a-z0-9]+)?$", file, ignore.case = TRUE)
  stata <- if (!is_gwt) stata_nb(words, weights)
  if (!is.null(stata)) {
    return(stata)
  }
  if (is_gwt || has_pair_lines(words)) {
    return(gwt_nb(words, weights))
  }
  refuse_file_weights(weights)
  record_nb(words)
}

refuse_file_weights <- function(weights) {
  if (weights) {
    stop_input(
      "{.arg weights} is for GWT, ArcGIS and Stata files that have values, and {.arg file}
       is not one."
    )
  }
}

# Each `word` after the header with its `line`. The header gives the `size`, perhaps in
# GeoDa's `long` form, as in "0 88 ohio code"; or else it names `columns`, as ArcGIS does.
graph_words <- function(lines) {
  decimal_comma <- "^[^,]*[^,; \t][; \t]+[^,]*[0-9],[0-9][^,]*$"
  if (any(grepl(decimal_comma, lines))) lines <- gsub(",", ".", lines, fixed = TRUE)
  words <- strsplit(trimws(gsub("[\\s,;|\"]+", " ", lines, perl = TRUE)), " ")
  line <- rep(seq_along(words), lengths(words))
  word <- unlist(words)
  first <- word[line == line[1]]
  is_count <- grepl("^[0-9]{1,9}$", first)
  long <- length(first) > 1 && (first[1] == "0" || !all(is_count))
  header <- if (long || !any(is_count)) seq_along(first) else 1
  body <- list(word = word[-header], line = line[-header])
  if (is_arcgis_header(first) && length(body$word) > 0) {
    return(c(body, list(columns = first)))
  }
  size <- first[1 + (long && first[1] %in% 0:1 && is_count[2])]
  if (!isTRUE(grepl("^[1-9][0-9]{0,8}$", size))) {
    stop_input(c(
      "{.arg file} does not start with the number of areas.",
      i = "Give an INLA, GAL, GWT, WinBUGS, ArcGIS or Stata file."
    ))
  }
  c(body, list(size = as.integer(size), long = long))
}

# In an INLA file, lines of three words all have a count of 1 in the middle.
has_pair_lines <- function(words) {
  length(words$line) > 0 && all(rle(words$line)$lengths == 3) &&
    any(words$word[c(FALSE, TRUE, FALSE)] != "1")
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
  ids <- unique(c(table[1, ], table[2, ]))
  if (!is.null(words$size)) ids <- gwt_ids(ids, words$size)
  from <- match(table[1, ], ids)
  to <- match(table[2, ], ids)
  repeated <- duplicated(pair_key(from, to, length(ids)))
  refuse_words(words, 3 * which(repeated) - 2, "repeats a link")
  valued_nb(ids, from, to, value, weighted)
}

# A weight of zero is no link. Nor is one from an area to itself, which programs write to
# name an island, or for a kernel.
valued_nb <- function(ids, from, to, value, weighted) {
  linked <- from != to & (value != 0 | !weighted)
  if (!weighted && any(value[linked] != 1)) {
    inform_user(c(
      "The values in {.arg file} are not used, so all neighbours count alike.",
      i = "If they are weights, not distances, set {.code weights = TRUE}."
    ))
  }
  linked_nb(ids, from[linked], to[linked], if (weighted) value[linked])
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
