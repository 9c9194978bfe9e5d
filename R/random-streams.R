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

hash_text <- function(text) {
  rlang::hash(charToRaw(enc2utf8(text)))
}
