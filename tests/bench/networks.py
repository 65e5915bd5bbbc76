"""The pathway network on chains with two routes and a trap: its flux beside deeptime's, and its groups beside PCCA+."""

import os
import tempfile

import numpy as np
import timing  # noqa: F401
from deeptime.markov import pcca, reactive_flux
from two_routes import TwoRoutes


def merits(chain, places):
    """The share of the flux in groups of one route, and whether the trap and each end have a group to themselves."""
    through = np.maximum(0, chain.net_flux()).sum(0)
    routes = np.array([kind // 10 for _, kind in chain.states])
    on_route = (routes == 1) | (routes == 2)
    pure = np.array([len(set(routes[places == place])) == 1 for place in places])
    alone = [np.sum(places == places[k]) == 1 for k in range(3)]
    return through[on_route & pure].sum() / through[on_route].sum(), alone[2], alone[0] and alone[1]


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    gaps, ours, theirs = [], [], []
    for seed in range(10):
        chain = TwoRoutes(seed)
        places, shares, _ = chain.network()
        flux, member = reactive_flux(chain.matrix, [0], [1]), np.eye(len(shares))[places]
        net = member.T @ (flux.net_flux - flux.net_flux.T) @ member / flux.total_flux
        gaps.append(abs(shares - np.maximum(0, net)).max())
        ours.append(merits(chain, places))
        theirs.append(merits(chain, pcca(chain.matrix, len(shares)).assignments))
print(f"largest gap from deeptime's shares: {max(gaps):.1g}")
for name, found in (("ours", ours), ("PCCA+", theirs)):
    print(
        "{}: flux in groups of one route {:.2f}, trap alone {:.1f}, ends alone {:.1f}".format(name, *np.mean(found, 0))
    )
