# Usage: julia study.jl examples/pentagons/histories results
using MultiMSM

study = Study(track([ARGS[1]]); target="n12", steps=4000)
study_save(study, ARGS[2])
println(study_table(study; name="yields").n12[end])
