"""Installs the zip as QGIS does, and runs each tool. scripts/check-plugin sets this up."""

import configparser
import csv
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import qgis.utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsEditorWidgetSetup,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProject,
    QgsReferencedPointXY,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

TOWN = Path(__file__).parents[2] / "data-samples/town"
LUZERN = Path(__file__).parents[3] / "shared/real/luzern/INPUT.gdb"
PROGRAM = os.environ["SEWER_AUDIT_PROGRAM"]

application = QgsApplication([], False)
application.initQgis()
sys.path += [f"{application.pkgDataPath()}/{folder}" for folder in ("python", "python/plugins")]

import processing
from processing.core.Processing import Processing
from processing.core.ProcessingConfig import ProcessingConfig
from processing.gui.Postprocessing import handleAlgorithmResults
from pyplugin_installer.unzip import unzip

project = QgsProject.instance()


def setUpModule():
    Processing.initialize()
    plugins = Path(application.qgisSettingsDirPath()) / "python/plugins"
    plugins.mkdir(parents=True, exist_ok=True)
    unzip(os.environ["PLUGIN_ZIP"], str(plugins))
    sys.path.append(str(plugins))
    qgis.utils.plugin_paths = [str(plugins)]
    qgis.utils.updateAvailablePlugins()
    assert qgis.utils.loadPlugin("seweraudit")
    assert qgis.utils.startProcessingPlugin("seweraudit")


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.shares = [], []
        self.progressChanged.connect(self.shares.append)

    def pushWarning(self, warning):
        self.warnings.append(warning)


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


