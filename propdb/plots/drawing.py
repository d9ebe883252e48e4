"""From what is asked for to the picture of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from matplotlib.figure import Figure

from propdb.errors import InputError, NotFoundError, one_of
from propdb.plots.mixtures import Shares, contour_map, isotherms
from propdb.plots.scene import Scene
from propdb.plots.temperature import against_temperature
from propdb.quantities.properties import customary_unit, in_words
from propdb.quantities.ranges import in_one_unit, parse_range_of
from propdb.quantities.units import ATMOSPHERE, parse_unit, si_unit, to_si
from propdb.query import wording
from propdb.query.asking import span
from propdb.query.catalogue import Catalogue
from propdb.query.choice import candidates_for, named_set
from propdb.query.correlation import LOW_PRESSURE, Correlation
from propdb.query.phase import usual_phase
from propdb.query.plan import plan
from propdb.query.points import FoundPoint, find_points
from propdb.query.request import given_bases, make_request

VIEWS = ("curve", "arrhenius", "deviation", "isotherms", "map")
_MOST_CURVES = 7


def draw(
    catalogue: Catalogue,
    substance: str,
    prop: str,
    *,
    view: str | None = None,
    T: Any = None,
    P: Any = None,
    unit: str | None = None,
    phase: str | None = None,
    parameter_set: str | None = None,
    source: str | None = None,
    mixing: str | None = None,
    **bases: Any,
) -> Figure:
    shares = given_bases(**bases)
    varying = any(isinstance(v, tuple | list) for given in shares.values() for v in given.values())
    fixed = {} if varying or view in VIEWS[3:] else shares
    request = make_request(
        catalogue,
        substance,
        prop,
        fixed,
        may_vary=True,
        phase=phase,
        parameter_set=parameter_set,
        source=source,
        mixing=mixing,
    )
    request = replace(request, phase=usual_phase(catalogue, request))
    assert request.phase is not None
    candidates = [c for c in candidates_for(catalogue, request, request.phase) if not c.defect]
    candidates = sorted(
        (c for c in candidates if source in (None, c.source.key)), key=lambda c: c.rank
    )
    if only := named_set(catalogue, request, request.phase):
        candidates = [only]
    elif len(request.components()) > 1 and (mixing or (request.phase == "gas" and not candidates)):
        candidates = [plan(catalogue, request, request.phase, None, None)[0].candidate]
    curves = [(candidate.title, candidate.correlation) for candidate in candidates[:_MOST_CURVES]]
    pressure = ATMOSPHERE if P is None else to_si(P, "pressure")
    points = find_points(catalogue, request)
    if view != "deviation" or not (curves and curves[0][1].uses_pressure):
        points = [found for found in points if _at_pressure(found, pressure)]
    if not (curves or points):
        raise NotFoundError(f"nothing is stored for {request.subject(request.phase)}.")
    mixed = request.composition and len(request.blend.named) > 1
    scene = Scene(
        title=wording.per_cents(request.composition or {}) if mixed else request.blend.label,
        property=request.property,
        unit=parse_unit(unit, request.property)
        if unit
        else customary_unit(request.property, request.phase),
        blend=request.blend,
        composition=request.composition,
        P=pressure,
        curves=curves,
        points=points,
        source_label=lambda key: catalogue.source(key).label,
    )
    return _picture(scene, view, T, {} if fixed else shares)


def draw_fit(
    catalogue: Catalogue,
    curves: Sequence[tuple[Correlation, Sequence[FoundPoint]]],
    prop: str | None,
    *,
    view: str | None = None,
    T: Any = None,
    **bases: Any,
) -> Figure:
    if not curves:
        raise InputError("only a fit to stored points can be drawn.")
    by_property = {curve.parameter_set.property: (curve, points) for curve, points in curves}
    curve, points = by_property[one_of("property", prop, by_property)] if prop else curves[0]
    blend, composition = catalogue.names.blend(curve.components), curve.composition
    scene = Scene(
        title=wording.per_cents(composition)
        if composition and len(composition) > 1
        else blend.label,
        property=curve.parameter_set.property,
        unit=curve.unit,
        blend=blend,
        composition=composition,
        P=min(found.point.P or ATMOSPHERE for found in points),
        curves=[(f"{curve.form.key} fit", curve)],
        points=points,
        source_label=lambda key: catalogue.source(key).label,
    )
    return _picture(
        scene, view or ("curve" if composition else "deviation"), T, given_bases(**bases)
    )


def _picture(scene: Scene, view: str | None, T: Any, shares: Shares) -> Figure:
    axes = sum(isinstance(value, tuple) for given in shares.values() for value in given.values())
    if view is None:
        drawable = scene.curves and not scene.composition and (shares or len(scene.blend.named) < 4)
        view = "curve" if not drawable else "map" if axes == 2 else "isotherms"
    degrees = in_one_unit(T, "temperature")[1] if isinstance(T, str) else si_unit("temperature")
    if one_of("view", view, VIEWS) in VIEWS[:3]:
        if shares:
            raise InputError(f"the view {view} takes one composition, not a range of them.")
        ends = span(T, "temperature")
        return against_temperature(
            scene, view, ends if ends and ends[0] < ends[1] else None, degrees
        )
    if scene.composition or not scene.curves or len(scene.blend.named) < 2 + (view == "map"):
        raise NotFoundError(
            f"the view {view} needs a mixture, and a correlation of its {in_words(scene.property)} "
            "that takes the composition as a variable."
        )
    temperatures = _temperatures(scene, T)
    if view == "isotherms":
        return isotherms(scene, temperatures, degrees, shares)
    if len(temperatures) > 1:
        raise InputError("a map is for one temperature.")
    return contour_map(scene, temperatures[0], degrees, shares)


def _temperatures(scene: Scene, T: Any) -> list[float]:
    if T is None:
        return [float(round(sum(scene.curves[0][1].parameter_set.domain.T or (600,)) / 20) * 10)]
    if isinstance(T, str):
        found = parse_range_of(T, "temperature")[0]
    else:
        found = [to_si(one, "temperature") for one in (T if isinstance(T, list | tuple) else [T])]
    if not 0 < len(found) <= 20:
        raise InputError("a picture takes 1 to 20 temperatures.")
    return found


def _at_pressure(found: FoundPoint, P: float) -> bool:
    own = found.point.P or ATMOSPHERE
    return max(own, P) <= LOW_PRESSURE[1] or abs(own / P - 1) < 0.03
