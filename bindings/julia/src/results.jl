# The library's tables and matrices as Julia's own.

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
