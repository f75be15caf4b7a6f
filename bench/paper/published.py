"""The figures in Hegde, Keinert and Weber's paper, and the trees that they were measured on."""

from typing import NamedTuple


class Figures(NamedTuple):
    omega: float  # The best.
    radius: float  # There.
    error: float  # After 10 rounds there, from an error of 1.


# Each node's parent, by the size of the system. Node i holds row i.
TREES: dict[int, list[int | None]] = {3: [None, 0, 0], 8: [None, 0, 0, 1, 1, 2, 2, 2]}

# Tables 1 and 2, by size and kind of matrix. Example 2 is the normal matrix of size 8.
TABLES = {
    (3, "orthogonal"): {
        "standard": Figures(1.00030, 0.00294, 0),
        "distributed": Figures(1.33833, 0.33753, 1.5974e-5),
    },
    (3, "normal"): {
        "standard": Figures(1.07213, 0.20188, 1.2793e-6),
        "distributed": Figures(1.82299, 0.29611, 7.2461e-6),
    },
    (3, "uniform"): {
        "standard": Figures(1.18634, 0.37073, 9.0922e-4),
        "distributed": Figures(1.92714, 0.82562, 1.49608e-1),
    },
    (8, "orthogonal"): {
        "standard": Figures(1.01585, 0.04931, 1.53e-13),
        "distributed": Figures(1.76733, 0.73919, 2.6757e-2),
    },
    (8, "normal"): {
        "standard": Figures(1.73543, 0.93147, 8.5663e-1),
        "distributed": Figures(3.78883, 0.99087, 9.0960e-1),
    },
    (8, "uniform"): {
        "standard": Figures(1.88188, 0.92070, 7.1463e-1),
        "distributed": Figures(3.73491, 0.99890, 7.7508e-1),
    },
}
