"""What the generators share: making a layer, and writing layers with their audit.toml."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio

ORIGIN = np.array([2_800_000.0, 10_030_000.0])
Layers = dict[str, pd.DataFrame]
# The district city's column names, where they are not the names of the fields.
COLUMNS = {
    "up_invert": "upstream_invert",
    "dn_invert": "downstream_invert",
    "drop_conn": "drop_connection",
    "rating_psi": "pressure_rating",
    "resident": "residential",
    "flats": "multifamily_dwellings",
    "avg_gpm": "average_flow",
    "pump_gpm": "pump_capacity",
    "motor_hp": "motor_power",
    "well_diam": "wet_well_diameter",
    "on_level": "pump_on_level",
    "off_level": "pump_off_level",
    "alarm": "alarm_level",
    "from_": "from",
    "drop_": "drop",
}
# A geodatabase cannot name a column with a word of SQL.
RESERVED = {"from": "from_", "drop": "drop_"}
OPTIONS: dict[str, dict[str, object]] = {
    # A column is otherwise 80 characters wide, whatever it holds.
    "shp": {"layer_options": {"RESIZE": "YES"}},
    # An older GDAL warns of a later version.
    "gpkg": {"dataset_options": {"VERSION": "1.2"}},
    # Its grid then holds the hundredths of a foot exactly.
    "gdb": {"driver": "OpenFileGDB", "layer_options": {"XYSCALE": "10000"}},
}


def layer(series: str, geometry: object, **columns: object) -> gpd.GeoDataFrame:
    shapes = np.atleast_1d(np.asarray(geometry, dtype=object))
    ids = np.char.add(series, np.arange(shapes.size).astype(str))
    return gpd.GeoDataFrame(
        {"id": ids, **columns}, geometry=gpd.array.from_shapely(shapes), crs=2277
    )


def write(layers: Layers, out: Path, standards: list[str], kind: str) -> None:
    """Writes shapefiles, one GeoPackage or one geodatabase: `kind` is shp, gpkg or gdb."""
    out.mkdir(parents=True, exist_ok=True)
    settings = f'version = 1\nstandards = {json.dumps(standards)}\ndata_units = "us"\n'
    for name, features in layers.items():
        path = f"{name}.shp" if kind == "shp" else f"city.{kind}"
        if kind == "gdb":
            features = features.rename(columns=RESERVED)
        pyogrio.write_dataframe(features, out / path, layer=name, use_arrow=True, **OPTIONS[kind])
        settings += f'\n[layers.{name}]\npath = "{path}"\nlayer = "{name}"\n'
        for column in features.columns.intersection(list(COLUMNS)):
            settings += f'fields.{COLUMNS[column]} = "{column}"\n'
    # Last, since it marks the folder as complete.
    (out / "audit.toml").write_text(settings)
