# Julia values as C arguments. A function with ! keeps what it points to alive in the call.

keep!(call::Call, value) = (push!(call.kept, value); value)

whole(value::Real, shift::Int=0) = Int64(value) + shift
real(value::Real) = Float64(value)

function choice(value::Union{Symbol,AbstractString}, names::Tuple)
    place = findfirst(==(Symbol(replace(String(value), '-' => '_'))), names)
    place === nothing && throw(ArgumentError("$value is not one of $(join(names, ", "))"))
    return Int64(place - 1)
end

named(value::Real, ::NamedTuple) = whole(value)
named(value::Union{Symbol,AbstractString}, numbers::NamedTuple) = Int64(numbers[choice(value, keys(numbers))+1])

handle!(call::Call, handle::Handle) = keep!(call, handle).address

function text!(call::Call, value::Union{AbstractString,Symbol})
    text = keep!(call, String(value))
    return Ptr{Cvoid}(Base.unsafe_convert(Cstring, text))
end
text!(call::Call, selectors::AbstractVector) = text!(call, join(selectors, ","))

listed(value::Union{AbstractString,Number}) = [value]
listed(values) = vec(collect(values))

array!(call::Call, values::Vector) = Ptr{Cvoid}(pointer(keep!(call, values)))
texts!(call::Call, values) = array!(call, Ptr{Cvoid}[text!(call, v) for v in listed(values)])
wholes!(call::Call, values, shift::Int=0) = array!(call, Int64[whole(v, shift) for v in listed(values)])
reals!(call::Call, values) = array!(call, Vector{Float64}(listed(values)))

for convert in (:handle!, :text!, :texts!, :reals!)
    @eval $convert(::Call, ::Nothing) = C_NULL
end
wholes!(::Call, ::Nothing, ::Int=0) = C_NULL

# A table in place of a file's path goes as its columns' names and its values, row after row.
spread_table(path::Union{Nothing,AbstractString}, names, values) = path, names, values
function spread_table(table, names, values)
    names === values === nothing || throw(ArgumentError("a table and its columns or values were both given"))
    columns = columns_of(table)
    return nothing, first.(columns), permutedims(reduce(hcat, filled.(last.(columns))))
end

item_count(values) = values isa AbstractString ? 1 : length(values)

function check_length(name::Symbol, values, expected::Real)
    values === nothing || item_count(values) == expected ||
        throw(DimensionMismatch("$name has $(item_count(values)) values, but it must have $expected"))
    return nothing
end

function common_length(arrays::Pair...)
    given = [pair for pair in arrays if last(pair) !== nothing]
    count = isempty(given) ? 0 : item_count(last(given[1]))
    foreach(pair -> check_length(pair..., count), given)
    return Int64(count)
end

function check_keywords(options, known::Tuple)
    for name in keys(options)
        name in known || throw(ArgumentError("there is no option $name; there are $(join(known, ", "))"))
    end
end

# Every field of an options struct is 8 bytes wide.
function new_options!(call::Call, init::Function, count::Int)
    fields = keep!(call, zeros(Int64, count))
    init(fields, 8 * count)
    return fields
end

set!(fields::Vector{Int64}, place::Int, value::Union{Int64,Float64,Ptr}) = fields[place] = reinterpret(Int64, value)
