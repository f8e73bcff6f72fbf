"""A case and its fronts, put as a mesher wants them.

A coupon is one section drawn out along the load, whose mapped grid is as a rule the cheapest. Any
other case is meshed in plan, with an inlay of that section around each part-through crack.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

import meshing
from fracture.case import Case
from fracture.case.elasticity import PatchRow, patch_rows
from fracture.case.geometry import TAPER_END
from fracture.case.outline import outline
from fracture.case.panel import bores, is_coupon, symmetry
from fracture.case.parts import Stringer
from fracture.core.arrays import Floats
from fracture.crack.base import Shape
from fracture.crack.disbond import Zone, disbond_zones
from fracture.crack.fronts import Fronts
from fracture.crack.residual import ResidualStress
from meshing import BOTTOM, TOP, BondedPart, Curve, Density, Layer, Mesh


def plies_on(case: Case, density: Density) -> tuple[PatchRow, ...]:
    """The rows of cells through the patch. Five can match a lay-up's stiffness in bending."""
    if case.patch is None:
        return ()
    rows = density.patch_rows
    return patch_rows(case, rows, rows + 3, density.patch_grading)


def mesh_of(
    case: Case, fronts: Fronts, coefficients: Floats, density: Density, like: Mesh | None
) -> Mesh:
    if _is_drawn_out(case, fronts):
        (shape,) = fronts.tips
        front = meshing.Front(partial(shape.curve, coefficients), shape.through)
        return meshing.cracked_plate(
            _coupon(case, shape, coefficients, density), front, density, like
        )
    return meshing.cracked_panel(_panel(case, fronts, coefficients, density), density, like)


def _is_drawn_out(case: Case, fronts: Fronts) -> bool:
    """Round a bare hole, a flaw's inlay is as accurate with 0.4 of the unknowns.

    Under a patch it is less accurate, and with no hole it saves no time.
    """
    tip = fronts.tips[0]
    return is_coupon(case) and bool(case.patch or tip.through or not tip.site.hole_radius)


def heated_mesh(case: Case, fronts: Fronts, coefficients: Floats, density: Density) -> Mesh:
    """With no patch, and with cells that follow the edge of a local cure's disc."""
    assert case.patch is not None and case.load.local_cure is not None
    panel, radius = _panel(case, fronts, coefficients, density), case.load.local_cure.radius
    disc = Curve.ellipse(case.patch.offset, case.patch.offset_y, radius, radius)
    bare = replace(panel, parts=panel.parts[case.patch.sides :], seams=(disc,), touching=True)
    return meshing.cracked_panel(bare, density)


def support_gap(case: Case) -> float:
    """How far from a crack's plane an edge's support starts.

    A line of support is singular, so it must keep clear of a crack that starts or ends there.
    """
    return min(2 * case.plate.thickness, 0.1 * case.plate.length)


def _coupon(case: Case, shape: Shape, coefficients: Floats, density: Density) -> meshing.Body:
    """The modelled half or quarter of the plate and its patch."""
    site, patch, adhesive, overlay = shape.site, case.patch, case.adhesive, None
    if patch is not None and adhesive is not None:
        disbond, centre = adhesive.disbond, site.origin - site.hole_radius
        reach = disbond.half_width if disbond and disbond.shape == "strip" else None
        edge = disbond.half_height if disbond else 0.0
        if disbond and disbond.at == "end":
            centre, edge = patch.offset, patch.length / 2 - edge
        overlay = meshing.BondedPatch(
            x_min=max(patch.offset - patch.width / 2, site.x_min),
            x_max=patch.offset + patch.width / 2,
            half_length=patch.length / 2,
            thickness=case.patch_thickness,
            rows=tuple(row.top for row in plies_on(case, density)),
            adhesive_thickness=adhesive.thickness,
            sides=patch.sides,
            taper=patch.taper,
            end_fraction=TAPER_END,
            adhesive_cracked=adhesive.parts_with_crack,
            loose_half_height=edge,
            loose_edges=(centre - reach, centre + reach) if reach else (),
        )
    return meshing.Body(
        x_min=site.x_min,
        x_max=site.x_max,
        half_length=case.plate.length / 2,
        thickness=site.thickness,
        mirrored=site.mirrored,
        hole_radius=site.hole_radius,
        overlay=overlay,
        support_start=support_gap(case) if case.plate.support == "edges" else None,
        spots=tuple(
            (site.origin + at, size) for at, size in _spots(case, shape.length(coefficients))
        ),
    )


def _spots(case: Case, length: float) -> list[tuple[float, float]]:
    """Where along a crack a residual stress needs small cells, and how small."""
    return ResidualStress.of(case).spots(length) if case.plate.residual_stress else []


