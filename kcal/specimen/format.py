"""The design file, key by key. docs/design-files.md describes it for users."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from kcal.specimen.expressions import Expression
from kcal.specimen.loads import LOAD_KINDS
from kcal.specimen.loads.definition import LoadKind

FORMAT = 1
MODELS = ("3d", "plane-stress", "plane-strain")

T = TypeVar("T")
Pair = tuple[Expression, Expression]
Triple = tuple[Expression, Expression, Expression]
Mode = Literal["I", "II", "III"]
Spot = tuple[Expression, ...]
"""(x, y), which in 3D stands for the mean through the thickness, or (x, y, z)."""


@dataclass(frozen=True)
class Dimension:
    """A value that `--set` can change. Its default may be a formula of the others.

    One that is not `modelled` is only for the drawing or the rules, and the model need not use it.
    """

    value: Expression
    about: str = ""
    kind: Literal["length", "angle", "force", "torque", "stress", "number"] = "length"
    sign: Literal["positive", "not negative", "any"] = "positive"
    modelled: bool = True


@dataclass(frozen=True)
class Limit:
    """A condition without which the specimen cannot be built, and what to say when it fails."""

    require: str
    message: str


@dataclass(frozen=True)
class Rule:
    """A condition for a good test, which `kcal check` reports."""

    name: str
    value: Expression
    most: Expression | None = None
    least: Expression | None = None
    about: str = ""


@dataclass(frozen=True)
class Definition:
    """λ = size/length, and K = Y × `K`, a formula in N and mm.

    In a solid, Y is that of `mode` at the deepest point, and Y_c that of `mode_c` at the surface point.
    """

    mode: Mode
    length: Expression
    K: str
    lam: str
    limits: Pair = (0.0, 1.0)
    limits_about: str = ""
    friction: str = "0"
    size: str = "a"
    load: str = "P"
    load_kind: Literal["force", "torque", "stress"] = "force"
    default_load: Expression = 1000.0
    handbook: str | None = None
    ligament: Expression | None = None
    net_stress: Expression | None = None
    mode_c: Mode | None = None
    aspect: str | None = None
    newman_raju: Literal["surface", "corner"] | None = None


@dataclass(frozen=True)
class NamedLoading:
    """One of several loadings, and those keys of `Definition` that differ under it."""

    about: str = ""
    mode: Mode | None = None
    mode_c: Mode | None = None
    K: str | None = None
    load_kind: Literal["force", "torque", "stress"] | None = None
    default_load: Expression | None = None


@dataclass(frozen=True)
class OwnFormula:
    """The author's own formula for Y, in `lam` and the friction `f`, and the range of λ in which it holds.

    With `within`, a relative deviation, it is also a check.
    """

    Y: str
    source: str = "reference formula"
    lam: Pair | None = None
    within: float | None = None


@dataclass(frozen=True)
class Region:
    """A named surface with a thickness or a material of its own. What is left out is the body's."""

    thickness: Expression | None = None
    E: Expression | None = None
    nu: Expression | None = None
    conductivity: Expression | None = None


@dataclass(frozen=True)
class Crack:
    """A crack. K is reported at `tip`; `start` is its mouth or, with `tips = 2`, its other tip.

    Its path runs through the points `via`: in straight lines or, if `smooth`, along a spline with a corner
    at any point given twice. With `span` it covers only the part between two distances along that path.
    `notch` is a machined slit, whose faces never touch: its length from the mouth or about the middle, or
    two such distances. `gauge` is the distance at which the opening gives the compliance.
    """

    start: Pair
    tip: Pair
    tips: Literal[1, 2] = 1
    notch: Expression | Pair = 0.0
    gauge: Expression | None = None
    via: tuple[Pair, ...] = ()
    smooth: bool = False
    span: Pair | None = None


@dataclass(frozen=True)
class PlaneCrack:
    """The crack of a solid: it lies in the plane through `centre` that has this `normal`.

    In that plane v runs along `depth`, and u along normal × depth. The front is the ellipse with the half
    `axes` c along u and a along v, or else a spline through `points` (u, v). With `outside` the crack is
    what lies outside the front, as that all round a bar.
    """

    centre: Triple
    normal: Triple
    depth: Triple
    axes: Pair | None = None
    points: tuple[Pair, ...] = ()
    outside: bool = False


@dataclass(frozen=True)
class Place:
    """Faces of a solid, or curves: the one at the point `at`, or all that lie within given x, y and z."""

    at: tuple[Expression, ...] | None = None
    x: Expression | Pair | None = None
    y: Expression | Pair | None = None
    z: Expression | Pair | None = None


@dataclass(frozen=True)
class Dxf:
    """How a drawing is read: the outline's `layers`, its `unit`, and the widest `gap` that is closed."""

    layers: tuple[str, ...] = ()
    unit: str = ""
    gap: Expression | None = None


@dataclass(frozen=True)
class Groove:
    """V-grooves along the first crack's line: on both sides of a plate, or outside a tube.

    Without `in_plane_models` a plane model takes them as infinitely narrow, as ASTM E399 does.
    """

    neck: Expression
    radius: Expression
    angle: Expression
    in_plane_models: bool = True


@dataclass(frozen=True)
class Wrap:
    """The outline is one of `repeats` sectors of a tube about the y axis; x is arc length at `radius`."""

    radius: Expression
    bore: Expression
    repeats: Expression = 1.0


