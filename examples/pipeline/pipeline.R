# Run it as `Rscript pipeline.R examples/pentagons/runs.csv`.
library(multimsm)

history <- mmsm_track(commandArgs(TRUE), rules = mmsm_rules(list(4, 4, 0.3)))
model <- mmsm_build(mmsm_count(history), edges = c(0, 0.55, 0.66, 0.82, 1))
solution <- mmsm_propagate(model, steps = 4000)
bootstrap <- mmsm_bootstrap_create(model, replicates = 20)

results <- c(
  yield = tail(mmsm_solution_yields(solution, "n12")$n12, 1),
  committor = mmsm_tpt_sizes(mmsm_tpt_create(solution, target = "n12_30"), 500)$forward[6],
  entropy = summary(mmsm_entropy_create(solution))$rate[2],
  free_energy = summary(mmsm_free_energy_create(model))$helmholtz[3],
  error = tail(mmsm_bootstrap_yields(bootstrap, "n12", steps = 4000)$n12_sd, 1),
  simulate_below = mmsm_suggest(model, steps = 4000)$high[1]
)
cat(sprintf("%s %.17g\n", names(results), results), sep = "")
