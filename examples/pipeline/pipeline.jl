# Usage: julia pipeline.jl examples/pentagons/runs.csv
using MultiMSM

history = track(ARGS; rules=Rules((4, 4, 0.3)))
model = build(count_transitions(history); edges=[0, 0.55, 0.66, 0.82, 1])
solution = propagate(model; steps=4000)

println("yield ", solution_yields(solution; show="n12").n12[end])
println("committor ", tpt_sizes(TPT(solution; target="n12_30"), 500).forward[6])
println("entropy ", entropy_rates(Entropy(solution)).rate[2])
println("free_energy ", free_energy_table(FreeEnergy(model)).helmholtz[3])
println("error ", bootstrap_yields(Bootstrap(model; replicates=20); steps=4000, show="n12").n12_sd[end])
println("simulate_below ", suggest(model; steps=4000).high[1])
