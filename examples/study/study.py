# Usage: python study.py examples/pentagons/histories results
import sys

import multimsm

study = multimsm.run(sys.argv[1], target="n12", steps=4000, output=sys.argv[2])
print(study.table("yields")["n12"][-1])
