# The sampling loop around a simulator in the same process. Usage: julia sampler.jl FOLDER
# In each frame two subunits meet, and pair for good if both are free. By step 400, 0.8 have paired.
using MultiMSM
using Random

const SUBUNITS = 200

function simulate(output::String, frames::Integer, seed::Integer, start::String)
    random = MersenneTwister(seed)
    clusters = isempty(start) ? collect(1:SUBUNITS) : [parse(Int, split(row, ',')[3]) for row in readlines(start)[2:end]]
    open(output, "w") do out
        println(out, "frame,subunit,cluster")
        for frame in 1:frames
            foreach(subunit -> println(out, frame, ',', subunit, ',', clusters[subunit]), 1:SUBUNITS)
            pair = randperm(random, SUBUNITS)[1:2]
            if all(subunit -> count(==(clusters[subunit]), clusters) == 1, pair)
                clusters[pair[2]] = clusters[pair[1]]
            end
        end
    end
end

sampler = sampler_open(ARGS[1]; frames=100, budget=1200, target="n2", steps=400)
while true
    asked = sampler_requests(sampler)
    isempty(asked.run) && break
    for row in eachindex(asked.run)
        simulate(asked.output[row], asked.frames[row], asked.seed[row], asked.start_file[row])
        sampler_collect(sampler, asked.run[row])
    end
end
study = sampler_study(sampler)
study_save(study, ARGS[1])
sampler_close(sampler)
println(study_table(study).n2[end])
