"""Wagons that a make-up has taken, or is taking, from a train whose break-up is not known to have finished.

The bowl shows them as a shortfall until that train's wagons enter it. Meanwhile no other train may be given them.
"""

from typing import NamedTuple

from yardplan.live.state.bowl import Shortfall
from yardplan.live.state.lots import by_block
from yardplan.live.state.yard_state import YardState
from yardplan.yard.trains import RunKey


class Claim(NamedTuple):
    source: RunKey
    block: str
    wagons: int
    shortfall: Shortfall


def claims_in(state: YardState) -> list[Claim]:
    shares = state.ledger.bowl.tracks
    short = [(block, each) for block in sorted(shares) for each in shares[block].shortfalls if each.since]
    if not short:
        return []
    sources = sorted((run for run in state.open_inbound() if run.arrived), key=lambda run: (not run.work, run.key))
    left, claims = {run.key: by_block(run.entry.consist) for run in sources}, []
    for block, shortfall in short:
        lacking = shortfall.wagons
        for run in sources:
            if run.due == shortfall.since and (wagons := min(lacking, left[run.key][block])):
                claims.append(Claim(run.key, block, wagons, shortfall))
                left[run.key][block] -= wagons
                lacking -= wagons
    return claims
