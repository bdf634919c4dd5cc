"""From the five sources to a :class:`~coxrs_lite.field.Field`."""

import copy
import dataclasses
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from .. import validation
from ..field import Field
from ..pressure_surface import check_degree, fit_surface, variogram
from ..smoothing import smooth_production
from ..validation import Array
from .cells import Aliases, Grid, Sites
from .files import FilePath
from .outline import Outline, read_outline
from .points import read_catalogue, read_wells
from .report import Report, some
from .series import read_pressure, read_production
from .years import Span, check_span, complete_years, decimal_years, shared_years

MAX_GRID = 300
MAX_WELLS = 10_000
READERS: dict[str, Callable[..., Any]] = {
    "catalogue": read_catalogue,
    "outline": read_outline,
    "wells": read_wells,
    "production": read_production,
    "pressure": read_pressure,
}
COLUMNS = {
    "catalogue": ["time", "longitude", "latitude", "magnitude"],
    "wells": ["well", "longitude", "latitude"],
    "production": ["well", "date", "volume"],
    "pressure": ["well", "date", "pressure"],
}


def check_settings(
    grid: int = 32,
    threshold: float = 1.5,
    bandwidth: float = 4.0,
    years: Sequence[int] | None = None,
    degree: int | None = None,
) -> dict[str, Any]:
    """The settings as plain values. Run it before reading, so that a refusal is quick."""
    if validation.whole("grid", grid) > MAX_GRID:
        raise ValueError(f"grid must be at most {MAX_GRID} cells a side, got {grid}")
    if degree is not None:
        check_degree(degree)
    return {
        "grid": int(grid),
        "threshold": validation.finite("threshold", threshold),
        "bandwidth": validation.positive("bandwidth", bandwidth),
        "years": check_span("years", years),
    }


def build_field(
    catalogue: FilePath | pd.DataFrame,
    outline: FilePath | Outline,
    wells: FilePath | pd.DataFrame,
    production: FilePath | pd.DataFrame,
    pressure: FilePath | pd.DataFrame,
    *,
    grid: int = 32,
    years: Sequence[int] | None = None,
    threshold: float = 1.5,
    bandwidth: float = 4.0,
    degree: int | None = None,
    complete: Sequence[int] | None = None,
    aliases: Aliases | None = None,
    name: str | None = None,
    simulated: bool = False,
    quiet: bool = False,
) -> Field:
    """Count earthquakes, smooth production and fit the pressure, on a grid over a field.

    Each source is a path, or what its reader returned. Use the reader when a file needs options,
    or to read once and grid several times.

    Args:
        catalogue: See :func:`read_catalogue`.
        outline: See :func:`read_outline`. The grid lies in its coordinate system.
        wells: See :func:`read_wells`.
        production: See :func:`read_production`.
        pressure: See :func:`read_pressure`. Readings outside ``years`` are not used.
        grid: The number of cells along each side of the outline's bounding box.
        years: The field's first and last year. By default, those that the sources share, and
            one more to forecast.
        threshold: The smallest magnitude that counts.
        bandwidth: The standard deviation of the kernel that spreads production, in km.
        degree: Of the pressure surface in space, 0 to 4. By default, what the wells can support.
        complete: The first and last year that the catalogue covers in full. By default this is
            judged from its first and last events. Other years get missing counts, not zeros.
        aliases: A well's name in ``production`` or ``pressure`` → its name or code in ``wells``.
            A list of names shares the gas equally, and puts a reading at their centre.
        name: What to call the field. By default, the outline's name.
        simulated: Whether to label the field as made up.
        quiet: Do not print how many rows were read, kept and dropped.

    >>> from tempfile import TemporaryDirectory
    >>> from coxrs_lite import write_example_sources
    >>> with TemporaryDirectory() as folder:
    ...     field = build_field(**write_example_sources(folder), simulated=True, quiet=True)
    >>> field.counts.shape
    (814, 21)
    """
    settings = check_settings(grid, threshold, bandwidth, years, degree)
    covered = check_span("complete", complete)
    boundary = outline if isinstance(outline, Outline) else read_outline(outline, quiet=True)
    reports = {"outline": boundary.report}
    events, reports["catalogue"] = _source("catalogue", catalogue)
    positions, reports["wells"] = _source("wells", wells)
    volumes, reports["production"] = _source("production", production)
    readings, reports["pressure"] = _source("pressure", pressure)

    covered = covered or complete_years(events["time"], settings["years"])
    first, last = settings["years"] or shared_years(covered, volumes["date"], readings["date"])
    calendar = np.arange(first, last + 1)
    cells = Grid(boundary, grid)
    counts = _count(events, reports["catalogue"], cells, calendar, covered, threshold)
    sites = Sites(positions, reports["wells"], cells, aliases or {})
    gas = _spread(volumes, reports["production"], sites, calendar, bandwidth)
    fitted = _fit_pressure(readings, reports["pressure"], sites, calendar, degree)
    reports["wells"].drop("no gas or reading in these years", len(positions) - len(sites.used))

    settings |= {
        "years": [first, last],
        "complete": list(covered),
        "degree": fitted["surface"].degree,
        "aliases": {k: [v] if isinstance(v, str) else list(v) for k, v in (aliases or {}).items()},
        "crs": boundary.crs.to_string(),
    }
    field = Field(
        x=cells.centres[:, 0],
        y=cells.centres[:, 1],
        area=cells.area,
        years=calendar,
        counts=counts,
        production=gas,
        cell_size=(float(cells.step[0]), float(cells.step[1])),
        name=name or boundary.name,
        simulated=bool(simulated),
        provenance={
            "settings": settings,
            "sources": {kind: dataclasses.asdict(reports[kind]) for kind in READERS},
        },
        **fitted,
    )
    if not quiet:
        for kind in READERS:
            reports[kind].show()
    return field


