# Usage: python pipeline.py examples/pentagons/runs.csv
import sys

import multimsm

history = multimsm.track(sys.argv[1:], rules=(4, 4, 0.3))
model = multimsm.build(multimsm.count(history), edges=[0, 0.55, 0.66, 0.82, 1])
solution = multimsm.propagate(model, steps=4000)

print("yield", solution.yields("n12")["n12"][-1])
print("committor", multimsm.TPT(solution, target="n12_30").sizes(500)["forward"][5])
print("entropy", multimsm.Entropy(solution).rates()["rate"][1])
print("free_energy", multimsm.FreeEnergy(model).table()["helmholtz"][2])
print("error", multimsm.Bootstrap(model, replicates=20).yields(steps=4000, show="n12")["n12_sd"][-1])
print("simulate_below", multimsm.suggest(model, steps=4000)["high"][0])
