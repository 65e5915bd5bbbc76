# Calls the library, and turns its outcome into R's values, warnings and errors.
invoke <- function(entry, arguments, converted = for_r) {
  caller <- sys.call(-1)
  for (name in intersect(table_arguments, names(Filter(is.data.frame, arguments)))) {
    parts <- paste0(name, c("_columns", "_values"))
    if (any(lengths(arguments[parts]) > 0)) stop("give '", name, "' or its columns, not both")
    table <- arguments[[name]]
    arguments[c(name, parts)] <- list(NULL, names(table), as.matrix(table))
  }
  arguments[] <- Map(for_c, arguments, names(arguments))
  arguments$.threads <- getOption("multimsm.threads", 0)
  arguments$.memory_limit <- getOption("multimsm.memory_limit", 0)
  # The C side's errors about arguments would name this function, not the user's call.
  outcome <- withCallingHandlers(
    .Call(entry, arguments),
    simpleError = function(error) stop(simpleError(conditionMessage(error), caller))
  )
  for (text in outcome$warnings) {
    warning(warningCondition(text, class = "mmsm_warning", call = caller))
  }
  if (outcome$status != "MMSM_OK") {
    classes <- c(tolower(outcome$status), "mmsm_error")
    stop(errorCondition(outcome$error, class = classes, call = caller))
  }
  converted(outcome$value)
}

for_c <- function(value, name) {
  if (name == "matrix" && is.data.frame(value)) return(matrix_for_c(value))
  if (is.data.frame(value)) return(table_for_c(value))
  # R has a row per particle, edge or subunit, and C wants each of those together.
  if (is.matrix(value)) return(t(value))
  if (is.character(value)) text_for_c(value, name) else value
}

text_for_c <- function(value, name) {
  if (name %in% selector_arguments) return(paste(value, collapse = ","))
  if (name %in% path_arguments) return(path.expand(value))
  numbers <- named_numbers[[name]]
  if (!is.null(numbers)) return(numbers[[match.arg(chartr("-", "_", value), names(numbers))]])
  if (name %in% choice_arguments) return(chartr("-", "_", value))
  value
}

# A data frame can be cut and edited, so the library gets it as it is now.
table_for_c <- function(table) {
  for (name in names(table)[lengths(table) != nrow(table) | !vapply(table, is.atomic, TRUE)]) {
    stop("the column '", name, "' must hold one number or string to a row", call. = FALSE)
  }
  numbers <- vapply(table, function(column) is.numeric(column) || is.logical(column), TRUE)
  columns <- Map(function(column, name, number) {
    if (number) return(as.numeric(column) - (name %in% index_columns))
    ifelse(is.na(column), "", as.character(column))
  }, table, names(table), numbers)
  joined <- function(chosen) unlist(columns[chosen], use.names = FALSE)
  parts <- list(names = names(table), column_types = 2 - numbers, reals = joined(numbers))
  invoke(C_r_table_from_columns, c(parts, list(texts = as.character(joined(!numbers)))), identity)
}

matrix_for_c <- function(matrix) {
  if (is.null(attr(matrix, "size")) || !all(c("from", "to", "value") %in% names(matrix))) {
    stop("'matrix' needs the columns from, to and value, and its number of rows in the attribute ",
         "'size', which subset() drops", call. = FALSE)
  }
  parts <- list(order = attr(matrix, "size"), rows = matrix$from, columns = matrix$to,
                values = matrix$value)
  invoke(C_r_matrix_from_entries, parts, identity)
}

for_r <- function(value) {
  if (inherits(value, "mmsm_table")) {
    columns <- invoke(C_r_table_columns, list(table = value))
    shifted <- names(columns) %in% index_columns & vapply(columns, is.numeric, TRUE)
    columns[shifted] <- lapply(columns[shifted], `+`, 1)
    return(structure(list2DF(columns), class = c("mmsm_table", "data.frame")))
  }
  if (inherits(value, "mmsm_matrix")) {
    parts <- invoke(C_r_matrix_columns, list(matrix = value))
    classes <- c("mmsm_matrix", "data.frame")
    return(structure(list2DF(parts[1:3]), class = classes, size = parts$size))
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
    if (length(unlist(rule)) > 4) {
      mmsm_rules_add_lines(rules, paste(unlist(rule), collapse = " "))
      next
    }
    rule <- c(as.list(rule), 0)
    types <- as.character(rule[1:2])
    mmsm_rules_add(rules, types[1], types[2], as.numeric(rule[[3]]), as.numeric(rule[[4]]))
  }
  rules
}
