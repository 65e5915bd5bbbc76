# The sampling loop around a simulator in the same process. Run it as `Rscript sampler.R FOLDER`.
# In each frame two subunits meet, and pair for good if both are free. By step 400, 0.8 have paired.
library(multimsm)

subunits <- 200

simulate <- function(output, frames, seed, start) {
  set.seed(seed)
  clusters <- if (nzchar(start)) read.csv(start)$cluster else seq_len(subunits)
  shown <- matrix(0L, subunits, frames)
  for (frame in seq_len(frames)) {
    shown[, frame] <- clusters
    pair <- sample(subunits, 2)
    free <- clusters[pair[1]] != clusters[pair[2]] && sum(clusters %in% clusters[pair]) == 2
    if (free) clusters[pair[2]] <- clusters[pair[1]]
  }
  rows <- data.frame(frame = c(col(shown)), subunit = c(row(shown)), cluster = c(shown))
  write.csv(rows, output, row.names = FALSE)
}

folder <- commandArgs(TRUE)[1]
sampler <- mmsm_sampler_open(folder, frames = 100, budget = 1200, target = "n2", steps = 400)
while (nrow(asked <- mmsm_sampler_requests(sampler)) > 0) {
  for (k in seq_len(nrow(asked))) {
    simulate(asked$output[k], asked$frames[k], asked$seed[k], asked$start_file[k])
    mmsm_sampler_collect(sampler, asked$run[k])
  }
}
study <- mmsm_sampler_study(sampler)
mmsm_study_save(study, folder)
mmsm_sampler_close(sampler)
cat(tail(mmsm_study_table(study)$n2, 1), "\n")
