"""The figures of Tables 1 and 2 in the paper."""

from dataclasses import dataclass
from typing import NamedTuple


class Cell(NamedTuple):
    iterations: int
    newton_steps: int
    seconds: float
    objective: float
    nonzeros: int


@dataclass(frozen=True)
class Row:
    data: str
    ratio: float
    loss: str
    shape: tuple[int, int]
    hpgsrn: Cell
    zerofpr: Cell
    pgls: Cell

    def __str__(self) -> str:
        return f"{self.data} {self.ratio:.0e}".replace("e-0", "e-")


# space_ga9's 5005 is printed as 5505.
_DATA = {
    "space_ga9": ("least-squares", (3107, 5005)),
    "housing7": ("least-squares", (506, 77520)),
    "E2006.test": ("least-squares", (3308, 72812)),
    "E2006.train": ("least-squares", (16087, 150348)),
    "log1p.E2006.test": ("least-squares", (3308, 1771946)),
    "log1p.E2006.train": ("least-squares", (16087, 4265669)),
    "colon-cancer": ("logistic", (62, 2000)),
    "rcv1": ("logistic", (20242, 47236)),
    "news20": ("logistic", (19996, 1355191)),
}

# The cells of HpgSRN, ZeroFPR and PGls. Times and objectives from 100 up have three digits.
# fmt: off
_CELLS: dict[tuple[str, float], list[tuple[int, int, float, float, int]]] = {
    ("space_ga9", 1e-3): [
        (17, 5, 0.45, 36.47, 7), (43, 0, 0.98, 37.24, 7), (180, 0, 0.93, 37.15, 6),
    ],
    ("space_ga9", 1e-4): [
        (230, 64, 2.26, 20.93, 15), (476, 0, 9.03, 20.31, 19), (3058, 0, 16.48, 21.57, 15),
    ],
    ("housing7", 1e-3): [
        (639, 157, 14.45, 2250, 27), (4164, 0, 213, 2570, 49), (25133, 0, 408, 2560, 57),
    ],
    ("housing7", 1e-4): [
        (1765, 485, 49.26, 889, 82), (18807, 0, 981, 927, 123), (50000, 0, 859, 917, 135),
    ],
    ("E2006.test", 1e-4): [
        (3, 0, 0.03, 245, 1), (3, 0, 0.25, 245, 1), (3, 0, 0.03, 245, 1),
    ],
    ("E2006.test", 1e-5): [
        (3, 0, 0.05, 240, 1), (4, 0, 0.25, 240, 1), (4, 0, 0.04, 240, 1),
    ],
    ("E2006.train", 1e-4): [
        (3, 0, 0.09, 1220, 1), (3, 0, 1.06, 1220, 1), (3, 0, 0.09, 1220, 1),
    ],
    ("E2006.train", 1e-5): [
        (4, 0, 0.11, 1200, 1), (4, 0, 1.05, 1200, 1), (4, 0, 0.11, 1200, 1),
    ],
    ("log1p.E2006.test", 1e-4): [
        (372, 88, 33.54, 235, 5), (827, 0, 287, 243, 4), (1416, 0, 116, 237, 6),
    ],
    ("log1p.E2006.test", 1e-5): [
        (755, 166, 101, 154, 385), (6708, 0, 2280, 153, 460), (22305, 0, 2300, 149, 389),
    ],
    ("log1p.E2006.train", 1e-4): [
        (286, 58, 77.95, 1160, 7), (855, 0, 857, 1160, 5), (1621, 0, 385, 1160, 4),
    ],
    ("log1p.E2006.train", 1e-5): [
        (944, 195, 314, 1020, 141), (5610, 0, 5260, 1020, 184), (33112, 0, 8830, 1010, 155),
    ],
    ("colon-cancer", 1e-2): [
        (48, 6, 0.04, 7.97, 10), (730, 0, 0.74, 10.58, 9), (94, 0, 0.06, 7.77, 9),
    ],
    ("colon-cancer", 1e-3): [
        (94, 9, 0.07, 1.03, 11), (1853, 0, 2.07, 1.07, 12), (175, 0, 0.11, 1.07, 12),
    ],
    ("rcv1", 1e-2): [
        (65, 10, 1.00, 4230, 165), (448, 0, 6.35, 4350, 167), (1193, 0, 11.24, 4240, 164),
    ],
    ("rcv1", 1e-3): [
        (365, 96, 7.78, 1280, 704), (2081, 0, 29.27, 1530, 741), (5536, 0, 88.65, 1270, 717),
    ],
    ("news20", 1e-2): [
        (44, 6, 2.65, 9730, 51), (170, 0, 36.61, 10400, 42), (981, 0, 53.14, 9530, 50),
    ],
    ("news20", 1e-3): [
        (410, 99, 41.45, 4310, 385), (1528, 0, 344, 4710, 371), (18538, 0, 1430, 4250, 401),
    ],
}
# fmt: on

ROWS = [
    Row(data, ratio, *_DATA[data], *(Cell(*cell) for cell in cells))
    for (data, ratio), cells in _CELLS.items()
]
