# Random numbers that leave the user's own stream as it was.

# Evaluates `code` under `seed`, then puts R's random stream back.
with_private_seed <- function(seed, code) {
  if (is.null(seed)) {
    return(code)
  }
  global <- globalenv()
  saved <- global$.Random.seed
  set.seed(seed)
  on.exit(
    if (is.null(saved)) {
      rm(".Random.seed", envir = global)
    } else {
      global[[".Random.seed"]] <- saved
    }
  )
  code
}

# A seed for the core, drawn from R's random stream.
random_seed <- function() {
  sample.int(.Machine$integer.max, 1)
}

# Evaluates `code` on a stream that depends on the strings in `key` alone, whatever kind
# of generator is in use.
with_stream <- function(key, code) {
  text <- with_plain_numbers(paste(key, collapse = "\n"))
  seed <- strtoi(substr(hash_text(text), 1, 7), 16)
  with_private_seed(seed, {
    set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
    code
  })
}

# Evaluates `code` with R's default ways of writing numbers, since the text is hashed.
with_plain_numbers <- function(code) {
  before <- options(scipen = 0, digits = 7, OutDec = ".")
  on.exit(options(before))
  code
}

# Seeds and file names rest on this, so its values must never change. Those of
# rlang::hash() differ between versions, but the hash of a file is plain XXH128. The bytes
# are the text as R serialises a raw vector: its type, its length and its contents.
hash_text <- function(text) {
  bytes <- charToRaw(enc2utf8(text))
  header <- writeBin(c(24L, length(bytes)), raw(), endian = "little")
  path <- tempfile(tmpdir = tempdir(check = TRUE))
  on.exit(unlink(path))
  writeBin(c(header, bytes), path)
  rlang::hash_file(path)
}
