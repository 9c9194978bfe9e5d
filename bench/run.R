# Runs the installed lcar beside its peers. Leave the machine otherwise idle.
#
# Usage: Rscript bench/run.R [benchmark ...] [--rounds=3] [--data=DIRECTORY]
#                            [--release=COMMIT] [--models=PATTERN] [--updates=PATTERN]
#
# With no benchmark named, all are run. DIRECTORY holds the files that are
# listed in docs/validation.md. COMMIT is what the benchmark `release` compares with.
# The PATTERNs choose among the models and updates of `updates` and `national_updates`,
# and among the models of `release` and the `*_defaults`.

source("bench/peers.R")
source("bench/measure.R")
source("tools/arguments.R")
source("tools/build.R")

benchmarks <- list()
files <- c(
  "glasgow", "stan", "scaling", "space-time", "local", "fusion", "national", "terms",
  "robust", "outcomes", "others", "defaults", "release", "updates", "trust", "grid",
  "exposure", "algebra", "studies", "tmb"
)
for (name in files) {
  source(sprintf("bench/%s.R", name))
}

settings <- read_arguments(
  list(rounds = 3, data = "", release = "708a49d", models = ".", updates = "."),
  names(benchmarks)
)
install_needs(c(callr = "0.0", withr = "0.0", spdep = "0.0"))
invisible(loadNamespace("lcar"))
for (name in settings$chosen) {
  report("\n== %s", name)
  benchmarks[[name]](settings)
}
