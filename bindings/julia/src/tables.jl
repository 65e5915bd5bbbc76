# Any table as columns. Tables.jl is asked if the user has loaded it, so that it is no dependency.

const TABLES = Base.PkgId(Base.UUID("bd369af6-aec1-5ad0-b16a-f7cc5008161c"), "Tables")

"The table as pairs of a name and a column."
function columns_of(table)
    tables = get(Base.loaded_modules, TABLES, nothing)
    if tables !== nothing && Base.invokelatest(tables.istable, table)
        table = Base.invokelatest(tables.columntable, table)
    end
    columns = plain_columns(table)
    if isempty(columns) || !all(column -> last(column) isa AbstractVector, columns)
        throw(ArgumentError("a $(typeof(table)) is no table; give a named tuple or a Dict of columns, or a vector of rows"))
    end
    common_length(columns...)
    return columns
end

fields_of(row::AbstractDict) = sort!([Symbol(name) => value for (name, value) in row]; by=first)
fields_of(row) = [name => getproperty(row, name) for name in propertynames(row)]

plain_columns(table) = fields_of(table)
function plain_columns(rows::AbstractVector)
    cells = [Dict(fields_of(row)) for row in rows]
    names = unique(name for row in rows for (name, _) in fields_of(row))
    return [name => [get(row, name, missing) for row in cells] for name in names]
end

is_gap(cell) = cell === missing || cell === nothing

"With gaps as NaN among numbers, and as empty text elsewhere."
function filled(column)
    all(cell -> cell isa Integer, column) && return Vector{Int64}(column)
    all(cell -> cell isa Real || is_gap(cell), column) && return Float64[is_gap(cell) ? NaN : cell for cell in column]
    return String[is_gap(cell) ? "" : string(cell) for cell in column]
end
