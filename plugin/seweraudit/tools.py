"""The three tools."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import ClassVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayerTree,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
    QgsProcessingUtils,
    QgsVectorLayer,
    QgsWkbTypes,
)

from . import sewer_audit
from .network_tool import Job, NetworkTool, Parameters
from .sewer_audit.commands import Manhole


class StoredStyle(QgsProcessingLayerPostProcessorInterface):
    """Gives a loaded layer the style that the program stored with it, and its title."""

    # Processing keeps no reference to one, and Python would free it before it is called.
    waiting: ClassVar[list[StoredStyle]] = []

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.waiting.append(self)

    def postProcessLayer(self, layer: QgsVectorLayer, _context: object, _feedback: object) -> None:
        layer.loadDefaultStyle()
        layer.setName(self.title)
        layer.triggerRepaint()
        if layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
            put_under_its_points(layer)


def put_under_its_points(lines: QgsVectorLayer) -> None:
    """Before QGIS 3.32, results are stacked by their names, and the sewers would hide the rest."""
    node = lines.project() and lines.project().layerTreeRoot().findLayer(lines)
    if node is None:
        return
    file, group = lines.source().split("|")[0], node.parent()
    layers = [it.layer() if QgsLayerTree.isLayer(it) else None for it in group.children()]
    last = max(at for at, it in enumerate(layers) if it and it.source().startswith(file))
    group.insertChildNode(last + 1, node.clone())
    group.removeChildNode(node)


def load_styled(context: QgsProcessingContext, file: Path, titles: dict[str, str]) -> None:
    """Have those layers of a GeoPackage that hold anything added to the project."""
    for place, (name, title) in enumerate(titles.items()):
        source = f"{file}|layername={name}"
        if file.exists() and QgsVectorLayer(source).featureCount() > 0:
            details = QgsProcessingContext.LayerDetails(title, context.project(), name.upper())
            details.layerSortKey = place
            details.setPostProcessor(StoredStyle(title))
            context.addLayerToLoadOnCompletion(source, details)


class ManholeTool(NetworkTool):
    """A tool that is told of manholes, each by its id or by a click on the map."""

    def add_manhole(self, key: str, title: str) -> None:
        self.add(QgsProcessingParameterPoint(f"{key}_POINT", f"{title}: pick it on the map"))
        self.add(QgsProcessingParameterString(key, "Or type its id"))

    def manhole(self, parameters: Parameters, context: QgsProcessingContext, key: str) -> Manhole:
        typed = self.parameterAsString(parameters, key, context).strip()
        if bool(typed) == bool(parameters.get(f"{key}_POINT")):
            title = self.parameterDefinition(f"{key}_POINT").description()
            raise QgsProcessingException(f"{title}, or type its id, but not both.")
        if typed:
            return str(typed)
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        point = self.parameterAsPoint(parameters, f"{key}_POINT", context, degrees)
        return round(point.x(), 7), round(point.y(), 7)


class AuditNetwork(NetworkTool):
    NAME, TITLE = "audit", "Audit a network"
    HELP = (
        "Checks the sewers against a design standard, and adds the findings to the map. "
        "The folder also gets a report, tables, and audit.qgz with more maps."
    )
    USUAL_LAYERS = ("pipes", "manholes", "stations", "water_mains", "buildings", "easements")

    def add_results(self) -> None:
        self.add(QgsProcessingParameterFile("WAIVERS", "A table of waivers"), advanced=True)
        folder = QgsProcessingParameterFile.Behavior.Folder
        earlier = QgsProcessingParameterFile("BASELINE", "Earlier results to compare with", folder)
        self.add(earlier, advanced=True)
        title = "Also write a Word report and an Excel workbook"
        self.addParameter(QgsProcessingParameterBoolean("OFFICE", title, False))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Results"))
        self.addOutput(QgsProcessingOutputHtml("REPORT", "Sewer audit report"))
        self.addOutput(QgsProcessingOutputVectorLayer("FINDINGS", "Findings"))

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, job: Job
    ) -> tuple[Parameters, str]:
        office = ["docx", "xlsx"] if self.parameterAsBoolean(parameters, "OFFICE", context) else []
        report = sewer_audit.run(
            job.source,
            job.standards,
            Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute(),
            formats=["gpkg", "html", *office],
            waivers=self.parameterAsFile(parameters, "WAIVERS", context) or None,
            baseline=self.parameterAsFile(parameters, "BASELINE", context) or None,
            **job.options,
        )
        titles = {
            "pipes": "Audit: sewers by their worst finding",
            "stations": "Audit: lift stations",
            "fixes": "Audit: values to correct",
            "findings": "Audit: findings",
        }
        load_styled(context, report.folder / "audit.gpkg", titles)
        outputs = {
            "OUTPUT": str(report.folder),
            "REPORT": str(report.folder / "report.html"),
            "FINDINGS": f"{report.folder / 'audit.gpkg'}|layername=findings",
        }
        return outputs, report.text


class ScreenConnection(ManholeTool):
    NAME, TITLE = "screen", "Screen a connection"
    HELP = (
        "Tells whether a development can connect at a manhole, and how much room there is. "
        "It adds the way down to the map, and writes a memo."
    )
    USUAL_LAYERS = ("pipes", "manholes", "stations", "loads")

    def add_questions(self) -> None:
        self.add_manhole("AT", "The manhole")
        self.add(QgsProcessingParameterNumber("DWELLINGS", "Dwellings proposed", minValue=0))
        self.add(QgsProcessingParameterString("FLOW", "A further average flow, such as 50 gpm"))
        self.add(QgsProcessingParameterString("AREA", "The land served, such as 12 acre"))
        people = QgsProcessingParameterNumber("POPULATION", "People proposed", minValue=0)
        self.add(people, advanced=True)
        use = QgsProcessingParameterString("LAND_USE", "A land use, such as hospital")
        self.add(use, advanced=True)
        count = QgsProcessingParameterNumber("COUNT", "Its beds, seats or other units", minValue=0)
        self.add(count, advanced=True)

    def add_results(self) -> None:
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Results"))
        self.addOutput(QgsProcessingOutputHtml("MEMO", "Screening memo"))
        self.addOutput(QgsProcessingOutputString("VERDICT", "Verdict"))
        self.addOutput(QgsProcessingOutputNumber("HEADROOM_DWELLINGS", "Room, in dwellings"))
        self.addOutput(QgsProcessingOutputString("LIMITING_ASSET", "Limiting asset"))

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, job: Job
    ) -> tuple[Parameters, str]:
        def number(key: str) -> float | None:
            return self.parameterAsDouble(parameters, key, context) or None

        def text(key: str) -> str | None:
            return self.parameterAsString(parameters, key, context) or None

        out = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute()
        answer = sewer_audit.screen(
            job.source,
            job.standards,
            out,
            at=self.manhole(parameters, context, "AT"),
            dwellings=number("DWELLINGS"),
            population=number("POPULATION"),
            flow=text("FLOW"),
            area=text("AREA"),
            land_use=text("LAND_USE"),
            count=number("COUNT"),
            **job.options,
        )
        titles = {
            "path": f"Screening at {answer.manhole}: sewers",
            "path_stations": f"Screening at {answer.manhole}: lift stations",
        }
        load_styled(context, out / "screening.gpkg", titles)
        outputs = {
            "OUTPUT": str(out),
            "MEMO": str(out / "memo.html"),
            "VERDICT": answer.verdict,
            "HEADROOM_DWELLINGS": answer.headroom_dwellings,
            "LIMITING_ASSET": answer.limiting_asset,
        }
        # The table of flows is too wide for the log, and is in the memo.
        return outputs, "\n".join([answer.text.split("\n\n")[0], *answer.caveats])


class LongSection(ManholeTool):
    NAME, TITLE = "profile", "Draw a long section"
    HELP = (
        "Draws the ground, the pipes, the water and the crossings between two manholes, "
        "with a table of levels. Open the drawing from the Results Viewer."
    )

    def add_questions(self) -> None:
        self.add_manhole("FROM", "The manhole on the left")
        self.add_manhole("TO", "The manhole on the right")

    def add_results(self) -> None:
        kinds = "PNG files (*.png);;SVG files (*.svg)"
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", "Drawing", kinds))
        self.addOutput(QgsProcessingOutputHtml("PAGE", "Long section"))

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, job: Job
    ) -> tuple[Parameters, str]:
        drawing = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute()
        summary = sewer_audit.profile(
            job.source,
            job.standards,
            start_at=self.manhole(parameters, context, "FROM"),
            end_at=self.manhole(parameters, context, "TO"),
            out=drawing,
            **job.options,
        )
        # The Results Viewer lists only web pages.
        page = Path(QgsProcessingUtils.generateTempFilename("long-section.html"))
        image = f'<img src="{escape(drawing.as_uri())}" alt="Long section" style="max-width:100%">'
        page.write_text(f"<!doctype html><title>Long section</title>{image}", encoding="ascii")
        return {"OUTPUT": str(drawing), "PAGE": str(page)}, summary