def _panel(case: Case, fronts: Fronts, coefficients: Floats, density: Density) -> meshing.Panel:
    plate, planes = case.plate, symmetry(case)
    x, y = plate.width / 2, plate.length / 2
    marks = [(0.0, y), (0.0, -y)]
    if plate.support == "edges":
        gaps = (-support_gap(case), support_gap(case))
        marks += [
            (at, crack.y + gap) for crack in case.all_cracks for gap in gaps for at in (-x, x)
        ]
    zones = disbond_zones(case, fronts.paths, fronts.lengths(coefficients))
    patches = _patches(case, zones, density)
    stringers = (_stringer(each, k, y, density) for k, each in enumerate(case.stringers))
    return meshing.Panel(
        half_width=x,
        half_length=y,
        thickness=plate.thickness,
        mirrors=tuple(axis for axis, plane in enumerate((planes.x, planes.y)) if plane),
        tips=_tips(fronts, coefficients),
        parts=(*patches, *stringers),
        bores=tuple(meshing.Bore(x=b.x, y=b.y, radius=b.radius) for b in bores(case)),
        marks=tuple(marks),
        spots=tuple(
            (float(path.at(at).real), float(path.at(at).imag), size)
            for path, length in zip(fronts.paths, fronts.lengths(coefficients), strict=True)
            for at, size in _spots(case, length)
            if all(tip.through for tip in fronts.tips)
        ),
        touching=case.analysis.contact,
        radius=plate.radius or math.inf,
    )


def _tips(fronts: Fronts, coefficients: Floats) -> tuple[meshing.Tip, ...]:
    """The first of a surface crack's two has the whole front, and the other its own half."""
    tips = [*fronts.whole.each(fronts.to_whole(coefficients))]
    tips += [*fronts.each(coefficients)][len(tips) :]
    return tuple(_tip(shape, own) for shape, own in tips)


def _tip(shape: Shape, coefficients: Floats) -> meshing.Tip:
    site = shape.site

    def points(s: Floats) -> Floats:
        return shape.curve(coefficients, s) - (site.origin, 0.0)

    return meshing.Tip(
        path=shape.meshed_path(coefficients),
        direction=site.direction,
        length=lambda s: points(s if shape.through else 0 * s)[:, 0],
        flaw=None if shape.through else points,
    )


def _patches(case: Case, zones: Sequence[Zone], density: Density) -> Iterator[BondedPart]:
    if case.patch is None or case.adhesive is None:
        return
    shape = outline(case.patch)
    for face in (TOP, BOTTOM)[: case.patch.sides]:
        edge = Curve(shape.points, shape.corners)
        adhesive = Layer(
            name="adhesive",
            outline=edge,
            thickness=case.adhesive.thickness,
            rows=_even(density.adhesive_rows),
            cracked=case.adhesive.parts_with_crack,
        )
        plies = Layer(
            name="patch",
            outline=edge,
            thickness=case.patch_thickness,
            rows=tuple(row.top for row in plies_on(case, density)),
            spans_holes=True,
            thinning=shape.thickness_share,
        )
        yield BondedPart(
            face=face,
            layers=(adhesive, plies),
            takes_load_at_edge=True,
            ridges=tuple(Curve(*ridge, closed=False) for ridge in shape.ridges),
            loose_edges=tuple(Curve(*zone.outline()) for zone in zones),
        )


def _stringer(stringer: Stringer, k: int, half_length: float, density: Density) -> BondedPart:
    def strip(width: float) -> Curve:
        x = stringer.x
        return Curve.rectangle(x - width / 2, x + width / 2, -half_length, half_length)

    flange, web, name = stringer.flange, stringer.web, f"stringer_{k}"
    edge, rows = strip(flange.width), np.array(_even(density.patch_rows))
    layers = [
        Layer(
            name=f"stringer_bond_{k}",
            outline=edge,
            thickness=stringer.bond.thickness,
            rows=_even(density.adhesive_rows),
            cracked=True,
        ),
        Layer(
            name=name,
            outline=edge,
            thickness=flange.thickness,
            rows=(*rows**1.25,),
            spans_holes=True,
        ),
    ]
    if web is not None:
        standing = strip(web.thickness)
        layers.append(
            Layer(
                name=name,
                outline=standing,
                thickness=web.height,
                rows=(*rows**2,),
                spans_holes=True,
            )
        )
    face = TOP if stringer.face == "top" else BOTTOM
    return BondedPart(face=face, layers=tuple(layers), takes_load_at_edge=False)


def _even(rows: int) -> tuple[float, ...]:
    return tuple((k + 1) / rows for k in range(rows))
