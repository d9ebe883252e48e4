"""Critical constants of [N222n][Tf2N] by the modified Lydersen-Joback-Reid method.

The method is Valderrama and Robles's. The group values were not checked against their paper; they
reproduce Table 1 of the paper on [N222n][Tf2N].
"""

import math

# Contributions to Tb, Tc, Pc and Vc
GROUPS = {
    "-CH3": (23.58, 0.0275, 0.3031, 66.81),
    "-CH2-": (22.88, 0.0159, 0.2165, 57.11),
    ">C<": (18.18, -0.0206, 0.0539, 21.78),
    "-F": (-0.03, 0.0228, 0.2912, 31.47),
    ">N-": (11.74, -0.0028, 0.0304, 26.70),
    "-SO2-": (147.24, -0.0563, -0.0606, 112.19),
}


def critical_constants(n: int, molar_mass: float) -> tuple[float, float, float, float]:
    """Tc in K, Pc in bar, Vc in cm3/mol, and the acentric factor."""
    counts = {"-CH3": 4, "-CH2-": n + 2, ">C<": 2, "-F": 6, ">N-": 2, "-SO2-": 2}
    boiling, s, pressure, volume = (
        sum(count * GROUPS[group][i] for group, count in counts.items()) for i in range(4)
    )
    Tb = 198.2 + boiling
    Tc = Tb / (0.5703 + 1.0121 * s - s**2)
    Pc = molar_mass / (0.2573 + pressure) ** 2
    g = math.log10(Pc / 1.01325)
    omega = g * (Tc - 43) / (Tc - Tb) * ((Tb - 43) / (0.7 * Tc - 43) - 1) + g - 1
    return Tc, Pc, 6.75 + volume, omega
