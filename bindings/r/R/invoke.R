# Calls the library, and turns its outcome into R's values, warnings and errors.
invoke <- function(entry, arguments) {
  caller <- sys.call(-1)
  arguments[] <- Map(for_c, arguments, names(arguments))
  arguments$.threads <- getOption("multimsm.threads", 0)
  arguments$.memory_limit <- getOption("multimsm.memory_limit", 0)
  outcome <- .Call(entry, arguments)
  for (text in outcome$warnings) {
    warning(warningCondition(text, class = "mmsm_warning", call = caller))
  }
  if (outcome$status != "MMSM_OK") {
    classes <- c(tolower(outcome$status), "mmsm_error")
    stop(errorCondition(outcome$error, class = classes, call = caller))
  }
  for_r(outcome$value)
}

for_c <- function(value, name) {
  if (is.data.frame(value) && !is.null(attr(value, "handle"))) return(attr(value, "handle"))
  # R has a row per particle, edge or subunit, and C wants each of those together.
  if (is.matrix(value)) return(t(value))
  if (!is.character(value)) return(value)
  if (name %in% c("show", "source", "target", "selectors")) return(paste(value, collapse = ","))
  if (grepl("path|^(folder|output|trajectory|molecule)$", name)) return(path.expand(value))
  if (name %in% c("estimator", "which")) return(chartr("-", "_", value))
  value
}

for_r <- function(value) {
  if (inherits(value, "mmsm_table")) {
    columns <- invoke(C_r_table_columns, list(table = value))
    shifted <- names(columns) %in% index_columns & vapply(columns, is.numeric, TRUE)
    columns[shifted] <- lapply(columns[shifted], `+`, 1)
    return(structure(list2DF(columns), class = c("mmsm_table", "data.frame"), handle = value))
  }
  if (inherits(value, "mmsm_matrix")) {
    parts <- invoke(C_r_matrix_columns, list(matrix = value))
    classes <- c("mmsm_matrix", "data.frame")
    return(structure(list2DF(parts[1:3]), class = classes, size = parts$size, handle = value))
  }
  value
}

mmsm_solution_distribution <- function(solution, step) {
  states <- mmsm_solution_summary(solution)$states
  invoke(C_r_solution_distribution, list(solution = solution, step = step, states = states))
}

mmsm_about <- function() .Call(C_r_about, list())

mmsm_rules <- function(...) {
  rules <- mmsm_rules_create()
  for (rule in list(...)) {
    rule <- c(as.list(rule), 0)
    types <- as.character(rule[1:2])
    mmsm_rules_add(rules, types[1], types[2], as.numeric(rule[[3]]), as.numeric(rule[[4]]))
  }
  rules
}
