summary.mmsm_handle <- function(object, ...) {
  switch(class(object)[1],
    mmsm_history = mmsm_history_runs(object),
    mmsm_counts = mmsm_counts_runs(object),
    mmsm_model = mmsm_model_summary(object),
    mmsm_solution = mmsm_solution_summary(object),
    mmsm_tpt = mmsm_tpt_rates(object),
    mmsm_entropy = mmsm_entropy_rates(object),
    mmsm_free_energy = mmsm_free_energy_table(object),
    mmsm_validation = mmsm_validation_table(object, "checks"),
    mmsm_study = mmsm_study_findings(object),
    mmsm_optimum = mmsm_optimum_table(object, "summary"),
    mmsm_fit = mmsm_fit_table(object),
    data.frame(class = class(object)[1])
  )
}

print.mmsm_handle <- function(x, ...) {
  about <- switch(class(x)[1],
    mmsm_history = ,
    mmsm_counts = sprintf(": %d runs", nrow(summary(x))),
    mmsm_model = with(summary(x), sprintf(": %s, %d states, lag %d", estimator, states, lag)),
    mmsm_solution = sprintf(": %.0f steps", summary(x)$steps),
    ""
  )
  cat("<", class(x)[1], about, ">\n", sep = "")
  invisible(x)
}

print.mmsm_validation <- function(x, ...) {
  cat(mmsm_validation_table(x)$verdict, "\n")
  invisible(x)
}

print.mmsm_study <- function(x, ...) {
  findings <- summary(x)
  findings <- findings[findings$brief == 1, ]
  cat(paste0(findings$heading, ": ", findings$sentence), sep = "\n")
  invisible(x)
}

print.mmsm_fit <- function(x, ...) {
  cat("<mmsm_fit: ", mmsm_fit_table(x, "summary")$verdict, ">\n", sep = "")
  print(summary(x))
  invisible(x)
}

plot.mmsm_handle <- function(x, show = NULL, ...) {
  table <- switch(class(x)[1],
    mmsm_history = mmsm_history_yields(x, show),
    mmsm_model = mmsm_solution_yields(mmsm_propagate(x), show),
    mmsm_solution = mmsm_solution_yields(x, show),
    mmsm_study = mmsm_study_table(x),
    mmsm_optimum = mmsm_optimum_table(x, "yields"),
    mmsm_tpt = summary(x)[c("time", "rate", "arrival_rate")],
    mmsm_entropy = summary(x),
    mmsm_free_energy = summary(x)[c("size", "helmholtz")],
    stop("there is nothing to plot in an ", class(x)[1])
  )
  plot.mmsm_table(table, ...)
}

plot.mmsm_table <- function(x, ...) {
  across <- intersect(c("time", "frame", "step", "size"), names(x))[1]
  if (is.na(across)) stop("the table has no column time, frame, step or size")
  numbers <- names(x)[vapply(x, is.numeric, TRUE)]
  curves <- grep("_(sd|se|low|high|mean)$|^(time|frame|step|size|runs|trusted)$", numbers,
                 value = TRUE, invert = TRUE)
  colours <- rep_len(grDevices::palette.colors(8), length(curves))
  label <- if (startsWith(curves[1], "n")) "mass fraction" else curves[1]
  draw <- function(..., xlab = across, ylab = label) {
    graphics::matplot(x[[across]], as.matrix(x[curves]), type = "l", lty = 1, col = colours,
                      xlab = xlab, ylab = ylab, ...)
  }
  draw(...)
  for (k in which(paste0(curves, "_low") %in% numbers)) {
    band <- c(x[[paste0(curves[k], "_low")]], rev(x[[paste0(curves[k], "_high")]]))
    graphics::polygon(c(x[[across]], rev(x[[across]])), band, border = NA,
                      col = grDevices::adjustcolor(colours[k], 0.2))
  }
  if (any(x[["trusted"]] == 0)) {
    end <- x[[across]][match(0, x[["trusted"]])]
    graphics::abline(v = end, lty = 2)
    graphics::mtext("trust ends", at = end)
  }
  graphics::legend("topright", curves, col = colours, lty = 1, bty = "n")
  invisible(x)
}

as.matrix.mmsm_matrix <- function(x, ...) {
  dense <- matrix(0, attr(x, "size"), attr(x, "size"))
  dense[cbind(x$from, x$to)] <- x$value
  dense
}
