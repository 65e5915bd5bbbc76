"""
Long-time kinetics of self-assembly from many short simulations, through libmultimsm.

A function has its C name without `mmsm_`, and takes its options as keywords. Tables are named tuples
of columns, matrices are `SparseMatrixCSC`, and frames, runs, bins and subunits count from 1. The
library is the system's, or the file that `ENV["MULTIMSM_LIBRARY"]` names.
"""
module MultiMSM

using SparseArrays

export MultiMSMError, solution_distribution

"The C functions as they are."
module C

using Libdl

const LIBRARY = Ref(C_NULL)
address(name::Symbol) = dlsym(LIBRARY[], name)
load(path::AbstractString) = LIBRARY[] = dlopen(path)

include("generated/c.jl")

end

include("calls.jl")
include("arguments.jl")
include("results.jl")
include("generated/stages.jl")
include("conveniences.jl")

function __init__()
    C.load(get(ENV, "MULTIMSM_LIBRARY", "libmultimsm.so.0"))
    found = VersionNumber(text_at(C.mmsm_version()))
    if found.major != HEADER_VERSION.major || found < HEADER_VERSION
        error("MultiMSM needs libmultimsm $HEADER_VERSION or a later one of that major version, but found $found")
    end
end

end
