//! One network in the styles of many utilities. With no settings, each must read as that network.

use crate::network::*;
use crate::support::{Case, Detected};

/// Each layer is its name and its columns.
#[track_caller]
fn reads(place: Place, pipes: [&str; 2], manholes: Option<[&str; 2]>) -> Detected {
    let case = Case::new();
    case.layer(pipes[0], &place.pipes(pipes[1]));
    if let Some([name, columns]) = manholes {
        case.layer(name, &place.manholes(columns));
    }
    let detected = case.init("data");
    println!("{}", detected.text);
    case.run("data").is_the_network();
    detected
}

#[test]
fn esri_local_government() {
    let detected = reads(
        TEXAS,
        [
            "ssGravityMain",
            "OBJECTID=n, FACILITYID=id, INSTALLDATE=315532800000, MATERIAL=PVC|VCP, DIAMETER=inches, MAINSHAPE=Circular, LINEDYEAR=2011, LINERTYPE=CIPP, FROMMH=from, TOMH=to, WATERTYPE=Sewage, ENABLED=1, ACTIVEFLAG=1, DOWNELEV=down:ft, UPELEV=up:ft, SLOPE=percent, LASTUPDATE=1587033620000, Shape_Length=length",
        ],
        Some([
            "ssManhole",
            "OBJECTID=n, FACILITYID=node, HIGHELEV=floor:ft, INVERT=depth:ft, INVERTELEV=floor:ft, RIMELEV=rim:ft, CVTYPE=Standard, WALLMAT=Brick, MHTYPE=Standard|Drop, LINED=0|1",
        ]),
    );
    detected.has("pipes", "installed=INSTALLDATE material=MATERIAL from=FROMMH slope=SLOPE:% length= status=ACTIVEFLAG");
    detected.has("manholes", "id=FACILITYID rim=RIMELEV invert=INVERTELEV lined=LINED");
    assert_eq!(detected.doubts(), [""; 0]);
}

#[test]
fn esri_utility_network() {
    let detected = reads(
        OHIO,
        [
            "SewerLine",
            "ASSETGROUP=Sewer Gravity Main, ASSETTYPE=Collector|Interceptor, assetid=id, diameter=inches, upelev=up:ft, downelev=down:ft, slope=ratio, lifecyclestatus=In Service, measuredlength=length:ft",
        ],
        Some([
            "SewerJunction",
            "ASSETGROUP=Sewer Manhole Channel|Sewer Fitting, assetid=node, rimelev=rim:ft, depth=depth:ft",
        ]),
    );
    detected.has("pipes", "slope=slope:ratio length=measuredlength:ft class=ASSETTYPE");
    detected.has("manholes", "kind=ASSETGROUP");
}

#[test]
fn work_order_system() {
    let detected = reads(
        OHIO,
        [
            "SMAIN",
            "COMPKEY=n, PIPEID=id, UNITID=from, UNITID2=to, PIPEDIAM=inches, PIPETYPE=VCP|PVC|DIP, PIPELEN=length:ft, UPSELEV=up:ft, DWNELEV=down:ft, UPSDPTH=depth:ft, DWNDPTH=down_depth:ft, SERVSTAT=ACT, INSTDATE=6/16/1987",
        ],
        Some(["SMH", "COMPKEY=n, UNITID=node, MHDPTH=depth:ft, CVRDIAM=24"]),
    );
    detected.has("pipes", "from=UNITID to=UNITID2 material=PIPETYPE upstream_depth=UPSDPTH status=SERVSTAT installed=INSTDATE");
    detected.has("manholes", "depth=MHDPTH diameter=");
}

#[test]
fn cityworks() {
    let detected = reads(
        TEXAS,
        [
            "Wastewater_Mains",
            "FACILITY_ID=id, US_MH_ID=from, DS_MH_ID=to, PIPE_SIZE=inches, US_INV_ELEV=up:ft, DS_INV_ELEV=down:ft, US_RIM_ELEV=rim:ft, DS_RIM_ELEV=down_rim:ft, PCT_SLOPE=percent, US_STATION=1200, YEAR_INSTALLED=1987",
        ],
        None,
    );
    detected.has(
        "pipes",
        "from=US_MH_ID upstream_rim=US_RIM_ELEV downstream_rim=DS_RIM_ELEV slope=PCT_SLOPE:%",
    );
}

#[test]
fn names_with_a_suffix_for_their_type() {
    reads(
        OHIO,
        [
            "DWW_Mainlines",
            "MNL_FEA_KEY=id, MNL_WIDTH_IN_NBR=inches, UPS_ELEV_FT_NBR=up:ft, DNS_ELEV_FT_NBR=down:ft, MNL_PRBL_FLOW_TYPE=Sanitary|Combined",
        ],
        None,
    );
}

