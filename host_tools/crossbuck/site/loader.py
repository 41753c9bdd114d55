"""Finds a site by path or by shipped name, and makes everything that the commands need from it."""

import hashlib
import os
from dataclasses import dataclass, fields, is_dataclass, replace
from pathlib import Path

from crossbuck_circuits.case import Case
from crossbuck_circuits.plan import Site
from crossbuck_circuits.site import wire_site

from ..compiler.equations import equations
from ..documents import BadKey, read_document, refusal
from ..errors import Refusal, listed, quoted, suggest
from ..signal_table import SignalTable
from .boxes import split
from .claims import Claim, parse_claim
from .reader import to_plan
from .schema import SiteFile

SHIPPED = Path(__file__).parent.parent / "sites"


@dataclass(frozen=True)
class Installation:
    path: Path
    file: SiteFile
    plan: Site
    network: Case
    signals: SignalTable
    claims: tuple[Claim, ...]
    metric: bool
    digest: str  # of the plan and its logic; comments, layout, claims and wiring do not count
    box_name: str | None = None  # if this is one box of a site that names its boxes
    named_boxes: "tuple[Installation, ...]" = ()

    @property
    def boxes(self) -> "tuple[Installation, ...]":
        """What is built and run. Where there are several, the whole site's network is not."""
        return self.named_boxes or (self,)

    def box(self, name: str | None) -> "Installation":
        """The box that --box names, or else the only one."""
        names = [str(box.box_name) for box in self.named_boxes]
        if name is None and len(self.boxes) == 1:
            return self.boxes[0]
        if name is None:
            raise Refusal(f"{self.path}: it has several boxes. Add --box, with {listed(names)}.")
        if name not in names:
            fix = suggest(name, names) if names else "It is all one box, so leave this out."
            raise Refusal(f"--box: {self.path.name} has no box {quoted(name)}. {fix}")
        return self.named_boxes[names.index(name)]


def shipped_sites() -> dict[str, Path]:
    return {path.stem: path for path in sorted(SHIPPED.glob("*.toml"))}


def site_path(name: str) -> Path:
    """A file of that name comes before a shipped site."""
    shipped = shipped_sites()
    if os.path.exists(name) and not os.path.isdir(name):
        return Path(name)
    if name in shipped:
        return shipped[name]
    if os.path.isfile(f"{name}.toml"):
        return Path(f"{name}.toml")
    nearby = [path.name for path in Path().glob("*.toml")][:100]
    raise Refusal(
        f"{name}: no such site file or shipped site. {suggest(name, [*shipped, *nearby])}"
    )


def load_site(name: str | Path) -> Installation:
    path = site_path(str(name))
    file = read_document(path, "site", SiteFile)
    try:
        site = _installation(path, file, to_plan(file, path.stem))
        site = replace(site, claims=_claims(site))
        return replace(site, named_boxes=_boxes(site)) if file.boxes else site
    except BadKey as error:
        raise refusal(path, error.key, str(error)) from None


def _installation(path: Path, file: SiteFile, plan: Site) -> Installation:
    network = wire_site(plan)
    described = "\n".join([_described(plan), *equations(network)])
    digest = hashlib.sha256(described.encode()).hexdigest()[:16]
    return Installation(path, file, plan, network, SignalTable(network), (), file.metric, digest)


def _described(data: object) -> str:
    """As `repr` gives it, less the fields that stand at their defaults."""
    if isinstance(data, tuple):
        return f"({', '.join(map(_described, data))}{',' * (len(data) == 1)})"
    if not is_dataclass(data):
        return repr(data)
    given = [(f.name, value) for f in fields(data) if (value := getattr(data, f.name)) != f.default]
    return f"{type(data).__name__}({', '.join(f'{n}={_described(v)}' for n, v in given)})"


def _claims(site: Installation) -> tuple[Claim, ...]:
    claims = []
    for number, text in enumerate(site.file.claims.never):
        try:
            claims.append(parse_claim(text, site.signals.values))
        except ValueError as error:
            raise BadKey(("claims", "never", number), str(error)) from None
    return tuple(claims)


def _boxes(site: Installation) -> tuple[Installation, ...]:
    """Each with its own pins, and the claims that speak of it alone."""
    for table in ("pins", "pi_pins"):
        if getattr(site.file, table) is not None:
            raise BadKey((table,), f"each box has its own. Move these to [boxes.NAME.{table}].")
    boxes = []
    for name, plan in split(site.plan, site.network, site.file.boxes).items():
        own = site.file.boxes[name]
        crossings = {
            crossing.name: site.file.crossings[crossing.name] for crossing in plan.crossings
        }
        update = {"pins": own.pins, "pi_pins": own.pi_pins, "crossings": crossings, "boxes": {}}
        box = _installation(site.path, site.file.model_copy(update=update), plan)
        claims = tuple(claim for claim in site.claims if claim.signals <= box.signals.values.keys())
        boxes.append(replace(box, claims=claims, box_name=name))
    return tuple(boxes)