def _source(kind: str, source: Any) -> tuple[pd.DataFrame, Report]:
    """A checked table in a fixed order, and a report of its own to add to."""
    frame = READERS[kind](source, quiet=True) if isinstance(source, str | os.PathLike) else source
    if not isinstance(frame, pd.DataFrame) or frame.empty or set(COLUMNS[kind]) - set(frame):
        raise ValueError(f"{kind} must be a path, or a table with rows of {some(COLUMNS[kind])}")
    unfiled = {"kind": kind, "file": "a DataFrame", "read": len(frame)}
    report = Report(**copy.deepcopy(frame.attrs.get("report", unfiled)))
    report.read += max(len(frame) - report.kept, 0)
    report.drop("removed after reading", report.kept - len(frame))
    if frame.attrs.get("unknown unit"):
        raise ValueError(f"{report.file}, {frame.attrs['unknown unit']}")
    frame = frame.copy()
    for column in COLUMNS[kind]:
        if frame[column].isna().any():
            raise ValueError(f"{kind} has missing values in its column {column}")
        if column in ("time", "date"):
            if not pd.api.types.is_datetime64_any_dtype(frame[column]):
                raise ValueError(
                    f"{kind} must have dates in its column {column}; see pd.to_datetime"
                )
            frame[column] = pd.to_datetime(frame[column], utc=True).dt.tz_localize(None)
        elif column == "well":
            frame[column] = frame[column].astype(str)
            if frame[column].nunique() > MAX_WELLS:
                raise report.error(f"has more than the limit of {MAX_WELLS:,} wells")
        else:
            frame[column] = validation.finite_array(f"{kind} column {column}", frame[column])
    # Sums in a fixed order make the field the same to the last bit, however the rows came.
    return frame.sort_values(COLUMNS[kind], ignore_index=True), report


def _keep(frame: pd.DataFrame, wanted: Any, report: Report, reason: str) -> pd.DataFrame:
    report.drop(reason, len(frame) - np.sum(wanted))
    if not np.any(wanted):
        dropped = "; ".join(f"{rows:,} {why}" for why, rows in report.dropped.items())
        raise report.error(f"no rows are left to use. Dropped: {dropped}")
    return frame[wanted]


def _count(
    events: pd.DataFrame, report: Report, grid: Grid, years: Any, complete: Span, threshold: float
) -> Array:
    missing = (years < complete[0]) | (years > complete[1])
    if missing.any():
        report.note(
            f"the events run from {events['time'].min().date()} to {events['time'].max().date()}, "
            f"so counts are missing, not zero, in {some(years[missing])}; "
            "complete=(FIRST, LAST) (--complete FIRST LAST) states the complete years"
        )
    if (end := events["time"].max()).month < 12 and end.year in years[~missing]:
        report.note(f"{end.year} is taken as complete, though the last event is on {end.date()}")
    if (smallest := events["magnitude"].min()) > threshold + 0.25:
        report.note(
            f"the smallest magnitude is {smallest:g}, well above the threshold {threshold:g}"
        )
    events[["x", "y"]] = grid.project(events, events["time"], report)
    inside = grid.near(events[["x", "y"]].to_numpy())
    if not inside.any():
        raise report.error(
            f"no earthquake lies in the outline of {grid.outline.report.file}; check the "
            f"coordinates of both, and their systems, as in {report.option('crs', 'EPSG:28992')}"
        )
    events = _keep(events, inside, report, "outside the field")
    # The margin keeps a 1.6 that was stored in single precision as 1.59999999.
    large = events["magnitude"] >= threshold - 1e-6
    events = _keep(events, large, report, f"magnitude below the threshold {threshold:g}")
    within = events["time"].dt.year.isin(years)
    events = _keep(events, within, report, f"outside the years {years[0]} to {years[-1]}")
    counted = events["time"].dt.year.isin(years[~missing])
    events = _keep(events, counted, report, "in a year that is not complete")
    counts = np.zeros((len(grid.area), len(years)))
    cells = grid.cell_of(events[["x", "y"]].to_numpy())
    np.add.at(counts, (cells, events["time"].dt.year - years[0]), 1)
    return np.where(missing, np.nan, counts)