#[test]
fn infoasset() {
    let detected = reads(
        ENGLAND,
        [
            "cams_pipe",
            "us_node_id=from, ds_node_id=to, link_suffix=1, asset_id=id, system_type=foul|combined, shape=CIRC, width=mm, height=mm, pipe_material=VC, us_invert=up, ds_invert=down, gradient=ratio, us_depth_from_cover=depth, ds_depth_from_cover=down_depth, year_laid=1930",
        ],
        Some([
            "cams_manhole",
            "node_id=node, node_type=manhole, cover_level=rim, chamber_floor_depth=depth, cover_dim=600, chamber_dim=1200",
        ]),
    );
    detected.has("pipes", "slope=gradient:ratio installed=year_laid");
    detected.has("manholes", "rim=cover_level diameter=chamber_dim:mm");
}

#[test]
fn infoworks() {
    let detected = reads(
        ENGLAND,
        [
            "Conduits",
            "us_node_id=from, ds_node_id=to, asset_id=id, system_type=foul, conduit_length=length, conduit_width=mm, conduit_height=mm, bottom_roughness_CW=3, us_invert=up, ds_invert=down, us_headloss_coeff=1",
        ],
        Some(["Nodes", "node_id=node, ground_level=rim, flood_level=rim, chamber_floor=floor"]),
    );
    detected.has("manholes", "rim=ground_level invert=chamber_floor");
    detected.has("pipes", "roughness=");
}

#[test]
fn australian() {
    let detected = reads(
        AUSTRALIA,
        [
            "Sewer_Retic",
            "ASSET_NO=id, US_MH=from, DS_MH=to, NOM_DIA=mm, USIL=up, DSIL=down, GRADE=one_in, PIPE_MAT=uPVC|VC, CONST_DATE=25/03/1987",
        ],
        Some(["Sewer_Maintenance_Holes", "MH_NO=node, COVER_RL=rim, INVERT_RL=floor"]),
    );
    detected.has("pipes", "slope=GRADE:1:n material=PIPE_MAT installed=CONST_DATE");
    detected.has("manholes", "rim=COVER_RL invert=INVERT_RL");
}

#[test]
fn new_zealand() {
    let detected = reads(
        NEW_ZEALAND,
        [
            "WwPipe",
            "WwPipeID=id, Type=Gravity, NominalDiameter=mm, UpstreamInvertLevel=up, DownstreamInvertLevel=down, UpstreamFeatureID=n, DownstreamFeatureID=to_n, ServiceStatus=In Service, Construction=Reinforced Concrete",
        ],
        Some(["WwAccess", "WwAccessID=n, LidLevel=rim, BaseLevel=floor"]),
    );
    detected.has("pipes", "from=UpstreamFeatureID status=ServiceStatus material=Construction");
    detected.has("manholes", "rim=LidLevel invert=BaseLevel");
}

#[test]
fn french() {
    let detected = reads(
        FRANCE,
        [
            "canalisation_eu",
            "idcana=id, idnini=from, idnterm=to, diametre=mm, materiau=Grès|Amiante ciment, zamont=up, zaval=down, pente=permille, an_pose=1987",
        ],
        Some(["regards", "idouvrage=node, z_tampon=rim, z_radier=floor"]),
    );
    detected.has(
        "pipes",
        "from=idnini to=idnterm material=materiau slope=pente:permille installed=an_pose",
    );
    detected.has("manholes", "rim=z_tampon invert=z_radier");
}

#[test]
fn german() {
    let detected = reads(
        GERMANY,
        [
            "Haltungen",
            "Haltungsname=id, Schacht_oben=from, Schacht_unten=to, Kanalart=SW|MW, Profilhöhe=mm, Werkstoff=STZ|B, Sohlhöhe_oben=up, Sohlhöhe_unten=down, Gefälle=permille, Baujahr=1964, Länge=length",
        ],
        Some(["Schächte", "Schachtnummer=node, Deckelhöhe=rim, Sohlhöhe=floor"]),
    );
    detected.has("pipes", "material=Werkstoff slope=Gefälle:permille length=Länge:m");
    detected.has("manholes", "rim=Deckelhöhe invert=Sohlhöhe");
}

#[test]
fn spanish() {
    let detected = reads(
        SPAIN,
        [
            "Tramos_saneamiento",
            "CODIGO=id, POZO_INI=from, POZO_FIN=to, DIAMETRO=size:cm, MATERIAL=Hormigón, COTA_INI=up, COTA_FIN=down, PENDIENTE=percent, ESTADO=Bueno|Malo",
        ],
        Some(["Pozos", "CODIGO=node, COTA_TAPA=rim, COTA_FONDO=floor, PROFUNDIDAD=depth"]),
    );
    detected.has("pipes", "diameter=DIAMETRO:cm status=");
    detected.has("manholes", "rim=COTA_TAPA invert=COTA_FONDO depth=PROFUNDIDAD");
}

