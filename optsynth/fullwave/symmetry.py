"""The mirror images and the half turn that leave a board as it is, and so spare solver runs."""

from typing import NamedTuple

import numpy as np
import shapely

from optsynth.fullwave.geometry import TOUCHING, Board, Port


class Symmetry(NamedTuple):
    """Port i (parts after the real ports) lands on port `image[i]`, with its voltage times `polarity[i]`."""

    flip: tuple[int, int]  # the factors on x and y
    image: np.ndarray
    polarity: np.ndarray


def find_symmetries(board: Board) -> list[Symmetry]:
    """All of them, the identity first."""
    flips = ((1, 1), (-1, 1), (1, -1), (-1, -1))
    return [symmetry for flip in flips if (symmetry := _try_flip(board, flip)) is not None]


def magnetic_wall(symmetries: list[Symmetry]) -> int | None:
    """The axis whose lower half can be left out, because every port lies on the mirror and drives it evenly."""
    for flip, image, polarity in symmetries:
        if sum(flip) == 0 and (image == np.arange(len(image))).all() and (polarity == 1).all():
            return flip.index(-1)
    return None


def driven_ports(symmetries: list[Symmetry]) -> list[int]:
    """One port of each set of images."""
    return sorted(set(np.min([symmetry.image for symmetry in symmetries], axis=0).tolist()))


def fill_columns(columns: dict[int, np.ndarray], symmetries: list[Symmetry]) -> np.ndarray:
    """The (frequency, port, driven port) matrix from the (frequency, port) responses to `driven_ports`."""
    first = next(iter(columns.values()))
    matrix = np.zeros((*first.shape, first.shape[1]), complex)
    for _, image, polarity in reversed(symmetries):
        for driven, column in columns.items():
            matrix[:, image, image[driven]] = column * polarity * polarity[driven]
    return matrix


def symmetrise(s: np.ndarray, symmetries: list[Symmetry]) -> np.ndarray:
    """The mean of S over its images. It removes the imbalance that a mesh without the board's symmetry leaves."""
    return np.mean(
        [s[:, image[:, None], image] * np.outer(sign, sign) for _, image, sign in symmetries], axis=0
    )


def _try_flip(board: Board, flip: tuple[int, int]) -> Symmetry | None:
    middle = np.reshape(board.metal.bounds, (2, 2)).mean(axis=0)

    def move(points: np.ndarray | tuple[float, float]) -> np.ndarray:
        return middle + (np.asarray(points) - middle) * flip

    def lands_on(port: Port, other: Port) -> bool:
        facing = port.length > 0 or port.sign * flip[port.axis] == other.sign
        moved = [*move(port.centre), port.width, port.length]
        return facing and port.axis == other.axis and _same(moved, [*other.centre, other.width, other.length])

    if not board.metal.buffer(TOUCHING, join_style="mitre").covers(shapely.transform(board.metal, move)):
        return None
    for via in board.vias:
        if not any(_same([*move(via.centre), via.radius], [*v.centre, v.radius]) for v in board.vias):
            return None
    for feet in board.wires:
        moved = np.sort(move(np.array(feet)), axis=0).ravel().tolist()
        if not any(_same(moved, np.sort(other, axis=0).ravel().tolist()) for other in board.wires):
            return None
    ports = board.ports + board.parts
    image = [next((j for j, other in enumerate(ports) if lands_on(port, other)), -1) for port in ports]
    if sorted(image) != list(range(len(ports))):
        return None
    polarity = [port.sign * flip[port.axis] * ports[j].sign for port, j in zip(ports, image, strict=True)]
    return Symmetry(flip, np.array(image), np.array(polarity))


def _same(first: list[float], second: list[float]) -> bool:
    return bool(np.abs(np.subtract(first, second)).max() < TOUCHING)
