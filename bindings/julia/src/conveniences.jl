"""
    Rules(("E", "E", 0.3), ("A", "B", 1.0, 1.4), ...)

Rules from tuples of two types, a cutoff, and optionally the cutoff at which the bond breaks. A site or
patch is the words of its line in a rule file, as in `("patch", "A", "p", [0, 0, 1], 24)`.
"""
function Rules(first::Tuple, more::Tuple...)
    rules = Rules()
    for rule in (first, more...)
        words = collect(Iterators.flatten(part isa Union{Tuple,AbstractArray} ? part : (part,) for part in rule))
        if length(words) > 4
            rules_add_lines(rules, join(words, " "))
            continue
        end
        rules_add(rules, string(rule[1]), string(rule[2]), rule[3]; break_cutoff=length(rule) > 3 ? rule[4] : 0)
    end
    return rules
end

"""
    model_from_matrices(labels, matrices; lag_time=1, options...)

A binned model from one matrix per bin, with rows as "from".
"""
function model_from_matrices(labels, matrices::AbstractVector{<:AbstractMatrix}; options...)
    parts = [findnz(sparse(matrix)) for matrix in matrices]
    bins = reduce(vcat, [fill(bin, length(part[1])) for (bin, part) in enumerate(parts)])
    joined(k::Int) = reduce(vcat, [part[k] for part in parts])
    return model_from_matrices(labels, joined(1), joined(2), joined(3); bins=bins, options...)
end

"""
    solution_distribution(solution, step)

The mass fraction of each state at any step, in the order of `model_states`.
"""
function solution_distribution(solution::Solution, step::Real)
    mass = zeros(solution_summary(solution).states[1])
    with_call() do call
        check(call, C.mmsm_solution_distribution(call.context, handle!(call, solution), whole(step), mass, length(mass)))
    end
    return mass
end

"""
    Study(history; options...)
    Study(counts; options...)

The main job on runs of one kind. The keywords are those of `Study()`.
"""
Study(history::History; options...) = Study(; history=history, options...)
Study(counts::Counts; options...) = Study(; counts=counts, options...)

about(::Handle) = ""
about(study::Study) = "$(length(study_tables(study).name)) tables"
about(history::History) = "$(length(history_runs(history).name)) runs"
about(counts::Counts) = "$(length(counts_runs(counts).name)) runs"
about(solution::Solution) = "$(solution_summary(solution).steps[1]) steps"
about(validation::Validation) = validation_table(validation).trusted[1] ? "trusted" : "not trusted"
about(fit::Fit) = fit_table(fit; which=:summary).verdict[1]
about(optimum::Optimum) = "yield $(round(optimum_table(optimum; which=:summary).yield[1]; digits=3))"
function about(model::Model)
    summary = model_summary(model)
    return "$(summary.estimator[1]), $(summary.states[1]) states, lag $(summary.lag[1])"
end

function Base.show(io::IO, handle::Handle)
    print(io, nameof(typeof(handle)), "(", handle.address == C_NULL ? "freed" : about(handle), ")")
end

function Base.show(io::IO, ::MIME"text/plain", study::Study)
    findings = study_findings(study)
    join(io, string.(findings.heading, ": ", findings.sentence)[findings.brief], "\n")
end

function Base.show(io::IO, ::MIME"text/plain", fit::Fit)
    show(io, fit)
    for (name, value, low, high, unit, status) in zip(fit_table(fit)...)
        numbers = round.((value, low, high); sigdigits=3)
        print(io, "\n  $name = $(numbers[1]) $unit ($(numbers[2]) to $(numbers[3]), $status)")
    end
end

# In a frame, which keeps the report's styles from the notebook's.
function Base.show(io::IO, ::MIME"text/html", result::Union{Study,Fit})
    page = mktempdir() do folder
        result isa Study ? study_save(result, folder) : fit_save(result, folder)
        read(joinpath(folder, "report.html"), String)
    end
    page = replace(page, r" ?<a href=\"figures/[^\"]*\">\w+</a>|<h2 id=\"files\">.*?</table>"s => "")
    quoted = replace(replace(page, "&" => "&amp;"), "\"" => "&quot;")
    print(io, "<iframe title=\"Report\" style=\"width:100%;height:80vh;border:0\" srcdoc=\"", quoted, "\"></iframe>")
end

Base.show(io::IO, ::MIME"text/plain", validation::Validation) = print(io, validation_table(validation).verdict[1])
