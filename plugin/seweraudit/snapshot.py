"""Copies a layer as QGIS has it, with its filter, joins and unsaved edits, for the program."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsApplication,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsValueRelationFieldFormatter,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

# GeoPackage's own tables of aliases and coded domains, which the program reads through GDAL.
SCHEMA = """
CREATE TABLE IF NOT EXISTS gpkg_data_columns (
  table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, description TEXT,
  mime_type TEXT, constraint_name TEXT, PRIMARY KEY (table_name, column_name));
CREATE TABLE IF NOT EXISTS gpkg_data_column_constraints (
  constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC,
  min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT);
"""


class Snapshot:
    """It is made on the main thread, where a layer may be asked things, and written on any."""

    def __init__(self, layer: QgsVectorLayer | None, source: QgsProcessingFeatureSource) -> None:
        self.title: str = source.sourceName()
        self.fields, self.crs, self.shape = source.fields(), source.sourceCrs(), source.wkbType()
        # The program reports a bad geometry as a finding, so Processing must not drop it.
        keep_invalid = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        self.features = source.getFeatures(QgsFeatureRequest(), keep_invalid)
        self.source = source
        self.labels: dict[str, dict[str, str]] = {}
        self.remarks: list[str] = []
        if layer is not None:
            self.labels = {field.name(): labels_of(layer, field) for field in self.fields}
            states = {
                f"where {layer.subsetString()}": bool(layer.subsetString()),
                "only those selected": source.featureCount() < layer.featureCount(),
                "with unsaved edits": layer.isModified(),
            }
            self.remarks = [remark for remark, holds in states.items() if holds]

    def write(self, path: Path, feedback: QgsProcessingFeedback) -> int:
        """Write a GeoPackage whose one layer has the file's name, and count its features."""
        plain = QgsFields()
        for field in self.fields:
            plain.append(QgsField(field.name(), field.type(), subType=field.subType()))
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = "GPKG", path.stem
        # A source's own `fid` is empty or repeated in features that are not yet saved.
        options.layerOptions = ["FID=copied_row", "GEOMETRY_NAME=copied_shape", "SPATIAL_INDEX=NO"]
        writer = QgsVectorFileWriter.create(
            str(path), plain, self.shape, self.crs, QgsCoordinateTransformContext(), options
        )
        keys = [at for at, field in enumerate(self.fields) if field.isNumeric()]
        count = 0
        for feature in self.features:
            if feedback.isCanceled():
                break
            if feature.id() < 0:
                blank_placeholders(feature, keys)
            if not writer.addFeature(feature):
                cause = writer.errorMessage()
                raise QgsProcessingException(f"{self.title}: cannot be copied: {cause}")
            count += 1
        del writer
        self.describe_columns(path)
        return count

    def describe_columns(self, path: Path) -> None:
        with closing(sqlite3.connect(path)) as file, file:
            file.executescript(SCHEMA)
            for field in self.fields:
                column, labels = field.name(), self.labels.get(field.name(), {})
                file.execute(
                    "INSERT INTO gpkg_data_columns (table_name, column_name, name, constraint_name)"
                    " VALUES (?, ?, ?, ?)",
                    (path.stem, column, field.alias() or None, column if labels else None),
                )
                file.executemany(
                    "INSERT INTO gpkg_data_column_constraints"
                    " (constraint_name, constraint_type, value, description)"
                    " VALUES (?, 'enum', ?, ?)",
                    [(column, code, label) for code, label in labels.items()],
                )


def blank_placeholders(feature: QgsFeature, numeric: list[int]) -> None:
    """A new feature holds words such as `Autogenerate` where its database will put a number."""
    for at in numeric:
        if isinstance(feature[at], str):
            try:
                float(feature[at])
            except ValueError:
                feature[at] = NULL


def labels_of(layer: QgsVectorLayer, field: QgsField) -> dict[str, str]:
    """Return what the attribute table shows for each code. A geodatabase's domains come so."""
    setup, at = field.editorWidgetSetup(), layer.fields().indexOf(field.name())
    if setup.type() == "ValueRelation":
        related = QgsValueRelationFieldFormatter.resolveLayer(setup.config(), layer.project())
        # A relation to the manholes holds their ids, which are no codes.
        if related is None or related.isSpatial():
            return {}
    elif setup.type() != "ValueMap":
        return {}
    formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
    cache = formatter.createCache(layer, at, setup.config())
    codes = [code for code in layer.uniqueValues(at) if code is not None and code != NULL]
    shown = {
        code_text(code): formatter.representValue(layer, at, setup.config(), cache, code)
        for code in codes
    }
    # QGIS shows a code that has no label in brackets.
    return {code: label for code, label in shown.items() if label != f"({code})"}


def code_text(code: Any) -> str:
    return str(int(code) if isinstance(code, float) and code.is_integer() else code)
