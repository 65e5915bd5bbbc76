# The library's tables and matrices as Julia's own, and back.

const FLAG_COLUMNS = (:trusted, :passed, :chosen, :brief, :about_answer)

function shape(call::Call, measure::Function, address::Ptr{Cvoid})
    first, second = Ref(Int64(0)), Ref(Int64(0))
    check(call, measure(call.context, address, first, second))
    return first[], second[]
end

function column(call::Call, table::Ptr{Cvoid}, index::Int64, rows::Int64)
    name, kind = Ref(C_NULL), Ref(Int64(0))
    check(call, C.mmsm_table_column(call.context, table, index, name, kind))
    key = Symbol(text_at(name[]))
    if kind[] == 2
        return key => String[
            (check(call, C.mmsm_table_text(call.context, table, name[], row - 1, call.result)); text_at(call.result[]))
            for row in 1:rows
        ]
    end
    values = zeros(kind[] == 0 ? Int64 : Float64, rows)
    copy_out = kind[] == 0 ? C.mmsm_table_integers : C.mmsm_table_reals
    check(call, copy_out(call.context, table, name[], values, rows))
    kind[] == 0 && key in FLAG_COLUMNS && return key => Vector{Bool}(values .!= 0)
    return key => (kind[] == 0 && key in INDEX_COLUMNS ? values .+ 1 : values)
end

function take_table(call::Call)
    table = Ptr{Cvoid}(call.result[])
    try
        rows, count = shape(call, C.mmsm_table_shape, table)
        columns = [column(call, table, index - 1, rows) for index in 1:count]
        return NamedTuple{Tuple(first.(columns))}(Tuple(last.(columns)))
    finally
        C.mmsm_table_free(table)
    end
end

function take_matrix(call::Call)
    matrix = Ptr{Cvoid}(call.result[])
    try
        size, count = shape(call, C.mmsm_matrix_shape, matrix)
        rows, columns, values = zeros(Int64, count), zeros(Int64, count), zeros(count)
        check(call, C.mmsm_matrix_entries(call.context, matrix, rows, columns, values, count))
        return sparse(rows .+ 1, columns .+ 1, values, size, size)
    finally
        C.mmsm_matrix_free(matrix)
    end
end

"The object that a call just made, which is freed when the call ends."
function temporary!(call::Call, free::Function)
    address = Ptr{Cvoid}(call.result[])
    push!(call.temporaries, free => address)
    return address
end

table!(::Call, ::Nothing) = C_NULL
function table!(call::Call, table)
    columns = columns_of(table)
    names = first.(columns)
    cells = (Int64[], Float64[], String[])
    types = map(columns) do (name, given)
        column = filled(given)
        type = findfirst(kind -> column isa typeof(kind), cells)
        append!(cells[type], type < 3 && name in INDEX_COLUMNS ? column .- 1 : column)
        type - 1
    end
    integers, reals, texts = cells
    check(call, C.mmsm_table_from_columns(call.context, texts!(call, names), wholes!(call, types), length(names),
        integers, length(integers), reals, length(reals), texts!(call, texts), length(texts), call.result))
    return temporary!(call, C.mmsm_table_free)
end

matrix!(::Call, ::Nothing) = C_NULL
function matrix!(call::Call, matrix::AbstractMatrix)
    size(matrix, 1) == size(matrix, 2) || throw(DimensionMismatch("the matrix is $(size(matrix)), but it must be square"))
    rows, columns, values = findnz(sparse(matrix))
    check(call, C.mmsm_matrix_from_entries(call.context, size(matrix, 1), wholes!(call, rows, -1),
        wholes!(call, columns, -1), reals!(call, values), length(values), call.result))
    return temporary!(call, C.mmsm_matrix_free)
end
