"""Long-time kinetics of self-assembly from many short simulations, through libmultimsm.

`run` is the main job. Its stages are `track`, `count`, `build` and `propagate`, and then `TPT`,
`Entropy` and `FreeEnergy`. `adapt` chooses its own runs. A C function such as mmsm_solution_yields()
is the method `Solution.yields`, and takes its options as keywords. Indices start at 0.
"""

from ._adapt import Request as Request
from ._adapt import adapt as adapt
from ._context import configure as configure
from ._errors import *  # noqa: F403
from ._generated.c import VERSION as _VERSION
from ._generated.stages import *  # noqa: F403
from ._hoomd_frames import track_frames as track_frames
from ._hoomd_writer import HOOMDWriter as HOOMDWriter
from ._library import about as about
from ._mdanalysis import track_universe as track_universe
from ._openmm import OpenMMReporter as OpenMMReporter
from ._results import Matrix as Matrix
from ._results import Table as Table
from ._run import run as run

__version__ = _VERSION
