//! Layers and columns whose names mislead or say nothing, and whose values tell.

use serde_json::json;

use crate::network::*;
use crate::support::*;

#[test]
fn lines_that_fall_are_sewers_whatever_is_named_for_water() {
    let pipes = "id=id, from=from, to=to, diameter=mm, us_inv=up, ds_inv=down, ZONE_ID=WATER-1|WATER-2, SYSTEM=Stormont|Ashby|Ashby";
    for (folder, name) in [
        ("Severn Water", "links"),
        ("aguas/agua", "tramos"),
        ("export", "Water_Mains"),
        ("gis", "Drainage_Pipes"),
        ("gis", "Sewer_Centerlines"),
    ] {
        let case = Case::new();
        case.write(&format!("data/{folder}/{name}.geojson"), ENGLAND.pipes(pipes).to_string());
        case.write(
            &format!("data/{folder}/nodes.geojson"),
            ENGLAND.manholes(PLAIN_MANHOLES).to_string(),
        );
        let results = case.run("data");
        results.is_the_network();
        assert_eq!(results.table("manholes").len(), PIPES + 1, "{folder}");
    }
}

#[test]
fn a_storm_network_is_known_by_its_inlets_or_by_its_materials() {
    let plain = "id=id, diameter=mm, material=PVC";
    for (pipes, points) in [
        (plain, "id=node, TYPE=Manhole|Catch Basin|Headwall"),
        (plain, "id=node, ART=Schacht|Strassenablauf"),
        ("id=id, diameter=375|450|600, material=CMP|RCP", "id=node"),
    ] {
        let case = Case::new();
        case.layer("Lines", &GERMANY.pipes(pipes));
        case.layer("Nodes", &GERMANY.manholes(points));
        case.init("data").doubts_that("looks like a storm network");
    }
}

#[test]
fn of_two_plainly_named_networks_the_one_with_inlets_is_the_storm_drains() {
    let (case, beside) = (Case::new(), Place(25832, [560_010.0, 5_800_010.0], 1.0));
    case.layer("pipes_a", &beside.pipes("id=id, diameter=300|450, us_inv=up, ds_inv=down"));
    case.layer("gullies", &beside.manholes("TYPE=Gully"));
    case.layer("pipes_b", &GERMANY.pipes(PLAIN_PIPES));
    let detected = case.init("data");
    assert_eq!(detected.text_at("layers.storm_mains.path"), "data/pipes_a.geojson");
    case.run("data").is_the_network();
}

#[test]
fn a_column_of_materials_is_known_by_its_values() {
    for column in ["PIPE_MATRL", "Tworzywo", "SEG_DESCR", "COMPOSITION", "Baustoff"] {
        let case =
            Case::plain(&format!("id=id, diameter=mm, LINER_MAT=CIPP, {column}=PVC|Steinzeug|AC"));
        let results = case.run("data");
        let materials = ["P1", "P2", "P3"].map(|id| results.pipe(id)["material"].as_str());
        assert_eq!(materials, ["clay", "asbestos-cement", "pvc"], "{column}");
    }
}

#[test]
fn a_network_in_a_language_that_is_not_known_is_read_by_its_values() {
    let case = Case::new();
    let pipes = "id=id, Wezel_p=from, Wezel_k=to, Srednica=mm, Teren_p=rim, Teren_k=down_rim, Rzedna_p=up, Rzedna_k=down, Dlugosc=length";
    case.layer("przewody", &GERMANY.pipes(pipes));
    case.layer("studnie", &GERMANY.manholes("id=node, Wlaz=rim, Dno=floor"));
    let detected = case.init("data");
    detected.has("manholes", "rim=Wlaz invert=Dno");
    detected.doubts_that("`Rzedna_p` and `Rzedna_k` fall along the pipes");
    case.run("data").is_the_network();
}

#[test]
fn a_lids_size_is_not_the_barrels() {
    for (place, columns, barrel) in [
        (GERMANY, "DECKEL_DN=625, SCHACHT_DN=1000|1200|0", "SCHACHT_DN"),
        (TEXAS, "DIAMETER=24|26|30, MH_SIZE=48|60", "MH_SIZE"),
        (TEXAS, "DIAMETER=24|26|30", ""),
    ] {
        let case = Case::new();
        case.layer("sewers", &place.pipes("id=id, diameter=mm"));
        case.layer("manholes", &place.manholes(&format!("id=node, {columns}")));
        let detected = case.init("data");
        detected.has("manholes", &format!("diameter={barrel}"));
        assert_eq!(detected.doubts().iter().any(|it| it.contains("lids")), barrel.is_empty());
    }
}

#[test]
fn ids_that_chain_from_pipe_to_pipe_are_the_manholes() {
    for [id, from, to] in [["SEGKEY", "ASSETNO", "ASSETNO2"], ["OBJ_ID", "Ref", "Ref_B"]] {
        let case = Case::new();
        case.layer(
            "sewers",
            &OHIO.pipes(&format!(
                "{from}=from, {to}=to, {id}=id, SIZE=inches, US_INV=up:ft, DS_INV=down:ft"
            )),
        );
        case.init("data").has("pipes", &format!("id={id} from={from} to={to}"));
    }
}

#[test]
fn a_manholes_level_and_depth_are_told_apart() {
    for columns in [
        "RIM=rim, INVERT=depth, INVERT_LEVEL=floor",
        "DECKEL=rim, SOHLE=depth, KOTE=floor",
        "COVER_LEVEL=rim, INVERT=depth",
    ] {
        let case = Case::plain("id=id, from=from, to=to, diameter=mm");
        case.layer("manholes", &GERMANY.manholes(&format!("id=node, {columns}")));
        case.run("data").is_the_network();
    }
}

#[test]
fn an_egg_is_higher_than_wide_whichever_way_it_is_written() {
    for sizes in [["500/750", "750/500"], ["750x500", "500 x 750"]] {
        let case = Case::plain(PLAIN_PIPES);
        let cells = |n| match n {
            1 | 11 => json!({ "diameter": sizes[n / 10], "PROFIL": "Eiprofil" }),
            _ => json!({ "diameter": size(n).1.to_string(), "PROFIL": "Kreisprofil" }),
        };
        case.layer("pipes", &with_cells(GERMANY.pipes(PLAIN_PIPES), cells));
        let results = case.run("data");
        for (id, width) in [("P1", 500.0), ("P11", 500.0), ("P2", 250.0)] {
            results.reads(id, "diameter_mm", width);
        }
    }
}

#[test]
fn manholes_are_the_sewers_if_the_pipes_end_at_them() {
    let (case, beside) = (Case::new(), Place(25832, [560_010.0, 5_800_010.0], 1.0));
    case.layer("Rail Yard Sewers", &GERMANY.pipes(PLAIN_PIPES));
    case.layer("Rail Yard Manholes", &GERMANY.manholes(PLAIN_MANHOLES));
    case.layer("Telecom Manholes", &beside.manholes(PLAIN_MANHOLES));
    assert_eq!(case.run("data").table("manholes").len(), PIPES + 1);
}

#[test]
fn a_column_that_mostly_repeats_the_sizes_is_their_second_record() {
    let same = "200|250|300|200|250|300";
    for (other, second) in [("200|250|300|200|250|450", "AS_BUILT:mm"), (same, "")] {
        let case = Case::new();
        case.layer("sewers", &GERMANY.pipes(&format!("id=id, DIAMETER={same}, AS_BUILT={other}")));
        case.init("data").has("pipes", &format!("diameter=DIAMETER second_diameter={second}"));
    }
}