@dataclass(frozen=True)
class Support:
    """A named curve or point that is held in x, in y or altogether, or that moves as a rigid body.

    A rigid one is free; a grip only slides, `along` or by default normal to its edge; a pin only turns;
    a roller turns and rolls, `along` or by default along its edge.
    """

    on: str
    hold: Literal["x", "y", "z", "all", "rigid", "grip", "roller", "pin"] = "all"
    along: Pair | None = None


def _with_a_key_for_each_kind(cls: type[T]) -> type[T]:
    """The class with the fields of every kind of load: one for its value, and those of its options."""
    for key, kind in LOAD_KINDS.items():
        written = tuple[Expression, ...] if kind.vector else Expression
        cls.__annotations__ |= {key: written | None} | dict.fromkeys(kind.options, Expression)
        for name, default in {key: None, **kind.options}.items():
            setattr(cls, name, default)
    return cls


@dataclass(frozen=True)
@_with_a_key_for_each_kind
class Load:
    """A load `on` a named group. It has the key of exactly one of the `LOAD_KINDS`.

    In a mirrored design, `half` says where it acts; "both" adds its mirror image on the lower half.
    A load that names no `loading` belongs to all.
    """

    on: str
    half: Literal["both", "upper", "lower"] = "both"
    loading: str | None = None

    @property
    def kind(self) -> LoadKind:
        """That whose key it has."""
        return next(kind for key, kind in LOAD_KINDS.items() if getattr(self, key) is not None)

    @property
    def components(self) -> tuple[Expression, ...]:
        """The formulas under that key."""
        given = getattr(self, self.kind.key)
        return given if self.kind.vector else (given,)

    @property
    def options(self) -> dict[str, Expression]:
        """Those under the further keys of its kind."""
        return {name: getattr(self, name) for name in self.kind.options}


@dataclass(frozen=True)
class Potential:
    """The current enters by the first of `leads` and leaves by the second; each is a point or a named curve.

    A mirrored design may give one, whose image is then the other. V is the first probe's less the second's.
    """

    leads: tuple[Spot | str, ...]
    probes: tuple[Spot, Spot]


@dataclass(frozen=True)
class Gauge:
    """How the points `at` and `to` move apart: across the crack, along it, or as a strain between them.

    Without `to`, both lie at one place on the crack, one on each face.
    """

    kind: Literal["opening", "slip", "strain"]
    at: Spot
    to: Spot | None = None

    @property
    def unit(self) -> str:
        """Of its reading."""
        return "mm/mm" if self.kind == "strain" else "mm"


@dataclass(frozen=True)
class DimensionLine:
    """A dimension in the report's sketch. Its value is measured between two points of the outline.

    Above or below the specimen it is their distance in x; to its left or right, that in y.
    """

    label: str
    start: Pair
    end: Pair
    side: Literal["above", "below", "left", "right"]


@dataclass(frozen=True)
class DesignFile:
    """A whole design. With `mirror` the outline is the half y ≥ 0, and straight cracks lie on y = 0.

    One that has a `front` is a solid: its outline is the whole volume, and it has no thickness.
    """

    outline: str
    Y: Definition
    load: tuple[Load, ...]
    thickness: Expression = ""
    crack: tuple[Crack, ...] = ()
    front: PlaneCrack | None = None
    faces: Mapping[str, Place] = field(default_factory=dict)
    symmetry: Mapping[str, Expression] = field(default_factory=dict)
    loadings: Mapping[str, NamedLoading] = field(default_factory=dict)
    format: int = FORMAT
    title: str = ""
    assumptions: tuple[str, ...] = ()
    model: Literal["3d", "plane-stress", "plane-strain"] = "plane-strain"
    mirror: bool = False
    dimensions: Mapping[str, Expression | Dimension] = field(default_factory=dict)
    derived: Mapping[str, Expression] = field(default_factory=dict)
    zones: Mapping[str, Expression | Region] = field(default_factory=dict)
    dxf: Dxf | None = None
    groove: Groove | None = None
    wrap: Wrap | None = None
    support: tuple[Support, ...] = ()
    limit: tuple[Limit, ...] = ()
    rule: tuple[Rule, ...] = ()
    sketch: tuple[DimensionLine, ...] = ()
    reference: OwnFormula | None = None
    potential: Potential | None = None
    gauges: Mapping[str, Gauge] = field(default_factory=dict)


def spots(file: DesignFile) -> list[tuple[str, Spot]]:
    """Every point at which an instrument sits, with its key."""
    found = [(f"gauges.{name}", end) for name, g in file.gauges.items() for end in (g.at, g.to or g.at)]
    if file.potential:
        found += [("potential.leads", lead) for lead in file.potential.leads if not isinstance(lead, str)]
        found += [("potential.probes", probe) for probe in file.potential.probes]
    return found


def regions(file: DesignFile) -> dict[str | None, Region]:
    """The body, under None, and then each zone, with every key filled in."""
    body = Region(file.thickness, "E", "nu", 1.0)
    found: dict[str | None, Region] = {None: body}
    for name, zone in file.zones.items():
        given = vars(zone) if isinstance(zone, Region) else {"thickness": zone}
        found[name] = replace(body, **{key: value for key, value in given.items() if value is not None})
    return found


def thicknesses(file: DesignFile) -> dict[str | None, Expression]:
    """The formula for the thickness of the body, under None, and of each zone."""
    return {name: region.thickness or 0.0 for name, region in regions(file).items()}
