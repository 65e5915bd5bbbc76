library(multimsm)

chain <- rbind(c(0.9, 0.1), c(0.3, 0.7))
model <- mmsm_model_from_matrices(c("n1", "n2"), c(row(chain)), c(col(chain)), c(chain))
solution <- mmsm_propagate(model, at = c(0, 1e3))
stopifnot(
  all.equal(as.matrix(mmsm_model_matrix(model, 1)), chain),
  all.equal(mmsm_solution_distribution(solution, 2), (chain %*% chain)[1, ]),
  all.equal(mmsm_solution_yields(solution, c("n1", "n2"))$n1, c(1, 0.75)),
  capture.output(model) == "<mmsm_model: binned, 2 states, lag 1>"
)

# Indices start at 1, and positions have a row each.
tracker <- mmsm_tracker_for_positions(mmsm_rules(list("A", "B", 1)), c("A", "B"), c(1, 1, 2))
mmsm_tracker_push_positions(tracker, 0, diag(9, 3), cbind(c(0, 4, 4.5), 0, 0))
stopifnot(mmsm_history_clusters(mmsm_tracker_history(tracker), 1, 1)$cluster == c(1, 2, 2))

# Patches bond only face to face.
rules <- mmsm_rules(list("patch", "A", "p", c(1, 0, 0), 20), list("p", "p", 1.1))
tracker <- mmsm_tracker_for_positions(rules, "A", c(1, 1, 1))
turns <- cbind(c(1, 1, 0), 0, 0, c(0, 0, 1))
mmsm_tracker_push_oriented(tracker, 0, diag(9, 3), cbind(0:2, 0, 0), turns)
stopifnot(mmsm_history_clusters(mmsm_tracker_history(tracker), 1, 1)$cluster == c(1, 2, 2))

# What is saved is what was passed, and files count from 0.
file <- tempfile()
yields <- mmsm_solution_yields(mmsm_propagate(model, steps = 400, points = 401), "n1")
edited <- head(yields, 3)
edited$n1[2] <- NA
edited$remark <- factor(c("a,b", NA, "c"))
mmsm_table_save(edited, file)
clusters <- mmsm_history_clusters(mmsm_tracker_history(tracker), 1, 1)
stopifnot(
  readLines(file)[1:3] == c("step,time,n1,remark", "0,0,1,\"a,b\"", "1,1,NaN,"),
  nrow(utils::read.csv(file)) == 3,
  identical(utils::read.csv(text = mmsm_table_csv(yields))$n1, yields$n1),
  mmsm_table_csv(clusters[3, c("subunit", "state")]) == "subunit,state\n2,n2_1\n",
  mmsm_table_csv(clusters[0, 2:3]) == "cluster,state\n",
  mmsm_table_csv(data.frame(x = 0.5)) == "x\n0.5\n"
)
entries <- mmsm_model_matrix(model, 1)
entries$value[2] <- 7
mmsm_matrix_save(head(entries, 2), file)
stopifnot(readLines(file)[-1] == c("2 2 2", "1 1 0.9", "1 2 7"))

# A plot of the answer draws its yields, and marks where trust ends.
grDevices::pdf(file, compress = FALSE, useKerning = FALSE)
plot(structure(cbind(yields[1:4, ], trusted = c(1, 1, 0, 0)), class = class(yields)))
invisible(grDevices::dev.off())
drawn <- function(text) any(grepl(text, readLines(file), fixed = TRUE, useBytes = TRUE))
stopifnot(drawn("(n1)"), drawn("(trust ends)"), !drawn("(trusted)"))

caught <- function(code) tryCatch(code, condition = identity)
stopifnot(
  inherits(caught(mmsm_model_load("absent")), "mmsm_io_error"),
  inherits(caught(mmsm_solution_yields(solution, "n9")), "mmsm_warning"),
  grepl("attribute 'size'", caught(mmsm_matrix_save(subset(entries, from == 1), file))$message),
  grepl("column 'x'", caught(mmsm_table_csv(data.frame(x = I(list(1, 2:3)))))$message),
  grepl("must be an mmsm_model", caught(mmsm_propagate(solution))$message),
  identical(caught(mmsm_propagate(solution))$call, quote(mmsm_propagate(solution))),
  grepl("whole numbers", caught(mmsm_propagate(model, steps = NA))$message),
  grepl("another process", caught(summary(unserialize(serialize(model, NULL))))$message)
)

# A number may have a name.
writeLines(c("frame,subunit,cluster", "0,1,1", "0,2,1"), file)
stopifnot(
  mmsm_history_yields(mmsm_track(file, molecules = "as-given"))$n2 == 1,
  grepl("by_bonds", caught(mmsm_track(file, molecules = "residues"))$message)
)

# A protocol may be a data frame.
writeLines(c("frame,subunit,cluster", "0,1,1", "0,2,2", "1,1,1", "1,2,1"), file)
dimers <- mmsm_build(mmsm_count(mmsm_track(file)), estimator = "mass-action")
feeding <- data.frame(step = c(0, 5), feed = c(0.25, 0.75))
fed <- mmsm_propagate(dimers, at = c(0, 9), protocol = feeding)
stopifnot(all.equal(mmsm_solution_yields(fed)$total, c(0.25, 1)))

# A model from constants, a box of it, and a fit to a data frame.
writeLines(c("reaction,rate", "2 n1 -> n2,0.01"), file)
given <- mmsm_model_from_reactions(file, time_unit = "1s", concentration_unit = "1uM")
boxes <- mmsm_simulation_yields(mmsm_simulate(given, 2000, runs = 4, at = 50), "n1")
seconds <- seq(10, 300, 10)
curve <- data.frame(concentration_uM = 1, seconds = seconds, signal = seconds / (150 + seconds))
fit <- mmsm_fit_from_table(given, curve, signal = "bound")
stopifnot(
  abs(mmsm_summarise(given, 2, "bound", quantities = "steps=1e6h")$half_seconds - 25) < 0.03,
  abs(tail(boxes$n1, 1) - 0.5) < 0.03,
  abs(summary(fit)$value[1] - 3) < 0.003,
  grepl("fits", capture.output(fit)[1])
)

in_child <- function(steps) tail(mmsm_sweep(model, c(1, 0.5), steps = steps)$n1, 1)
stopifnot(identical(parallel::mclapply(1:4, in_child, mc.cores = 2), lapply(1:4, in_child)))

# Ctrl-C during a long call leaves the session working.
parent <- Sys.getpid()
child <- parallel::mcparallel({
  Sys.sleep(1)
  tools::pskill(parent, tools::SIGINT)
})
stopifnot(inherits(caught(mmsm_propagate(model, steps = 1e13, exact = TRUE)), "mmsm_cancelled"))
invisible(parallel::mccollect(child))
rm(model)
invisible(gc())
stopifnot(summary(solution)$steps == 1000)
