"""What the three tools share: the choice of layers and standards, and starting the program."""

from __future__ import annotations

import re
import tempfile
from html import escape
from pathlib import Path
from typing import Any, Literal, NamedTuple

from qgis.core import (
    QgsCoordinateTransform,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputString,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.PyQt.QtGui import QIcon

from . import program, sewer_audit
from .sewer_audit.program import DOUBT
from .snapshot import Snapshot, copy_terrain

Parameters = dict[str, Any]
Kind = QgsProcessing.SourceType

# Each role's title and geometry. A copy that is named after a role is taken for it.
LAYERS = {
    "pipes": ("Sewer mains", Kind.TypeVectorLine),
    "manholes": ("Manholes", Kind.TypeVectorPoint),
    "stations": ("Lift stations", Kind.TypeVectorAnyGeometry),
    "force_mains": ("Force mains, if they have their own layer", Kind.TypeVectorLine),
    "laterals": ("Laterals, if they have their own layer", Kind.TypeVectorLine),
    "loads": ("Loads: dwellings, people or flows", Kind.TypeVector),
    "water_mains": ("Water mains", Kind.TypeVectorLine),
    "buildings": ("Buildings", Kind.TypeVectorPolygon),
    "easements": ("Easements", Kind.TypeVectorAnyGeometry),
    "parcels": ("Parcels", Kind.TypeVectorPolygon),
}
# The columns that have a list of their own to choose from.
COLUMNS = {
    "pipes.id": "Mains: id",
    "pipes.diameter": "Mains: diameter",
    "pipes.material": "Mains: material",
    "pipes.upstream_invert": "Mains: upstream invert",
    "pipes.downstream_invert": "Mains: downstream invert",
    "pipes.slope": "Mains: slope",
    "manholes.id": "Manholes: id",
    "manholes.rim": "Manholes: rim",
    "manholes.invert": "Manholes: invert",
}
UNITS: dict[str, Literal["us", "si"]] = {"Feet and inches": "us", "Metres and millimetres": "si"}


class Job(NamedTuple):
    """What every function of the Python package is given."""

    source: list[str]
    standards: list[str]
    options: sewer_audit.Options


def key_of(name: str) -> str:
    return name.upper().replace(".", "_")


class NetworkTool(QgsProcessingAlgorithm):
    """A tool gives its names, adds its own parameters, and says in `work` what to start."""

    NAME = TITLE = HELP = ""
    #: The roles that stand above the advanced parameters.
    USUAL_LAYERS: tuple[str, ...] = ("pipes", "manholes")

    def add_questions(self) -> None:
        """Add the parameters that follow the standard."""

    def add_results(self) -> None:
        raise NotImplementedError

    def work(
        self, parameters: Parameters, context: QgsProcessingContext, job: Job
    ) -> tuple[Parameters, str]:
        """Return the outputs, and a few lines that sum them up."""
        raise NotImplementedError

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def icon(self) -> QIcon:
        return QIcon(str(Path(__file__).with_name("icon.svg")))

    def createInstance(self) -> NetworkTool:
        return type(self)()

    def shortHelpString(self) -> str:
        listed = program.standards().items()
        standards = "".join(f"<li><b>{name}</b>: {escape(title)}</li>" for name, title in listed)
        return (
            f"{self.HELP}\n"
            "Layers are read as QGIS has them, with their filters and unsaved edits. Their columns "
            "and units are detected. The log says how, and ends with what to <b>check</b>. "
            "Overrule a choice under Advanced Parameters.\n"
            f"The standards are:<ul>{standards}</ul>"
        )

    def canExecute(self) -> tuple[bool, str]:
        try:
            program.standards_of(program.find())
        except sewer_audit.AuditError as failure:
            return False, str(failure)
        return True, ""

    def add(self, parameter: QgsProcessingParameterDefinition, *, advanced: bool = False) -> None:
        """Add a parameter that may be left empty."""
        flag = QgsProcessingParameterDefinition.Flag
        flags = parameter.flags() | flag.FlagOptional
        parameter.setFlags(flags | flag.FlagAdvanced if advanced else flags)
        self.addParameter(parameter)

    def add_choice(self, key: str, title: str, choices: list[str], *, advanced: bool) -> None:
        choice = QgsProcessingParameterEnum(key, title, choices, usesStaticStrings=True)
        self.add(choice, advanced=advanced)

    def initAlgorithm(self, _configuration: object = None) -> None:
        def add_layer(role: str) -> None:
            title, kind = LAYERS[role]
            layer = QgsProcessingParameterFeatureSource(key_of(role), title, [kind])
            self.add(layer, advanced=role not in self.USUAL_LAYERS)

        for role in ("pipes", "manholes"):
            add_layer(role)
        self.add_choice("STANDARD", "Standard", list(program.standards()), advanced=False)
        self.add_questions()
        for role in list(LAYERS)[2:]:
            add_layer(role)
        title = "Other layers and tables, known by their names and columns"
        self.add(QgsProcessingParameterMultipleLayers("OTHERS", title, Kind.TypeVector))
        title = "Or, in place of all the layers, an audit.toml"
        self.add(QgsProcessingParameterFile("SETTINGS", title, extension="toml"))

        self.add(QgsProcessingParameterRasterLayer("TERRAIN", "Ground levels"), advanced=True)
        second = "A second standard"
        self.add_choice("SECOND_STANDARD", second, list(program.standards()), advanced=True)
        pack = QgsProcessingParameterFile("PACK", "A standard of your own", extension="toml")
        self.add(pack, advanced=True)
        self.add_choice("DATA_UNITS", "The levels are in", list(UNITS), advanced=True)
        self.add_choice("UNITS", "Show the results in", list(UNITS), advanced=True)
        for field, title in COLUMNS.items():
            layer = key_of(field.split(".")[0])
            self.add(QgsProcessingParameterField(key_of(field), title, None, layer), advanced=True)
        title = "Other columns and units, one to a line: pipes.diameter.unit=mm"
        self.add(QgsProcessingParameterString("FIELDS", title, multiLine=True), advanced=True)
        title = "Corrections: fixes.csv or survey_form.csv, filled in"
        self.add(QgsProcessingParameterFile("CORRECTIONS", title), advanced=True)
        self.add_results()
        self.addOutput(QgsProcessingOutputString("CHECK", "What to check"))

    def checkParameterValues(
        self, parameters: Parameters, context: QgsProcessingContext
    ) -> tuple[bool, str]:
        def has(*keys: str) -> bool:
            return any(parameters.get(key) not in (None, "", []) for key in keys)

        can_run, why_not = self.canExecute()
        if not can_run:
            return False, why_not
        if has("SETTINGS") and has("OTHERS", "TERRAIN", *map(key_of, LAYERS)):
            return False, "Pick either layers or an audit.toml, which names its own layers."
        if not has("SETTINGS", "PIPES"):
            return False, "Pick the layer of sewer mains."
        lines = [key_of(role) for role, (_, kind) in LAYERS.items() if kind == Kind.TypeVectorLine]
        picked = [parameters[key] for key in lines if has(key)]
        if any(picked.count(layer) > 1 for layer in picked):
            return False, "One layer is picked for two kinds of pipe. Filter a copy of it for each."
        if not has("SETTINGS", "STANDARD", "SECOND_STANDARD", "PACK"):
            return False, "Pick a standard. For checks of the data alone, pick common."
        return tuple(super().checkParameterValues(parameters, context))

    def prepareAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, _feedback: object
    ) -> bool:
        """Take hold of the layers while this is still the main thread."""
        self.snapshots: dict[str, Snapshot] = {}
        for role in LAYERS:
            source = self.parameterAsSource(parameters, key_of(role), context)
            if source is not None:
                picked = parameters[key_of(role)]
                # "Selected features only" wraps the layer.
                if isinstance(picked, QgsProcessingFeatureSourceDefinition):
                    picked = picked.source
                layer = self.parameterAsVectorLayer({key_of(role): picked}, key_of(role), context)
                self.snapshots[role] = Snapshot(layer, source)
        for layer in self.parameterAsLayerList(parameters, "OTHERS", context):
            name = re.sub(r"[^\w-]+", " ", layer.name()).strip()[:60] or "layer"
            while name.lower() in map(str.lower, self.snapshots):
                name += " 2"
            self.snapshots[name] = Snapshot(layer, QgsProcessingFeatureSource(layer, context))
        terrain = self.parameterAsRasterLayer(parameters, "TERRAIN", context)
        self.terrain = None
        if terrain is not None:
            pipes = self.snapshots["pipes"]
            onto = QgsCoordinateTransform(pipes.crs, terrain.crs(), context.transformContext())
            around = onto.transformBoundingBox(pipes.source.sourceExtent())
            around.grow(0.1 * around.width() + 4 * terrain.rasterUnitsPerPixelX())
            self.terrain = (
                terrain.source(),
                terrain.crs().toWkt(),
                around.intersect(terrain.extent()),
            )
        return True

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        def text(key: str) -> str:
            return str(self.parameterAsString(parameters, key, context) or "")

        lines = [line.partition("=") for line in text("FIELDS").splitlines() if line.strip()]
        fields = {field: text(key_of(field)) for field in COLUMNS if text(key_of(field))}
        standards = [text(key) for key in ("STANDARD", "SECOND_STANDARD", "PACK") if text(key)]
        relay = program.Relay(feedback)
        with tempfile.TemporaryDirectory(prefix="sewer-audit-") as folder:
            # The program runs there, so that it calls the copies by their bare names.
            copies = self.copy_layers(Path(folder), feedback)
            try:
                options = sewer_audit.Options(
                    units=UNITS.get(text("UNITS")),
                    data_units=UNITS.get(text("DATA_UNITS")),
                    fields=fields | {field: column for field, _, column in lines},
                    corrections=[text("CORRECTIONS")] if text("CORRECTIONS") else [],
                    program=program.find(),
                    folder=folder if copies else None,
                    on_line=relay,
                    is_cancelled=feedback.isCanceled,
                )
                job = Job(copies or [text("SETTINGS")], standards, options)
                outputs, summary = self.work(parameters, context, job)
            except sewer_audit.Cancelled:
                return {}
            except sewer_audit.AuditError as failure:
                raise QgsProcessingException(str(failure)) from None
        doubts = [line for line in relay.lines if line.startswith(DOUBT)] + self.unused(relay)
        # The log is a web page, which would close up the columns.
        feedback.pushConsoleInfo(re.sub("(?<= ) | (?= )", "\N{NO-BREAK SPACE}", summary))
        for doubt in doubts:
            feedback.pushWarning(doubt)
        feedback.setProgress(100)
        return outputs | {"CHECK": "\n".join(doubts)}

    def copy_layers(self, folder: Path, feedback: QgsProcessingFeedback) -> list[str]:
        feedback.setProgressText("Copying the layers")
        for done, (name, snapshot) in enumerate(self.snapshots.items()):
            feedback.setProgress(20 * done / len(self.snapshots))
            count = snapshot.write(folder / f"{name}.gpkg", feedback)
            about = ", ".join([f"{count:,} features", *snapshot.remarks])
            feedback.pushInfo(f"{name}.gpkg is a copy of {snapshot.title}: {about}")
        if self.terrain:
            copy_terrain(*self.terrain, folder / "terrain.tif")
        return sorted(path.name for path in folder.iterdir() if path.suffix in (".gpkg", ".tif"))

    def unused(self, relay: program.Relay) -> list[str]:
        """Name each layer that was picked for a role and did not get it, which must not pass."""
        picked = {role: it.title for role, it in self.snapshots.items() if role in LAYERS}
        missed = [it for role, it in picked.items() if not relay.has_read(role, f"{role}.gpkg")]
        if self.terrain and not relay.has_read("terrain", ""):
            missed.append(self.terrain[0])
        cure = "pick another layer, or list it in an audit.toml"
        return [f"{DOUBT}{title} is not used as it was picked; {cure}." for title in missed]
