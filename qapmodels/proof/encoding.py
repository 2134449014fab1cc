"""The bytes of a proof, as `checker.unpack` and `checker.Proof` read them."""

import zlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from qapmodels.proof.checker import WITH_CUTS, Step


def frame(*arrays: ArrayLike) -> bytes:
    """Return integer arrays as one compressed frame, with its length."""
    # The planes hold noise or long runs, so a search for repeats would only cost time.
    deflater = zlib.compressobj(1, strategy=zlib.Z_RLE)
    parts = []
    for array in arrays:
        values = np.asarray(array, dtype=np.int64).ravel()
        folded = ((values << 1) ^ (values >> 63)).view(np.uint64).astype("<u8", copy=False)
        width = max((int(folded.max(initial=0)).bit_length() + 7) // 8, 1)
        parts.append(deflater.compress(len(values).to_bytes(4, "little") + bytes([width])))
        planes = folded.view(np.uint8).reshape(-1, 8).T[:width]
        parts += (deflater.compress(plane.tobytes()) for plane in planes)
    data = b"".join([*parts, deflater.flush()])
    return len(data).to_bytes(4, "little") + data


def steps_frame(steps: Iterable[Step]) -> bytes:
    """Return steps as a frame: its wide numbers, its indices, and its witnesses."""
    streams: tuple[list[ArrayLike], ...] = [[]], [[]], [[]]
    for step in steps:
        counts = len(step.symmetries), step.unit, step.square_unit, step.factor.shape[1]
        streams[0].extend([(step.rule, step.line, *counts), step.u])
        streams[1].extend([step.at, step.mask, step.symmetries, step.ranks])
        streams[2].extend([step.duals, step.factor])
        if step.rule == WITH_CUTS:
            streams[0].extend([(step.turned, len(step.regions), len(step.cuts)), step.multipliers])
            streams[1].extend([step.regions, step.cuts])
    flat = ([np.asarray(part, dtype=np.int64).ravel() for part in parts] for parts in streams)
    return frame(*map(np.concatenate, flat))


def ending(claim: int, assignment: ArrayLike, start: int, checksum: int) -> bytes:
    """Return the end of a file whose first ``start`` bytes have this checksum."""
    data = frame([claim], assignment) + start.to_bytes(8, "little")
    return data + zlib.crc32(data, checksum).to_bytes(4, "little")
