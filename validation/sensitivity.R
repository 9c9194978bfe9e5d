# sensitivity_analysis() against the nine published INLA fits of Scotland's prescriptions
# on one graph: three pollutants, by three kinds of medicine.
#
# Usage: Rscript validation/sensitivity.R --data=DIRECTORY [--chains=1] [--draws=300]
#
# The chains are short, so they fail the check of convergence. The pollutant's effect has
# about one effective draw for each draw.

source("tools/arguments.R")
source("tools/real-studies.R")
library(lcar)

settings <- read_arguments(list(data = "", chains = 1, draws = 300))
inla <- subset(read_data(settings, "scotland_gp/inla_reference.csv"), Mat == "5nn")
inla <- inla[order(inla$Medication != "Both", inla$Pollutant != "PM10"), ]
outcomes <- c(Both = "NumberRx", Reliever = "NumberBD", Preventer = "NumberICS")
formulas <- lapply(
  sprintf("%s ~ . - PM10 + %s", outcomes[inla$Medication], inla$Pollutant),
  stats::as.formula
)
names(formulas) <- paste(inla$Medication, inla$Pollutant)

study <- scottish_practices(settings)$arguments
fit <- fit_car(
  study$formula, study$data, study$neighbours, field_st_ar1(stationary = TRUE),
  area = study$area, time = study$time, chains = settings$chains, warmup = settings$draws,
  draws = settings$draws, seed = 1, check = FALSE
)
ours <- sensitivity_analysis(fit, c(NO2 = 1, PM10 = 1, PM25 = 1), formula = formulas[-1])

theirs <- log(inla[2:4])
width <- theirs[[3]] - theirs[[2]]
print(digits = 5, data.frame(
  model = names(formulas), ours[c("term", "estimate")], inla = inla[[2]],
  gap_in_sd = round((log(ours$estimate) - theirs[[1]]) / (width / 3.92), 2),
  width_ratio = round(log(ours$upper / ours$lower) / width, 2)
))
