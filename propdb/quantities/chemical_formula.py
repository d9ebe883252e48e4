"""Chemical formulas: which atoms, how many, and what they weigh."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

_PERIODS = """
    H He
    Li Be B C N O F Ne
    Na Mg Al Si P S Cl Ar
    K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
    Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
    Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
    Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr
"""
ELEMENTS = frozenset(_PERIODS.split())
_DEUTERIUM_MASS = 2.014102
_MAX_LENGTH = 200
_TOKEN = re.compile(r"([A-Z][a-z]?|[)\]])([1-9][0-9]{0,3})?|([(\[])")
_CLOSING = {"(": ")", "[": "]"}


def count_atoms(formula: str) -> dict[str, int] | None:
    """The atoms of 'Ca(NO3)2' or 'CaCl2·6H2O', or None if the text is no formula."""
    plain = unicodedata.normalize("NFKC", formula).strip()
    if len(plain) > _MAX_LENGTH:
        return None
    first, *adducts = re.split("[·*]", plain)
    total = _count_group(first)
    for adduct in adducts:
        group = adduct.lstrip("0123456789")
        multiple = int(adduct.removesuffix(group) or 1)
        atoms = _count_group(group)
        if total is None or atoms is None or multiple == 0:
            return None
        total.update({symbol: count * multiple for symbol, count in atoms.items()})
    return dict(total) if total else None


def _count_group(text: str) -> Counter[str] | None:
    open_groups: list[tuple[str, Counter[str]]] = [("", Counter())]
    position = 0
    while position < len(text):
        if not (token := _TOKEN.match(text, position)):
            return None
        position = token.end()
        symbol, count = token[1], int(token[2] or 1)
        if token[3]:
            open_groups.append((_CLOSING[token[3]], Counter()))
        elif symbol in ELEMENTS or symbol == "D":
            open_groups[-1][1][symbol] += count
        elif symbol == open_groups[-1][0] and open_groups[-1][1]:
            inner = open_groups.pop()[1]
            open_groups[-1][1].update({atom: n * count for atom, n in inner.items()})
        else:
            return None
    return (open_groups[0][1] or None) if len(open_groups) == 1 else None


def recasings(text: str) -> list[str]:
    """Every formula that the text could be if its case were lost: 'co' is Co or CO."""

    def spell(rest: str) -> Iterator[str]:
        if not rest[:1].isalpha():
            yield from (rest[0] + tail for tail in spell(rest[1:])) if rest else [""]
            return
        for size in (2, 1)[len(rest) < 2 :]:
            if (symbol := rest[:size].capitalize()) in ELEMENTS:
                yield from (symbol + tail for tail in spell(rest[size:]))

    return [f for f in spell(text) if count_atoms(f)] if len(text) <= 16 else []


def hill_formula(formula: str) -> str | None:
    """The one spelling that all spellings of a formula share."""
    if not (atoms := count_atoms(formula)):
        return None
    first = [symbol for symbol in ("C", "H") if symbol in atoms] if "C" in atoms else []
    symbols = first + sorted(atoms.keys() - set(first))
    return "".join(symbol + (str(atoms[symbol]) if atoms[symbol] > 1 else "") for symbol in symbols)


def may_have_isomers(formula: str) -> bool:
    """Whether the formula is organic, and so cannot identify a substance by itself."""
    atoms = count_atoms(formula) or {}
    return atoms.get("C", 0) > 1 or ("C" in atoms and ("H" in atoms or "D" in atoms))


def molar_mass(atoms: dict[str, int]) -> float:
    """In g/mol."""
    from chemicals.elements import periodic_table

    masses = {s: _DEUTERIUM_MASS if s == "D" else periodic_table[s].MW for s in atoms}
    return round(float(sum(masses[symbol] * count for symbol, count in atoms.items())), 6)


def is_cas_number(text: str) -> bool:
    """Whether the text has the shape of a CAS number and the right check digit."""
    if not re.fullmatch(r"[0-9]{2,7}-[0-9]{2}-[0-9]", text):
        return False
    *digits, check = (int(digit) for digit in text.replace("-", ""))
    return sum(place * digit for place, digit in enumerate(reversed(digits), 1)) % 10 == check
