"""The outline of a field, from a shapefile, GeoJSON or a table of vertices."""

import io
import json
import re
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np
import shapefile
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS, Proj

from ..validation import Array
from . import coordinates, files
from .coordinates import WGS84, metres_per_unit, transform
from .files import FilePath
from .headers import name_key
from .report import Report, some
from .table import Table, read_table

Feature = tuple[dict[str, Any], Any]  # Attributes, and a geometry in the form of GeoJSON.

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")
MAX_EXTENT_KM = 2000
MAX_DISTORTION = 0.02


@dataclass(frozen=True, repr=False)
class Outline:
    """The boundary of a field.

    Attributes:
        shape: A shapely polygon or multipolygon, in km.
        crs: The projected system of ``shape``, and so of the grid.
        name: The name of the field.
        report: What was read.

    >>> Outline(shapely.box(0, 0, 3, 2), CRS("EPSG:28992"), "Box", Report("outline", "none"))
    <Outline Box: 6.00 km² in Amersfoort / RD New>
    """

    shape: Any
    crs: CRS
    name: str
    report: Report

    @property
    def area_km2(self) -> float:
        """The area in the projected system, without the holes."""
        return float(self.shape.area)

    def project(self, longitude: ArrayLike, latitude: ArrayLike) -> Array:
        """Points × 2, in km in the system of the outline, from degrees in WGS 84."""
        degrees = np.column_stack([np.asarray(longitude, float), np.asarray(latitude, float)])
        return transform(degrees, WGS84, self.crs) * metres_per_unit(self.crs) / 1000

    def __repr__(self) -> str:
        return f"<Outline {self.name}: {self.area_km2:.2f} km² in {self.crs.name}>"


def read_outline(
    path: FilePath,
    name: str | Sequence[str] | None = None,
    crs: str | int | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    swap_xy: bool = False,
    quiet: bool = False,
) -> Outline:
    """Read a field's outline, which may have holes and several parts.

    The options that are not listed here are those of :func:`read_catalogue`.

    Args:
        path: A shapefile (``.shp``, or a ``.zip`` of one), GeoJSON, or a table of vertices.
        name: The field to take from a file that holds several; a list joins them.
        crs: The system of the coordinates, if the file does not state it. An outline in
            degrees is projected to this system, or by default to its UTM zone.

    >>> from tempfile import TemporaryDirectory
    >>> from coxrs_lite import write_example_sources
    >>> with TemporaryDirectory() as folder:
    ...     outline = read_outline(write_example_sources(folder)["outline"], quiet=True)
    >>> round(outline.area_km2)
    194
    """
    report = Report.of("outline", path, locals())
    names = [name] if isinstance(name, str) else list(name or [])
    suffix = Path(path).suffix.lower()
    if suffix in (*SHAPEFILE_PARTS, ".zip", ".json", ".geojson"):
        reader = _geojson if suffix.endswith("json") else _shapefile
        features, stated = reader(Path(path), report)
        report.read = len(features)
        wanted, title = _select([attributes for attributes, _ in features], names, report)
        report.drop("other fields", wanted.count(False))
        shape = _polygons([f for f, keep in zip(features, wanted, strict=True) if keep], report)
        shape = shapely.transform(shape, np.fliplr) if swap_xy else shape
        if reader is _geojson and stated is None and np.abs(shape.bounds).max() <= 360:
            stated = WGS84
        system = coordinates.choose_crs(stated, crs, report)
        if misplaced := coordinates.find_misplaced(shapely.get_coordinates(shape), system, report):
            raise report.error(misplaced[1])
    else:
        layouts, optional = coordinates.layouts((), crs, report), ["name", "part", "ring", "order"]
        table = read_table(
            path, report, layouts, optional, columns=columns, sheet=sheet, decimal=decimal
        )
        labels = table.rows["name"] if "name" in table.rows else [None] * len(table.rows)
        # Names that all differ belong to the vertices, not to fields.
        labels = [None] * len(labels) if len(set(labels)) > len(labels) / 3 else labels
        wanted, title = _select([{"name": label} for label in labels], names, report)
        table.drop(~np.array(wanted), "other fields")
        if (half := table.rows[list(table.layout)].isna().any(axis=1)).any():
            raise table.error(half.idxmax(), "", "a vertex lacks a coordinate; add or remove it")
        points, system = coordinates.read_points(table, crs, swap_xy)
        shape = _rings(table, points)
    outline = Outline(*_projected(shape, system, crs, report), title or Path(path).stem, report)
    report.note(f"{outline.area_km2:.2f} km² in {outline.crs.name}")
    if not quiet:
        report.show()
    return outline


