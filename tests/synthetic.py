"""Synthetic TOML records. Their numbers are made up, and simple enough to work out by hand."""

SOURCE = """
[source]
key = "lab"
citation = "Synthetic data for tests (2026)."
"""
OIL = """
[[substance]]
name = "test oil"
molar_mass = 200
"""


def form(formula, key="own", parameters='["A"]', more=""):
    return (
        f'[[form]]\nkey = "{key}"\nformula = """{formula}"""\nparameters = {parameters}\n{more}\n'
    )


def parameter_set(key="oil", form="polynomial", parameters="a0 = 2, a1 = 0", more="", **fields):
    fields = {"substance": "test oil", "property": "viscosity", "unit": "mPa s"} | fields
    fields = {"key": key, "locator": key, "form": form} | fields
    T = fields.pop("T", "[300, 400]")
    lines = "".join(f'{name} = "{value}"\n' for name, value in fields.items())
    return f"[[parameter_set]]\n{lines}T = {T}\nparameters = {{ {parameters} }}\n{more}\n"


def dataset(rows, columns='T = "K", value = "mPa s"', more="", substance="test oil"):
    return (
        f'[[dataset]]\nsubstance = "{substance}"\nproperty = "viscosity"\nkind = "synthetic"\n'
        f"columns = {{ {columns} }}\nrows = {rows}\n{more}\n"
    )


def oil(*records):
    return "\n".join([SOURCE, OIL, *records])
