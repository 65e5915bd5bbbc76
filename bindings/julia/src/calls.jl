"A failed call. `status` is the C status as a symbol, such as `:MMSM_BAD_INPUT`."
struct MultiMSMError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, error::MultiMSMError) = print(io, "MultiMSMError: ", error.message)

const THREADS = Ref(0)
const MEMORY_LIMIT = Ref(0)

"""
    configure(; threads, memory_limit)

Sets what later calls may use. 0 means all cores, and the machine's memory in bytes.
"""
function configure(; threads::Integer=THREADS[], memory_limit::Integer=MEMORY_LIMIT[])
    THREADS[] = threads
    MEMORY_LIMIT[] = memory_limit
    return nothing
end

"One call's context, its result, and everything that C holds a pointer into meanwhile."
struct Call
    context::Ptr{Cvoid}
    result::Base.RefValue{Int64}
    kept::Vector{Any}
    temporaries::Vector{Pair{Function,Ptr{Cvoid}}}
end

text_at(address::Union{Ptr,Int64}) = unsafe_string(Ptr{UInt8}(address))

function check(call::Call, status::Int32)
    status == 0 && return nothing
    name = Symbol(text_at(C.mmsm_status_name(status)))
    name == :MMSM_CANCELLED && throw(InterruptException())
    throw(MultiMSMError(name, text_at(C.mmsm_context_error(call.context))))
end

# Logging can switch tasks, which must wait until the library has returned.
function keep_note(notes::Ptr{Cvoid}, level::Int64, message::Ptr{Cvoid})
    level == 0 && push!(unsafe_pointer_to_objref(notes)::Vector{String}, text_at(message))
    return nothing
end

# An interrupt must not unwind the library's frames, so it is held back, and taken here. Other threads
# can also collect garbage at this point.
function poll(::Ptr{Cvoid}, ::Ptr{Cvoid}, ::Float64)::Int64
    try
        GC.safepoint()
        reenable_sigint(GC.safepoint)
        return 0
    catch
        return 1
    end
end

# Each call has a context of its own, so tasks on any thread can call at once.
function with_call(work::Function)
    context = Ref(C_NULL)
    C.mmsm_context_create(context) == 0 || throw(OutOfMemoryError())
    call = Call(context[], Ref(Int64(0)), Any[], [])
    notes = keep!(call, String[])
    try
        on_log = @cfunction(keep_note, Cvoid, (Ptr{Cvoid}, Int64, Ptr{Cvoid}))
        check(call, C.mmsm_context_set_log(call.context, on_log, pointer_from_objref(notes)))
        check(call, C.mmsm_context_set_threads(call.context, THREADS[]))
        check(call, C.mmsm_context_set_memory_limit(call.context, MEMORY_LIMIT[]))
        on_progress = @cfunction(poll, Int64, (Ptr{Cvoid}, Ptr{Cvoid}, Float64))
        check(call, C.mmsm_context_set_progress(call.context, on_progress, C_NULL))
        check(call, C.mmsm_context_set_progress_interval(call.context, 0.005))
        return GC.@preserve call disable_sigint(() -> work(call))
    finally
        count = C.mmsm_context_warning_count(call.context)
        warnings = [text_at(C.mmsm_context_warning(call.context, i - 1)) for i in 1:count]
        C.mmsm_context_free(call.context)
        for (free, address) in call.temporaries
            free(address)
        end
        for note in notes
            @info note
        end
        for warning in warnings
            @warn warning
        end
    end
end

"Owns an object of the library, which is freed when this is collected."
abstract type Handle end

"An address that a new handle takes over."
struct Owned
    address::Int64
end

macro handle(name, free)
    return esc(quote
        mutable struct $name <: Handle
            address::Ptr{Cvoid}
            function $name(owned::Owned)
                return finalizer(new(Ptr{Cvoid}(owned.address))) do handle
                    $free(handle.address)
                    handle.address = C_NULL
                end
            end
        end
    end)
end

Base.broadcastable(handle::Handle) = Ref(handle)

# What a handle holds never changes, or belongs to one owner. A copy would free it twice.
Base.deepcopy_internal(handle::Handle, ::IdDict) = handle
