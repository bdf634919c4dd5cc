"""Areas from the features of a shapefile or GeoJSON, or from a table of vertices."""

import io
import json
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import shapefile
import shapely

from ..validation import Array
from . import files
from .report import Report
from .table import Table

Feature = tuple[dict[str, Any], Any]  # Attributes, and a geometry in the form of GeoJSON.

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")


def read_shapefile(path: Path, report: Report) -> tuple[list[Feature], Any]:
    """The features, and the coordinate system if there is a .prj file."""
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


def read_geojson(path: Path, report: Report) -> tuple[list[Feature], Any]:
    """The features, and the coordinate system if the file names one."""
    text = files.decode(files.read_bytes(path, report), report)
    try:
        document = json.loads(text)
        items = document.get("features", [document])
        features = [(dict(i.get("properties") or {}), i.get("geometry", i)) for i in items]
        return features, (document.get("crs") or {}).get("properties", {}).get("name")
    except (ValueError, AttributeError, TypeError, RecursionError) as error:
        raise report.error(f"cannot be read as GeoJSON ({error})") from None


def from_features(features: list[Feature], report: Report) -> Any:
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


def from_vertices(table: Table, points: Array) -> Any:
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