def _shapefile(path: Path, report: Report) -> tuple[list[Feature], Any]:
    content = files.read_bytes(path, report)
    try:
        if path.suffix.lower() == ".zip":
            archive = zipfile.ZipFile(io.BytesIO(content))
            files.check_size(sum(member.file_size for member in archive.infolist()), report)
            members = [Path(n) for n in archive.namelist() if not Path(n).name.startswith(".")]
            if len(main := [m for m in members if m.suffix.lower() == ".shp"]) != 1:
                raise ValueError(f"it holds {len(main)} .shp files; unpack it and name one")
            parts = {
                m.suffix.lower(): archive.read(m.as_posix())
                for m in members
                if m.stem == main[0].stem and m.suffix
            }
        else:
            parts = {
                file.suffix.lower(): files.read_bytes(file, report)
                for file in sorted(path.parent.iterdir())
                if file.stem == path.stem and file.suffix.lower() in SHAPEFILE_PARTS
            }
        streams: Any = {s[1:]: io.BytesIO(parts[s]) for s in SHAPEFILE_PARTS[:3] if s in parts}
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # pyshp only warns of a file that was cut short.
            # Latin-1 keeps every byte, so that the text can be decoded like any other.
            reader = shapefile.Reader(**streams, encoding="latin-1")
            shapes = list(reader.iterShapes())
        records: Any = [reader.record(i) for i in range(len(shapes))] if ".dbf" in parts else None
    except Exception as error:  # pyshp lets the errors of struct and others through.
        raise report.error(f"cannot be read as a shapefile ({error})") from None
    features: list[Feature] = []
    for i, shape in enumerate(shapes):
        if records is None or records[i] is not None:  # A deleted record is None.
            items = records[i].as_dict().items() if records else ()
            texts = {
                k: files.decode(v.encode("latin-1"), report) for k, v in items if isinstance(v, str)
            }
            features.append((texts, shape))
    return features, files.decode(parts[".prj"], report) if ".prj" in parts else None


def _geojson(path: Path, report: Report) -> tuple[list[Feature], Any]:
    text = files.decode(files.read_bytes(path, report), report)
    try:
        document = json.loads(text)
        items = document.get("features", [document])
        features = [(dict(i.get("properties") or {}), i.get("geometry", i)) for i in items]
        return features, (document.get("crs") or {}).get("properties", {}).get("name")
    except (ValueError, AttributeError, TypeError, RecursionError) as error:
        raise report.error(f"cannot be read as GeoJSON ({error})") from None


def _select(
    attributes: list[dict[str, Any]], names: list[str], report: Report
) -> tuple[list[bool], str]:
    """Which features belong to the field, and what it is called."""
    keys = list(dict.fromkeys(k for a in attributes for k, v in a.items() if isinstance(v, str)))
    keys.sort(
        key=lambda key: (not re.search("(?i)name|naam", key), not re.search("(?i)field|veld", key))
    )
    if not keys:
        return [True] * len(attributes), " and ".join(names)
    known = sorted({str(a[keys[0]]) for a in attributes if a.get(keys[0])})
    if not names:
        if len(known) > 1:
            choice = report.option("name", known[0])
            raise report.error(f"holds {len(known)} fields ({some(known)}); choose with {choice}")
        return [True] * len(attributes), "".join(known)
    wanted = np.zeros(len(attributes), dtype=bool)
    for name in names:
        matches = ([name_key(a.get(key)) == name_key(name) for a in attributes] for key in keys)
        if (found := next(filter(any, matches), None)) is None:
            nearest = get_close_matches(name.title(), known) or known
            raise report.error(f"has no field with the name {name!r}; it has {some(nearest)}")
        wanted |= found
    return wanted.tolist(), " and ".join(names)


