# Writes inst/extdata/pcm-simulated.csv: invented NO2 around Glasgow, in Defra's layout.
# Usage: Rscript data-raw/pcm-simulated.R

set.seed(1)
grid <- expand.grid(x = seq(220500, 272500, 2000), y = seq(692500, 646500, -2000))
distance <- sqrt((grid$x - 259000)^2 + (grid$y - 665000)^2)
no2 <- (4 + 24 * exp(-distance / 8000)) * exp(stats::rnorm(nrow(grid), 0, 0.05))
text <- replace(sprintf("%.3f", no2), grid$x < 224000 & grid$y > 684000, "MISSING")
writeLines(
  c(
    paste0(c("no2", "2011", "annual mean", "ug m-3", ""), ",,,"),
    "ukgridcode,x,y,no22011",
    sprintf("%d,%.0f,%.0f,%s", 400000L + seq_along(text), grid$x, grid$y, text)
  ),
  "inst/extdata/pcm-simulated.csv"
)
