"""Remake the references in `kcal/verification/peers.toml`, and compare them with the stored values.

    python benchmarks/peers/remake.py [--coarse] [TABLE ...]

No script here imports kcal. All but that of `kink` need NGSolve, from the `bench` extra. With `--coarse` they
run a step coarser, which shows how far the stored values have converged. Exits with 1 if a value differs by
more than its accuracy.
"""

import argparse
import sys
import tomllib
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

STORED = Path(__file__).parents[2] / "kcal/verification/peers.toml"


class Peer(NamedTuple):
    """A function, its two settings, and its accuracy: relative, or absolute if that is more."""

    function: str
    fine: dict
    coarse: dict
    relative: float
    absolute: float = 0.0


def hp(order, rings, **more):
    return {"order": order, "rings": rings, **more}


FRONTS = Peer("surface_crack.F", hp(5, 4), hp(4, 4), 3e-3, 1e-3)
PEERS = {
    "kink": Peer("kinked_crack.F", {"points": 800}, {"points": 400}, 0, 1e-4),
    "ring": Peer("ring_crack.Y", hp(8, 8), hp(6, 6), 1e-4),
    "tube": Peer("tube.K", hp(4, 3), hp(3, 3), 3e-3),
    "ibeam": Peer("ibeam.row", hp(4, 3, pieces=3, profiles=2), hp(3, 3, pieces=3, profiles=2), 5e-3, 1e-2),
    "surface-cracks": FRONTS,
    "raju-newman": FRONTS,
}


def agrees(table, case, coarse=False):
    """Remake one case of a table, print it, and say whether it agrees with its stored `values`."""
    peer, given = PEERS[table], {key: value for key, value in case.items() if key != "values"}
    script, function = peer.function.split(".")
    found = getattr(import_module(script), function)(**given, **(peer.coarse if coarse else peer.fine))
    pairs = list(zip(found, case["values"], strict=True))
    good = all(abs(new - old) <= max(peer.relative * abs(old), peer.absolute) for new, old in pairs)
    where = ", ".join(f"{key} = {value}" for key, value in given.items())
    values = ", ".join(f"{new:.6g} ({100 * (new / old - 1):+.3f} %)" for new, old in pairs)
    print(f"{table}, {where}: {values}{'' if good else '  DIFFERS'}", flush=True)
    return good


def main(words=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"only these: {', '.join(PEERS)}")
    parser.add_argument("--coarse", action="store_true", help="the coarser setting")
    args, stored = parser.parse_args(words), tomllib.loads(STORED.read_text(encoding="utf-8"))
    if unknown := set(args.tables) - set(stored):
        parser.error(f"no table '{min(unknown)}'; choose from {', '.join(stored)}")
    verdicts = [agrees(table, case, args.coarse) for table in args.tables or stored for case in stored[table]]
    print(f"{sum(verdicts)} of {len(verdicts)} cases agree")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
