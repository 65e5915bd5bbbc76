"""
Long-time kinetics of self-assembly from many short simulations, through libmultimsm.

A function has its C name without `mmsm_`, and takes its options as keywords. Tables are named tuples
of columns, which Tables.jl takes, and any table may be passed in. Matrices are `SparseMatrixCSC`, and frames, runs, bins and subunits count from 1. The
library is the system's, or the file that `ENV["MULTIMSM_LIBRARY"]` names.
"""
module MultiMSM

using SparseArrays

export MultiMSMError, configure, solution_distribution

"The C functions as they are."
module C

using Libdl

const LIBRARY = Ref(C_NULL)
address(name::Symbol) = dlsym(LIBRARY[], name)

function load(path::AbstractString)
    try
        LIBRARY[] = dlopen(path)
    catch problem
        reason = sprint(showerror, problem)
        needed = match(r"(GLIBCXX|CXXABI|GFORTRAN|GCC)_[0-9.]*[0-9]", reason)
        remedy = if needed === nothing
            "Install it, or set MULTIMSM_LIBRARY to the path of libmultimsm.so."
        else
            name = get(Dict("GFORTRAN" => "libgfortran.so.5", "GCC" => "libgcc_s.so.1"), needed[1], "libstdc++.so.6")
            "The $name that Julia $VERSION has loaded is older than the one the library was built with, " *
            "and lacks $(needed.match). Use a later Julia, or start this one with " *
            "LD_PRELOAD=\$(g++ -print-file-name=$name)."
        end
        error("libmultimsm cannot be loaded. $remedy\n$reason")
    end
end

include("generated/c.jl")

end

include("calls.jl")
include("arguments.jl")
include("tables.jl")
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
