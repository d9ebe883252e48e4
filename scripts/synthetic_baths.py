"""Synthetic points on the design of Hertzberg's Table II: eq. (11) with 0.58 % noise.

    python scripts/synthetic_baths.py FILE.csv [SEED]

The paper's own 183 points were not published with it.
"""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

# x, y, the number of points, and their lowest and highest temperature in °C
TABLE_II = """
    0 0 6 1000 1100;  5 0 6 1000 1100;  10 0 7 950 1100;   15 0 7 950 1100;  20 0 6 1000 1100;
    25 0 5 1015 1114; 30 0 8 997 1059;  35 0 8 951 1041;   5 4 7 982 1100;   10 4 9 941 1099;
    15 4 13 920 1100; 20 4 9 970 1101;  25 4 7 990 1102;   30 4 6 981 1084;  35 4 7 919 1040;
    10 8 8 940 1080;  15 8 9 936 1101;  20 8 7 959 1081;   25 8 7 980 1101;  30 8 7 970 1082;
    35 8 9 900 1041;  20 12 9 958 1100; 25 12 8 970 1101;  30 12 8 998 1094
"""
# Each value with its standard deviation
TABLE_I = {
    "alpha_x": (1.934e-3, 2.1e-5),
    "beta_x": (10.99, 0.25),
    "alpha_y": (1.502e-2, 3.2e-4),
    "beta_y": (47.22, 5.6),
    "alpha_z": (1.188, 0.16),
    "beta_z": (5300, 3300),
    "b_y": (8.515e-4, 1.8e-5),
    "b_x": (2.657e-3, 2.0e-4),
    "c_y": (0.6111, 0.039),
    "c_x0": (4.051e-2, 4.6e-4),
    "c_x2": (1948, 316),
    "d_y0": (37.89, 0.052),
    "d_y2": (619.3, 24),
    "d_x0": (30.12, 1.1),
    "d_x2": (-508.9, 132),
    "e_2": (2.253e-2, 5.2e-3),
}


def equation_11(T: Any, x: Any, y: Any, p: Mapping[str, float]) -> Any:
    """In plain NumPy, apart from propdb; in mPa s."""
    t = 1 / T - 1 / 1273.15
    d_y = p["d_y0"] * np.exp(p["d_y2"] * t) - x
    d_x = p["d_x0"] * np.exp(p["d_x2"] * t) - y
    c_x = p["c_x0"] * np.exp(p["c_x2"] * t)
    weights = {
        "x": x * d_y * np.exp(-p["b_y"] * d_y**2 - p["c_y"] * y / (x + 1)),
        "y": y * d_x * np.exp(-p["b_x"] * d_x**2 - c_x * x),
        "z": x / (x**2 + 100) * np.exp(-0.05 * (25 - x) ** 2 - p["e_2"] * y**2),
    }
    terms = sum(w * (p[f"alpha_{n}"] + p[f"beta_{n}"] * t) for n, w in weights.items())
    return np.exp((1 - x / 100) * (0.37758 + 3184 * t) + terms)


def synthetic_baths(seed: int = 1) -> pd.DataFrame:
    design = [map(int, row.split()) for row in TABLE_II.split(";")]
    x, y, T = np.array(
        [(x, y, t + 273.15) for x, y, n, low, high in design for t in np.linspace(low, high, n)]
    ).T
    viscosity = equation_11(T, x, y, {name: value for name, (value, _) in TABLE_I.items()})
    viscosity *= np.random.default_rng(seed).normal(1, 0.0058, len(T))
    shares = {"mol ratio AlF3/NaF": x / (100 - x), "wt% Al2O3": y}
    columns = {"T/K": T.round(3), "viscosity/mPa s": viscosity.round(5)}
    return pd.DataFrame({"substance": "NaF-AlF3-Al2O3", **shares, **columns})


if __name__ == "__main__":
    synthetic_baths(*map(int, sys.argv[2:])).to_csv(sys.argv[1], index=False)
