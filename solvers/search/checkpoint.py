"""A search's state as a file: plain JSON, with a format version and a checksum."""

import hashlib
import json
import math
from base64 import b64decode, b64encode
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import check_writable, write_text
from qapmodels.basics.notices import notices
from qapmodels.problem import Problem
from qapmodels.problem.fingerprint import fingerprint
from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.bounds.dnn.warm_start import WarmStart
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.proving.journal import Mark
from qapmodels.solvers.search.nodes import Node

FORMAT, VERSION = "qapmodels checkpoint", 1


@dataclass(frozen=True, eq=False)
class Snapshot:
    """All that a search needs to go on: every assignment better than this one is below a node."""

    open: Sequence[Node]
    assignment: Indices | None
    nodes: int
    proof: Mark | None = None
    unverified_bound: str | None = None


class Checkpoint:
    """One problem's checkpoint file."""

    def __init__(self, path: Path, problem: Problem, interval: float) -> None:
        if not interval >= 0:
            raise InputError(f"the time between checkpoints must be 0 or more, not {interval}")
        check_writable(path)
        self.interval = interval
        self._path, self._problem, self._fingerprint = path, problem, fingerprint(problem)

    def load(self) -> Snapshot | None:
        """Return the saved state, if there is a file. One that cannot be trusted is refused."""
        if not self._path.exists():
            return None
        with naming(self._path):
            state = _verified_state(self._path.read_bytes())
            if state.get("fingerprint") != self._fingerprint:
                raise InputError("this checkpoint is of another problem")
            try:
                snapshot = self._snapshot(state)
            except (KeyError, TypeError, ValueError, OverflowError, IndexError, EOFError):
                raise InputError(
                    "this checkpoint is damaged: it does not fit the problem"
                ) from None
        notices.info("%s: resuming with %d open nodes", self._path, len(snapshot.open))
        return snapshot

    def save(self, snapshot: Snapshot) -> None:
        """Replace the file in one step. A failure leaves the last one, and the search goes on."""
        state = {
            "fingerprint": self._fingerprint,
            "nodes": snapshot.nodes,
            "assignment": None if snapshot.assignment is None else snapshot.assignment.tolist(),
            "root_bound": min(
                (n.root_bound for n in snapshot.open if n.root_bound < math.inf), default=None
            ),
            "open": [[node.placed, node.bound, node.share] for node in snapshot.open],
        }
        optional = {
            "proof": snapshot.proof,
            "unverified_bound": snapshot.unverified_bound,
            "warm": _warm_starts(snapshot.open),
        }
        state |= {key: value for key, value in optional.items() if value}
        document = {"format": FORMAT, "version": VERSION, "checksum": _checksum(state), **state}
        try:
            write_text(self._path, json.dumps(document, separators=(",", ":")) + "\n")
        except InputError as error:
            notices.warning("the checkpoint was not saved: %s", error)

    def _snapshot(self, state: dict[str, Any]) -> Snapshot:
        root, size = self._problem.root, self._problem.square.size
        facilities, locations = set(root.facilities.tolist()), set(root.locations.tolist())
        nodes, root_bound = (
            [],
            math.inf if state["root_bound"] is None else float(state["root_bound"]),
        )
        warm = {
            json.dumps(parent): WarmStart(WarmStart(b64decode(text)).iterate())
            for parent, text in state.get("warm", ())
        }
        for pairs, bound, share in state["open"]:
            placed = tuple((int(i), int(p)) for i, p in pairs)
            used = {i for i, _ in placed} & facilities, {p for _, p in placed} & locations
            fits = len(used[0]) == len(used[1]) == len(placed) < root.size and math.isfinite(bound)
            if not (fits and all(self._problem.square.allowed[pair] for pair in placed)):
                raise ValueError
            start = warm.get(json.dumps(placed[:-1])) if placed else None
            nodes.append(Node(placed, float(bound), None, float(share), root_bound, None, start))

        assignment = None
        if state["assignment"] is not None:
            if sorted(state["assignment"]) != list(range(size)):
                raise ValueError
            assignment = np.array(state["assignment"])
            if not self._problem.square.admits(assignment):
                raise ValueError
        mark = Mark(*map(int, state["proof"])) if "proof" in state else None
        return Snapshot(nodes, assignment, int(state["nodes"]), mark, state.get("unverified_bound"))


def _warm_starts(nodes: Sequence[Node]) -> list[tuple[tuple[Placement, ...], str]]:
    """Return the iterates of as many parents as fit, those with the most open children first."""
    parents = Counter(
        (node.placed[:-1], node.warm) for node in nodes if node.warm and node.work_budget <= 0
    )
    starts, room = [], parameters().search.checkpoint_warm_bytes
    for (placed, start), _ in parents.most_common():
        text = b64encode(start.packed()).decode()
        if (room := room - len(text)) < 0:
            break
        starts.append((placed, text))
    return starts


def _verified_state(data: bytes) -> dict[str, Any]:
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise InputError("this is not a checkpoint, or it is damaged")
    version = document.pop("version", None)
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"this checkpoint has the newer format {version}: upgrade qapmodels to read it"
        )
    if version != VERSION or document.pop("checksum", None) != _checksum(document):
        raise InputError("this checkpoint is damaged: its checksum does not match")
    return document


def _checksum(state: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()