#[test]
fn dutch() {
    let detected = reads(
        GERMANY,
        [
            "Vrijvervalleidingen",
            "Naam=id, Beginknoop=from, Eindknoop=to, Breedte=mm, BOB_begin=up, BOB_eind=down, Stelseltype=Gemengd",
        ],
        Some(["Rioolputten", "Putnummer=node, Putdekselhoogte=rim"]),
    );
    detected.has("manholes", "rim=Putdekselhoogte");
}

#[test]
fn qgep() {
    let detected = reads(
        GERMANY,
        [
            "vw_qgep_reach",
            "identifier=id, clear_height=mm, material=5081, ch_usage_current=4526, length_effective=length, _slope_per_mill=permille, rp_from_level=up, rp_to_level=down, rp_from_elevation_accuracy=3, ws_status=8493",
        ],
        Some([
            "vw_qgep_wastewater_structure",
            "identifier=node, ws_type=manhole, co_level=rim, wn_bottom_level=floor, co_diameter=600, ma_dimension1=1000",
        ]),
    );
    detected.has("pipes", "slope=_slope_per_mill:permille material=");
    detected.has("manholes", "rim=co_level invert=wn_bottom_level diameter=ma_dimension1:mm");
}

#[test]
fn giswater() {
    let detected = reads(
        SPAIN,
        [
            "v_edit_arc",
            "arc_id=id, node_1=n, node_2=to_n, y1=depth, y2=down_depth, sys_elev1=up, sys_elev2=down, cat_geom1=size, state=1, state_type=2, expl_id=1",
        ],
        Some(["v_edit_node", "node_id=n, sys_top_elev=rim, sys_ymax=depth, sys_elev=floor"]),
    );
    detected.has("manholes", "rim=sys_top_elev invert=sys_elev depth=sys_ymax");
}

#[test]
fn names_cut_to_ten_letters() {
    let detected = reads(
        ONTARIO,
        [
            "SAN_MAIN",
            "FACILITYID=id, UPSTREAM_M=from, DOWNSTREAM=to, UPSTREAM_R=rim, DOWNSTRE_1=down_rim, UPSTREAM_I=up, DOWNSTRE_2=down, PIPE_DIAME=mm, PIPE_MATER=PVC, INSTALLATI=1987",
        ],
        None,
    );
    detected.has("pipes", "from=UPSTREAM_M to=DOWNSTREAM upstream_rim=UPSTREAM_R downstream_rim=DOWNSTRE_1 material=PIPE_MATER installed=INSTALLATI");
}

#[test]
fn depths_and_no_inverts() {
    reads(
        TEXAS,
        ["sewer_lines", "ID=id, SIZE=inches, UP_DEPTH=depth:ft, DN_DEPTH=down_depth:ft"],
        Some(["manholes", "MH_ID=node, ELEV=rim:ft"]),
    );
}

#[test]
fn levels_only_at_the_manholes() {
    let detected = reads(
        ONTARIO,
        ["sewers", "ID=id, DIA=mm, GRADE=permille"],
        Some(["MH", "NAME=node, TOP_ELEV=rim, BOTTOM_ELEV=floor"]),
    );
    detected.has("pipes", "slope=GRADE:permille");
}

#[test]
fn feet_and_inches() {
    reads(
        TEXAS,
        ["sewer_lines", "ID=id, SIZE=inches, DEPTH_US=depth:ftin, DEPTH_DS=down_depth:ftin"],
        Some(["manholes", "ID=node, RIM=rim:ft"]),
    );
}

#[test]
fn inverts_that_are_distances_down_from_the_rim() {
    let detected = reads(
        TEXAS,
        ["sewer_lines", "ID=id, SIZE=inches, UP_INVERT=depth:ft, DN_INVERT=down_depth:ft"],
        Some(["manholes", "ID=node, RIM=rim:ft"]),
    );
    detected.has("pipes", "upstream_depth=UP_INVERT upstream_invert=");
}

#[test]
fn inch_sizes_beside_levels_in_metres() {
    reads(
        ONTARIO,
        ["sanitary", "ID=id, SIZE=inches, STARTELEVATION=up, ENDELEVATION=down, SLOPE=percent"],
        None,
    );
}

#[test]
fn rims_in_metres_beside_inverts_in_feet() {
    let detected = reads(
        OHIO,
        ["sanitary", "ID=id, SIZE=inches, UP_INV=up:ft, DN_INV=down:ft"],
        Some(["manholes", "ID=node, RIM=rim"]),
    );
    detected.has("manholes", "rim=RIM:m");
}

#[test]
fn in_and_out_mean_whichever_way_falls() {
    reads(GERMANY, ["sewer", "ID=id, DIA=mm, INVERT_IN_Z=up, INVERT_OUT_Z=down"], None);
    reads(GERMANY, ["sewer", "ID=id, DIA=mm, INV_IN=down, INV_OUT=up"], None);
}
