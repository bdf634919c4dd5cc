import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import coxrs_lite as cx
from coxrs_lite import exercises, explorers, page, plots

PACKAGE = Path(cx.__file__).parent


def test_import_loads_no_plotting_or_gis_library():
    heavy = {"matplotlib", "plotly", "ipywidgets", "shapely", "pyproj", "shapefile", "openpyxl"}
    listing = "import sys, coxrs_lite; coxrs_lite.load_groningen(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", listing], capture_output=True, check=True)
    assert not heavy & set(loaded.stdout.decode().split())


def test_imports_run_one_way():
    files = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {}
    for module, path in files.items():
        graph[module] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                source = resolve_name(
                    "." * node.level + (node.module or ""), module.rpartition(".")[0]
                )
                graph[module] |= {source, *(f"{source}.{a.name}" for a in node.names)} & set(files)
    order = list(TopologicalSorter(graph).static_order())  # raises on a cycle
    assert order.index("coxrs_lite.state") < order.index("coxrs_lite.forecasting")


def test_every_public_function_and_class_has_a_running_example():
    public = [getattr(module, name) for module in (cx, explorers) for name in module.__all__]
    public += [page.say, page.show, page.table, plots.subplots, plots.cell_map, exercises.check]
    without = {item.__name__ for item in public if callable(item) and ">>>" not in item.__doc__}
    need_source_files = {"build_groningen", "read_groningen"}  # which we may not ship
    assert without == need_source_files | {"ConvergenceWarning"}