def _polygons(features: list[Feature], report: Report) -> Any:
    """The union of the features' areas. A closed line counts as the area inside it."""
    areas = []
    for _, geometry in features:
        try:
            with np.errstate(invalid="ignore"):
                shape = shapely.force_2d(
                    shapely.geometry.shape(geometry or {"type": "Polygon", "coordinates": []})
                )
            if not np.isfinite(shapely.get_coordinates(shape)).all():
                raise ValueError("a coordinate is not a number")
        except Exception as error:  # Malformed nesting raises almost anything.
            raise report.error(f"has a geometry that cannot be read ({error})") from None
        shape = shapely.build_area(shape) if "Line" in shape.geom_type else shape
        if not shape.is_valid:
            report.note(f"repaired a boundary: {shapely.is_valid_reason(shape)}")
            shape = shapely.make_valid(shape)
        pieces = [part for part in shapely.get_parts(shape) if part.area > 0]
        report.drop("not an area", not pieces)
        areas += pieces
    if not areas:
        raise report.error("holds no polygon")
    return shapely.union_all(areas)


def _rings(table: Table, points: Array) -> Any:
    """Rings end where their labels change or they return to the start. One inside is a hole."""
    rows = table.rows.assign(point=list(map(tuple, points)))
    labels = [role for role in ("sheet", "name", "part", "ring") if role in rows]
    labels = [role for role in labels if rows[role].nunique() <= len(rows) / 3 or role == "sheet"]
    rings: list[tuple[int, list[Any]]] = []
    for _, group in rows.groupby([rows[role].map(str) for role in labels]):
        if "order" in group and group["order"].notna().all() and group["order"].is_unique:
            group = group.loc[table.numbers("order")[group.index].sort_values().index]
        closed = True
        for index, point in group["point"].items():
            if closed:
                rings.append((index, []))
            rings[-1][1].append(point)
            closed = len(rings[-1][1]) > 3 and point == rings[-1][1][0]
    polygons = []
    for index, ring in rings:
        polygons.append(shapely.Polygon(ring if len(set(ring)) > 2 else None))
        if polygons[-1].is_empty or not polygons[-1].is_valid:
            raise table.error(
                index,
                "",
                "the ring that starts here crosses itself or has under three vertices. List the "
                "vertices in order round the boundary, and label parts and holes in a column, "
                f"as in {table.report.option('columns', {'part': 'HEADER'})}",
            )
    shape = shapely.Polygon()
    for polygon in sorted(set(shapely.normalize(polygons)), key=lambda polygon: -polygon.area):
        shape = shape - polygon if shape.covers(polygon) else shape | polygon
    return shape


def _projected(shape: Any, system: CRS, given: Any, report: Report) -> tuple[Any, CRS]:
    """The shape in km, in the first system that keeps areas true: its own, the given one, UTM."""
    longitude, latitude = transform(shapely.get_coordinates(shape.centroid), system, WGS84)[0]
    utm = CRS.from_epsg((32601 if latitude >= 0 else 32701) + int((longitude + 180) % 360 // 6))
    asked = [] if given is None else [coordinates.parse_crs(given, report)]
    target = next(
        (
            candidate
            for candidate in (system, *asked)
            if candidate.is_projected
            and abs(Proj(candidate).get_factors(longitude, latitude).areal_scale - 1)
            < MAX_DISTORTION
        ),
        utm,
    )
    scale = metres_per_unit(target) / 1000
    shape = shapely.transform(shape, lambda points: transform(points, system, target) * scale)
    extent = np.ptp(np.nan_to_num(shapely.get_coordinates(shape), posinf=1e9), axis=0).max()
    if not 0.1 < extent <= MAX_EXTENT_KM:
        raise report.error(
            f"the outline is {extent:.3g} km across, and the limits are 0.1 and {MAX_EXTENT_KM:,} "
            f"km; check its units, and its system, as in {report.option('crs', coordinates.RD_NEW)}"
        )
    return shape if shape.is_valid else shape.buffer(0), target
