# Run it as `Rscript study.R examples/pentagons/histories results`.
library(multimsm)

paths <- commandArgs(TRUE)
study <- mmsm_study_create(mmsm_track(paths[1]), target = "n12", steps = 4000)
mmsm_study_save(study, paths[2])
cat(sprintf("%.17g\n", tail(mmsm_study_table(study, "yields")$n12, 1)))
