"""Copies a layer as QGIS has it, with its filter, joins and unsaved edits, for the program."""

from __future__ import annotations

import re
import sqlite3
from contextlib import closing
from html import unescape
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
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
    QgsProviderRegistry,
    QgsRectangle,
    QgsValueRelationFieldFormatter,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

Domains = dict[str, dict[str, str]]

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
        if self.shape != QgsWkbTypes.Type.NoGeometry and not self.crs.isValid():
            cure = "right-click it, and choose Layer CRS > Set Layer CRS"
            raise QgsProcessingException(f"{self.title} has no coordinate system; {cure}.")
        self.source = source
        self.labels: dict[str, dict[str, str]] = {}
        self.remarks: list[str] = []
        self.origin = "" if layer is None or layer.providerType() != "ogr" else layer.source()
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
        # The copy's own row numbers change with each filter, so their name must not suggest an id.
        options.layerOptions = ["FID=scratch", "GEOMETRY_NAME=copied_shape", "SPATIAL_INDEX=NO"]
        writer = QgsVectorFileWriter.create(
            str(path), plain, self.shape, self.crs, QgsCoordinateTransformContext(), options
        )
        keys = [at for at, field in enumerate(self.fields) if field.isNumeric()]
        count = 0
        # The program reports a bad geometry as a finding, so Processing must not drop it.
        keep_invalid = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        for feature in self.source.getFeatures(QgsFeatureRequest(), keep_invalid):
            if feedback.isCanceled():
                break
            if feature.id() < 0:
                blank_placeholders(feature, keys)
            if not writer.addFeature(feature):
                cause = writer.errorMessage()
                raise QgsProcessingException(f"{self.title}: cannot be copied: {cause}")
            count += 1
        del writer
        definition, domains = geodatabase_codes(self.origin)
        self.describe_columns(path, domains)
        if definition:
            copy = ogr.Open(str(path), update=True)
            copy.GetLayer().SetMetadataItem("ESRI_LAYER_DEFINITION", definition)
        return count

    def describe_columns(self, path: Path, domains: Domains) -> None:
        with closing(sqlite3.connect(path)) as file, file:
            file.executescript(SCHEMA)
            for field in self.fields:
                column = field.name()
                domain = f"labels of {column}" if self.labels.get(column) else None
                domains = domains | ({domain: self.labels[column]} if domain else {})
                file.execute(
                    "INSERT INTO gpkg_data_columns (table_name, column_name, name, constraint_name)"
                    " VALUES (?, ?, ?, ?)",
                    (path.stem, column, field.alias() or None, domain),
                )
            for name, labels in domains.items():
                file.executemany(
                    "INSERT INTO gpkg_data_column_constraints"
                    " (constraint_name, constraint_type, value, description)"
                    " VALUES (?, 'enum', ?, ?)",
                    [(name, code, label) for code, label in labels.items()],
                )


def geodatabase_codes(source: str) -> tuple[str, Domains]:
    """Return a geodatabase layer's definition, and its domains. QGIS does not read its subtypes."""
    parts = QgsProviderRegistry.instance().decodeUri("ogr", source)
    if ".gdb" not in str(parts.get("path", "")).lower():
        return "", {}
    file = gdal.OpenEx(source.split("|")[0], gdal.OF_VECTOR)
    if file is None or file.GetDriver().ShortName != "OpenFileGDB":
        return "", {}
    answer = file.ExecuteSQL(
        f"GetLayerDefinition {parts['layerName'] or file.GetLayer().GetName()}"
    )
    if answer is None:
        return "", {}
    definition = answer.GetNextFeature().GetFieldAsString(0)
    file.ReleaseResultSet(answer)
    domains = {}
    for name in map(unescape, re.findall("<DomainName>(.+?)</DomainName>", definition)):
        domain = file.GetFieldDomain(name)
        if domain is not None and domain.GetDomainType() == ogr.OFDT_CODED:
            domains[name] = domain.GetEnumeration()
    return definition, domains


def copy_terrain(source: str, crs: str, around: QgsRectangle, path: Path) -> None:
    """Write the part of a raster that lies around the sewers, whatever its format and its name."""
    window = [around.xMinimum(), around.yMaximum(), around.xMaximum(), around.yMinimum()]
    if around.isEmpty() or not gdal.Translate(str(path), source, projWin=window, outputSRS=crs):
        raise QgsProcessingException(f"{source}: has no ground levels under the sewers.")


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