class Tools(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(prefix="réseau "))
        self.addCleanup(shutil.rmtree, self.folder)
        self.addCleanup(project.clear)
        self.out, self.log = self.folder / "out", Log()

    def tool(self, name, **parameters):
        """Run it as its dialog does, so that the results are loaded."""
        algorithm = application.processingRegistry().createAlgorithmById(f"seweraudit:{name}")
        context = QgsProcessingContext()
        context.setProject(project)
        parameters = {"STANDARD": "austin", "OUTPUT": str(self.out)} | parameters
        return processing.run(algorithm, parameters, handleAlgorithmResults, self.log, context)

    def town(self, *names):
        layers = [QgsVectorLayer(str(TOWN / f"{name}.shp"), f"Town {name}") for name in names]
        return {name.upper(): project.addMapLayer(it) for name, it in zip(names, layers)}

    def street(self):
        """A GeoPackage of four pipes of 8 in and 300 ft in a row, each falling 3 ft."""
        columns = "tag:string size:integer old:integer us_inv:double ds_inv:double mat:integer"
        fields = "".join(f"&field={it}" for it in columns.split())
        drawn = QgsVectorLayer(f"LineString?crs=EPSG:2277{fields}", "drawn", "memory")
        for at in range(4):
            drawn.dataProvider().addFeature(self.pipe(drawn, at))
        path = str(self.folder / "street.gpkg")
        options = QgsVectorFileWriter.SaveVectorOptions()
        QgsVectorFileWriter.writeAsVectorFormatV3(drawn, path, project.transformContext(), options)
        return project.addMapLayer(QgsVectorLayer(path, "Égouts / 2026"))

    def pipe(self, layer, at):
        pipe = QgsFeature(layer.fields())
        levels = {"us_inv": 500.5 - 3 * at, "ds_inv": 497.5 - 3 * at}
        for column, value in {"tag": f"00{at}", "size": 8, "old": 10, "mat": 1, **levels}.items():
            pipe[column] = value
        ends = ",".join(f"{3110000 + 300 * end} 10070000" for end in (at, at + 1))
        pipe.setGeometry(QgsGeometry.fromWkt(f"LineString({ends})"))
        return pipe

    def pipes(self, column):
        return {it["id"]: it[column] for it in rows(self.out / "pipes.csv")}

    def test_an_audit_finds_what_the_program_finds_in_the_files(self):
        names = ["pipes", "manholes", "stations", "force_mains", "water_mains", "easements"]
        hydrants = self.town("hydrants")["HYDRANTS"]
        outputs = self.tool("audit", **self.town(*names), OTHERS=[hydrants], OFFICE=True)
        files = [TOWN / f"{name}.shp" for name in [*names, "hydrants"]]
        flags = ["--standard=austin", "--format=csv", f"--out={self.folder}/direct", "--quiet"]
        subprocess.run([PROGRAM, "run", *files, *flags], check=True)
        for table in ["findings.csv", "coverage.csv", "pipes.csv"]:
            self.assertEqual(rows(self.out / table), rows(self.folder / "direct" / table))
        [findings] = project.mapLayersByName("Audit: findings")
        self.assertEqual(findings.renderer().classAttribute(), "severity")
        self.assertEqual(findings.featureCount(), len(rows(self.out / "findings.csv")))
        self.assertTrue(Path(outputs["REPORT"]).is_file() and (self.out / "report.docx").is_file())
        shares = self.log.shares[: self.log.shares.index(100)]
        self.assertEqual(shares, sorted(shares))
        self.assertGreater(len(shares), 10)

    def test_filters_and_unsaved_edits_count_and_the_source_is_untouched(self):
        street = self.street()
        street.setSubsetString("tag <> '000'")
        street.startEditing()
        street.changeAttributeValue(2, street.fields().indexOf("size"), 6)
        added = self.pipe(street, 4)
        added["fid"] = "Autogenerate"
        street.addFeature(added)
        street.deleteFeature(3)
        self.tool("audit", PIPES=street, PIPES_ID="tag")
        self.assertEqual(self.pipes("diameter_in"), {"001": "6", "003": "8", "004": "8"})
        street.rollBack()
        self.assertEqual([it["size"] for it in street.getFeatures()], [8, 8, 8])

    def test_only_the_selected_features_count(self):
        street = self.street()
        street.selectByIds([1, 2])
        selected = QgsProcessingFeatureSourceDefinition(street.id(), selectedFeaturesOnly=True)
        self.tool("audit", PIPES=selected, PIPES_ID="tag")
        self.assertEqual(list(self.pipes("id")), ["000", "001"])

    def test_codes_keep_their_labels_and_columns_can_be_chosen(self):
        street = self.street()
        labels = QgsEditorWidgetSetup("ValueMap", {"map": [{"Vitrified clay": "1"}]})
        street.setEditorWidgetSetup(street.fields().indexOf("mat"), labels)
        self.tool("audit", PIPES=street, PIPES_DIAMETER="old", FIELDS="pipes.id = tag\n")
        self.assertEqual(self.pipes("material")["002"], "clay")
        self.assertEqual(self.pipes("diameter_in")["002"], "10")

    def test_pipes_with_no_ids_are_named_for_their_places_whatever_the_filter(self):
        street = self.street().materialize(QgsFeatureRequest())
        street.dataProvider().deleteAttributes([0, 1])
        street.updateFields()
        project.addMapLayer(street)
        self.tool("audit", PIPES=street)
        whole = set(self.pipes("id"))
        street.setSubsetString("us_inv < 500")
        self.out = self.folder / "filtered"
        self.tool("audit", PIPES=street)
        self.assertEqual(len(whole - set(self.pipes("id"))), 1)
        self.assertTrue(all(name.startswith("N30.") for name in whole))

    def test_many_layers_of_one_file_and_terrain_of_any_name(self):
        street = self.street()
        twins = [project.addMapLayer(QgsVectorLayer(street.source(), "Old")) for _ in range(5)]
        self.tool("audit", PIPES=street, OTHERS=twins)
        self.assertEqual(len(self.pipes("id")), 4)
        self.out = self.folder / "terrain"
        terrain = shutil.copy(TOWN / "terrain.tif", self.folder / "t2.tif")
        self.tool("audit", **self.town("pipes"), TERRAIN=str(terrain))
        self.assertGreater(sum(map(bool, self.pipes("cover_ft").values())), 1400)

    @unittest.skipUnless(LUZERN.exists(), "needs ../shared")
    def test_a_geodatabase_keeps_its_subtypes(self):
        mains = project.addMapLayer(QgsVectorLayer(f"{LUZERN}|layername=AWK_HALTUNG", "Haltung"))
        self.tool("audit", PIPES=mains, DATA_UNITS="Metres and millimetres")
        flags = ["--standard=austin", "--format=csv", f"--out={self.folder}/direct", "--quiet"]
        subprocess.run([PROGRAM, "run", LUZERN, *flags], check=True, capture_output=True)
        kinds = [it["kind"] for it in rows(self.folder / "direct/pipes.csv")]
        self.assertIn("lateral", kinds)
        self.assertEqual(list(self.pipes("kind").values()), kinds)

    def test_doubts_are_warnings_and_so_is_a_layer_that_was_not_used(self):
        notes = project.addMapLayer(QgsVectorLayer("None?field=note:string", "Notes", "memory"))
        outputs = self.tool("audit", PIPES=self.street(), LOADS=notes, FIELDS="pipes.length=old")
        self.assertEqual(outputs["CHECK"].splitlines(), self.log.warnings)
        self.assertIn("check: Notes is not used", outputs["CHECK"])
        self.assertIn("check: pipes.gpkg", outputs["CHECK"])

    def test_a_manhole_is_picked_on_a_map_in_any_projection(self):
        layers = self.town("pipes", "manholes", "loads")
        [manhole] = layers["MANHOLES"].getFeatures("id = 'MH-27'")
        web = QgsCoordinateReferenceSystem("EPSG:3857")
        to_web = QgsCoordinateTransform(layers["MANHOLES"].crs(), web, project)
        near = manhole.geometry().asPoint().project(15, 45)
        click = QgsReferencedPointXY(to_web.transform(near), web)
        outputs = self.tool("screen", **layers, AT_POINT=click, DWELLINGS=2000)
        self.assertEqual(outputs["VERDICT"], "exceeds")
        [path] = project.mapLayersByName("Screening at MH-27: sewers")
        self.assertEqual(path.renderer().classAttribute(), "status")
        self.assertEqual(next(path.getFeatures())["asset_id"], "P-28")

    def test_a_long_section_is_drawn_from_settings(self):
        drawing = self.folder / "section.svg"
        settings = str(TOWN / "audit.toml")
        self.tool("profile", SETTINGS=settings, FROM="MH-1", TO="MH-4", OUTPUT=str(drawing))
        self.assertIn("MH-3", drawing.read_text())

    def test_a_cancelled_audit_leaves_no_results(self):
        self.log.progressChanged.connect(lambda share: share > 20 and self.log.cancel())
        self.tool("audit", **self.town("pipes", "manholes", "buildings"))
        self.assertFalse((self.out / "summary.json").exists())
        self.assertEqual(project.mapLayersByName("Audit: findings"), [])

    def test_what_cannot_run_says_why(self):
        street = self.street()
        for tool, parameters, words in [
            ("audit", {}, "sewer mains"),
            ("audit", {"PIPES": street, "STANDARD": None}, "Pick a standard"),
            ("audit", {"PIPES": street, "FIELDS": "pipes.diameter=sise"}, "did you mean `size`"),
            ("audit", {"PIPES": street, "WATER_MAINS": street}, "two kinds of pipe"),
            ("screen", {"PIPES": street, "DWELLINGS": 5}, "or type its id"),
            ("screen", {"PIPES": street, "AT_POINT": "1,1 [EPSG:4326]"}, "no manhole is within"),
        ]:
            with self.subTest(words), self.assertRaisesRegex(QgsProcessingException, words):
                self.tool(tool, **parameters)

    def test_the_program_is_found_by_the_option_or_asked_for(self):
        street = self.street()
        with mock.patch.dict(os.environ, {"SEWER_AUDIT_PROGRAM": "", "PATH": ""}):
            with self.assertRaisesRegex(QgsProcessingException, "Settings > Options"):
                self.tool("audit", PIPES=street)
            ProcessingConfig.setSettingValue("SEWERAUDIT_PROGRAM", PROGRAM)
            self.addCleanup(ProcessingConfig.setSettingValue, "SEWERAUDIT_PROGRAM", "")
            self.tool("audit", PIPES=street)
        self.assertEqual(len(self.pipes("id")), 4)

    def test_the_plugin_has_the_version_of_the_program(self):
        about = configparser.ConfigParser()
        about.read(Path(sys.modules["seweraudit"].__file__).with_name("metadata.txt"))
        printed = subprocess.check_output([PROGRAM, "--version"], text=True)
        self.assertEqual(printed.split()[1], about["general"]["version"])


if __name__ == "__main__":
    passed = unittest.main(exit=False).result.wasSuccessful()
    sys.stderr.flush()
    # QGIS can crash while Python takes it apart, which would hide the outcome.
    os._exit(0 if passed else 1)