def _spread(
    volumes: pd.DataFrame, report: Report, sites: Sites, years: Any, bandwidth: float
) -> Array:
    before, dates = years - 1, volumes["date"]
    if absent := sorted(set(before.tolist()) - set(dates.dt.year)):
        report.note(f"no rows for {some(absent)}: production is taken as zero then")
    start, end = dates.min(), dates.max()
    if dates.dt.month.nunique() == 12:
        if start.year in before and start.month > 1:
            report.note(f"the rows start in {start:%B %Y}: earlier months are taken as zero")
        if end.year in before and end.month < 12:
            report.note(f"the rows end in {end:%B %Y}: later months are taken as zero")
    reason = f"outside the years {before[0]} to {before[-1]}, whose gas the model uses"
    volumes = _keep(volumes, dates.dt.year.isin(before), report, reason)
    producing = volumes["volume"].ne(0).groupby(volumes["well"]).transform("any")
    volumes = _keep(volumes, producing, report, "wells without gas in these years")
    located = sites.locate(volumes, report)
    yearly = volumes["volume"].groupby([volumes["well"], volumes["date"].dt.year]).sum() / 1e9
    table = yearly.unstack(fill_value=0.0).reindex(list(located), columns=before, fill_value=0.0)
    report.note(f"{yearly.sum():.6g} Nbcm in all, at most {table.sum().max():.4g} in a year")
    shares = np.array([len(points) for points in located.values()])
    per_site = np.repeat(table.to_numpy() / shares[:, None], shares, axis=0)
    points = np.concatenate(list(located.values()))
    return smooth_production(points, per_site, sites.grid.centres, sites.grid.area, bandwidth)


def _fit_pressure(
    readings: pd.DataFrame, report: Report, sites: Sites, years: Any, degree: int | None
) -> dict[str, Any]:
    """The attributes of a field that come from the pressure readings."""
    within = readings["date"].dt.year.isin(years)
    readings = _keep(readings, within, report, f"outside the years {years[0]} to {years[-1]}")
    located = {well: at.mean(axis=0) for well, at in sites.locate(readings, report).items()}
    x, y = np.array([located[well] for well in readings["well"]]).T
    time, observed = decimal_years(readings["date"]).to_numpy(), readings["pressure"].to_numpy()
    try:
        surface = fit_surface(x, y, time, observed, degree)
    except ValueError as error:
        raise report.error(str(error)) from None
    earlier = {}
    for year in years.tolist():
        known = time < year
        with suppress(ValueError):  # Too few readings as yet.
            earlier[year] = fit_surface(
                x[known], y[known], time[known], observed[known], surface.degree
            )

    pressure = surface.on_cells(sites.grid.centres[:, 0], sites.grid.centres[:, 1], years)
    report.note(f"a surface of degree {surface.degree} leaves σ = {surface.sigma:.2f} bara")
    if beyond := [year for year in years if not time.min() - 1 <= year <= time.max() + 1]:
        report.note(f"the surface is an extrapolation in {some(beyond)}")
    if pressure.min() <= 0:
        report.note(
            f"the surface falls to {pressure.min():.0f} bara; try fewer years or a lower degree"
        )
    residuals = observed - surface.predict(x, y, time)
    width = max(surface.sigma / 2, 1e-6)
    edges = width * np.arange(residuals.min() // width, residuals.max() // width + 2)
    heights = np.histogram(residuals, edges)[0]
    by_year = readings["well"].groupby(readings["date"].dt.year.rename("year").astype(np.int64))
    return {
        "pressure": pressure,
        "sigma": surface.sigma,
        "surface": surface,
        "earlier_surfaces": earlier,
        "variogram": variogram(x, y, time, residuals),
        "readings_per_year": by_year.agg(readings="size", wells="nunique").reset_index(),
        "residual_histogram": pd.DataFrame(
            {"lower": edges[:-1], "upper": edges[1:], "readings": heights}
        ),
    }
