\name{multimsm}
\alias{multimsm}
\alias{multimsm-package}
\alias{mmsm_about}
\alias{mmsm_rules}
\alias{mmsm_solution_distribution}
\alias{print.mmsm_handle}
\alias{summary.mmsm_handle}
\alias{plot.mmsm_handle}
\alias{as.matrix.mmsm_matrix}
\title{Long-Time Kinetics of Self-Assembly}
\description{
\code{\link{mmsm_study_create}} does the main job in one call.
Its stages are \code{\link{mmsm_track}}, \code{\link{mmsm_count}}, \code{\link{mmsm_build}} and
\code{\link{mmsm_propagate}}, and then \code{\link{mmsm_tpt_create}},
\code{\link{mmsm_entropy_create}} and \code{\link{mmsm_free_energy_create}}.
}
\usage{
mmsm_about()
mmsm_rules(...)
mmsm_solution_distribution(solution, step)
\method{print}{mmsm_handle}(x, ...)
\method{summary}{mmsm_handle}(object, ...)
\method{plot}{mmsm_handle}(x, show = NULL, ...)
\method{as.matrix}{mmsm_matrix}(x, ...)
}
\arguments{
\item{...}{For \code{mmsm_rules}, lists of two types, a cutoff, and optionally the cutoff at which
the bond breaks; or the words of a site's or patch's line in a rule file, as in
\code{list("patch", "A", "p", c(0, 0, 1), 24)}. For \code{plot}, graphical parameters.}
\item{solution}{An \code{mmsm_solution}.}
\item{step}{Any step of it.}
\item{x, object}{An object of the package.}
\item{show}{Selectors of the yields to draw.}
}
\details{
An option left \code{NULL} has the library's default. Tables and sparse matrices are data frames.
Frames, runs, bins and subunits count from 1, but \code{mmsm_table_save} and \code{mmsm_table_csv} write
them from 0, as in every file of the library. They write the data frame as it is when it is passed. Positions and box edges are matrices with one row each.

Failures are errors of class \code{mmsm_error}, and Ctrl-C gives one of class \code{mmsm_cancelled}.
The options \code{multimsm.threads} and \code{multimsm.memory_limit} (bytes) limit what a call uses.

Objects can be used inside \code{parallel::mclapply}, but only tables and numbers can be returned
from it or saved by \code{saveRDS}. Use \code{\link{mmsm_model_save}} for a model.
}
\value{
\code{mmsm_about} gives the library's version and step kernel, \code{mmsm_rules} a set of rules, and
\code{mmsm_solution_distribution} the mass fraction of each state.
}
\examples{
model <- mmsm_model_from_matrices(c("n1", "n2"), rows = c(1, 1, 2, 2), columns = c(1, 2, 1, 2),
                                  values = c(0.9, 0.1, 0.3, 0.7))
plot(mmsm_propagate(model, steps = 20))
}
