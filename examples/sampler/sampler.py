# The sampling loop around a simulator in the same process. Usage: python sampler.py FOLDER
# In each frame two subunits meet, and pair for good if both are free. By step 400, 0.8 have paired.
import csv
import random
import sys

import multimsm

SUBUNITS = 200


def simulate(request: multimsm.Request) -> None:
    draw = random.Random(request.seed)
    clusters = list(range(SUBUNITS))
    if request.start_file:
        with open(request.start_file, newline="") as start:
            clusters = [int(row["cluster"]) for row in csv.DictReader(start)]
    with open(request.output, "w") as out:
        print("frame,subunit,cluster", file=out)
        for frame in range(request.frames):
            out.writelines(f"{frame},{subunit},{cluster}\n" for subunit, cluster in enumerate(clusters))
            first, second = draw.sample(range(SUBUNITS), 2)
            if clusters.count(clusters[first]) == clusters.count(clusters[second]) == 1:
                clusters[second] = clusters[first]


study = multimsm.adapt(simulate, sys.argv[1], frames=100, budget=1200, target="n2", steps=400)
print(study.answer["n2"][-1])
