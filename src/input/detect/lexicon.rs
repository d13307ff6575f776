//! The word parts that names of layers and columns are made of, by what they mean.

use std::sync::LazyLock;

use super::name::Lexicon;

pub static COLUMNS: LazyLock<Lexicon> = LazyLock::new(|| Lexicon::new(COLUMN_PARTS, None));
pub static LAYERS: LazyLock<Lexicon> =
    LazyLock::new(|| Lexicon::new(LAYER_PARTS, Some(NO_TOWN_HAS)));

/// Meanings that count within a longer word of a layer's name. Others occur in the names of towns:
/// Lowell, Gastonia, Clearwater.
const NO_TOWN_HAS: &str =
    "sanitary sewer storm pipe gravity force manhole building parcel easement";

/// Meanings that may stand in any column's name without changing its role.
pub const NEUTRAL: &str = "pipe plain";

/// Meanings that make a name a poorer fit for a role without ruling it out.
pub const INCIDENTAL: &str = "design one two name in meter";

/// Meanings that are units, as the settings spell them.
pub const UNITS: &str =
    "ft m mm cm inch % permille gpm lps mgd gpd cfs m3/h m3/d hp kw psi kpa bar acre ha sqft sqm";

#[rustfmt::skip]
const COLUMN_PARTS: &[(&str, &str)] = &[
    // Ends of a pipe
    ("up", "up us ups upstream upstrm upstr upst upper start strt st begin beg bgn source von oben ober anfang anf zulauf van boven amont amo debut depart inicio inicial ini arriba origen desde"),
    ("down", "down ds dwn dws dwnstream dwnstrm downstream downstr dnstream dnstrm dnstr dnst lower target dns term bis nach unten unter ende ablauf naar eind einde beneden aval ava fin final arrivee abajo destino hasta"),
    ("from", "from frm"),
    ("to", "to"),
    ("end", "end"),
    ("dn", "dn"),
    ("one", "1 u"),
    ("two", "2 d"),
    ("in", "in inlet"),
    ("out", "out outlet"),
    // Levels and sizes
    ("invert", "invert inverts inv invt il ie flowline fl sohle sohl sohlen so bob radier rad fildeau fe solera batea"),
    ("bottom", "bottom base bot btm bt sump bodem fond fondo"),
    ("level", "elevation elev ele elv el e level lev lvl lv rl z kote cote cota niveau peil altitude alt nap ahd aod ngf msl"),
    ("height", "height ht hgt hohe hoehe hoogte hauteur haut altura alto"),
    ("rim", "rim rm lid frame cl deckel deksel tampon tapa"),
    ("cover", "cover co cov cvr dekking uberdeckung ueberdeckung recouvrement"),
    ("ground", "ground grnd gnd grd gl sl terrain tn gelande gelaende gok maaiveld mv terreno"),
    ("surface", "surface surf"),
    ("top", "top tp crown obvert"),
    ("high", "high"),
    ("depth", "depth dep dpth dp deep ymax measuredown tiefe diepte profondeur prof profundidad"),
    ("y", "y"),
    ("size", "diameter diametre diametro diam dia size sz bore dnom durchmesser nennweite dim dimension afmeting calibre"),
    ("nominal", "nominal nom inside internal inner int clear lichte binnen interieur"),
    ("outside", "outside outer external od dext aussen uitwendig exterieur"),
    ("width", "width wid wd breadth breite breedte largeur larg ancho anchura"),
    ("geom", "geom"),
    ("shape", "shape shp profile profil profiel section xsection vorm form forme forma"),
    ("slope", "slope slp grade gradient grad gefalle gefaelle neigung verhang helling afschot pente pendiente"),
    ("length", "length len lgth lngth lng footage lange laenge lengte longueur lineaire longitud"),
    ("wall", "wall thickness thick"),
    ("roughness", "roughness manning mannings n"),
    ("barrels", "barrels"),
    ("area", "area flache oppervlak superficie"),
    // What a thing is, and is called
    ("id", "id ident identifier identifiant identificatie uid key ref reference oid"),
    ("asset", "asset facility fac unit comp feature feat obj"),
    ("name", "name number num no nr nbr code label tag bezeichnung bez nummer naam nom numero nombre codigo"),
    ("row", "objectid fid gid ogc rowid"),
    ("global", "global globalid guid uuid"),
    ("node", "node nd junction jct structure struct str point pt pit knoten bauwerk punkt knoop knooppunt noeud ouvrage nodo"),
    ("manhole", "manhole mh smh chamber schacht put regard reg pozo"),
    ("material", "material matl mat mtl mtrl werkstoff materiaal materiau"),
    ("type", "type typ subtype kind category cat group grp function funct func purpose description desc art funktion functie soort nature fonction tipo"),
    ("class", "class hierarchy hierarchical hierarchisch"),
    ("use", "use usage landuse zoning occupancy nutzung nutzungs gebruik uso"),
    ("system", "system network service serv content contents effluent fluid water flowtype stelsel reseau red"),
    ("status", "status stat lifecycle state operational zustand betrieb etat estado toestand"),
    ("active", "active inservice"),
    ("abandoned", "abandoned aband retired"),
    ("flag", "flag is has yn ind"),
    ("force", "force forcemain pressurized pumped"),
    ("basin", "basin subbasin catchment catch sewershed einzugsgebiet bassin cuenca"),
    ("built", "installed installation install instl inst built asbuilt build construction constructed constr const laid baujahr bau aanleg pose instalacion construccion"),
    ("year", "year yr jahr jaar annee an ano anio"),
    ("date", "date dat dt datum fecha"),
    // What it has
    ("drop", "drop absturz chute"),
    ("connection", "connection conn"),
    ("lined", "lined liner lining relined coated coating"),
    ("watertight", "watertight sealed bolted"),
    ("paved", "paved pavement traffic"),
    ("encased", "encased encasement casing cased"),
    ("pressure", "pressure press"),
    // Condition
    ("rating", "rating rate score index"),
    ("quick", "quick qr"),
    ("overall", "overall qor oqr"),
    ("structural", "structural"),
    ("maintenance", "maintenance maint om"),
    ("qsr", "qsr sqr"),
    ("qmr", "qmr mqr qomr"),
    ("pacp", "pacp opri"),
    ("spri", "spri"),
    ("condition", "condition cond defect"),
    ("inspected", "inspected inspection insp survey surveyed cctv tv"),
    // Loads, land and stations
    ("dwellings", "dwellings dwelling dwell du edu edus eru lue lues households houses homes woningen logements viviendas"),
    ("units", "units"),
    ("flats", "flats multifamily apartments mf"),
    ("population", "population pop residents people persons einwohner inwoners habitants habitantes"),
    ("nonresidents", "nonresidents employees jobs workers"),
    ("floors", "floors stories storeys storey levels geschosse bouwlagen etages plantas"),
    ("floor", "floor slab"),
    ("building", "building bldg bld"),
    ("count", "count cnt qty of"),
    ("flow", "flow q debit caudal"),
    ("average", "average avg ave mean adwf adf"),
    ("peak", "peak max"),
    ("dry", "dry pdwf dwf"),
    ("wet", "wet pwwf wwf"),
    ("billed", "billed consumption demand"),
    ("pump", "pump"),
    ("pumps", "pumps"),
    ("capacity", "capacity cap rated"),
    ("motor", "motor power horsepower"),
    ("well", "well wetwell"),
    ("on", "on"),
    ("off", "off stop"),
    ("alarm", "alarm"),
    ("low", "low lowest"),
    ("lead", "lead duty"),
    ("lag", "lag assist"),
    ("influent", "influent incoming"),
    ("discharge", "discharge disch"),
    ("speed", "speed rpm"),
    ("odor", "odor odour"),
    ("control", "control ctrl"),
    ("meter", "meter flowmeter metered"),
    ("grinder", "grinder"),
    ("submersible", "submersible submersed"),
    ("surge", "surge"),
    ("efficiency", "efficiency effic eff"),
    ("bep", "bep"),
    ("npsh", "npsh npshr"),
    ("impeller", "impeller"),
    ("shaft", "shaft"),
    ("standby", "standby generator backup emergency"),
    ("station", "station sta ls ps"),
    ("head", "head tdh"),
    ("flood", "flood bfe static"),
    ("canopy", "canopy radius"),
    ("easement", "easement esmt"),
    ("x", "x easting east rechtswert"),
    ("northing", "northing north hochwert"),
    ("longitude", "longitude lon long"),
    ("latitude", "latitude lat"),
    ("coordinate", "coordinate coord"),
    // Units
    ("ft", "ft feet foot"), ("m", "m metres meters"), ("mm", "mm"), ("cm", "cm"), ("inch", "inch inches"),
    ("%", "pct percent perc"), ("permille", "permille promille mill mille"),
    ("gpm", "gpm"), ("lps", "lps"), ("mgd", "mgd"), ("gpd", "gpd"), ("cfs", "cfs"), ("m3/h", "cmh"), ("m3/d", "cmd"),
    ("hp", "hp"), ("kw", "kw"), ("psi", "psi"), ("kpa", "kpa"), ("bar", "bar"),
    ("acre", "acre acres ac"), ("ha", "ha hectares"), ("sqft", "sqft sf"), ("sqm", "sqm"),
    // Words that change nothing
    ("pipe", "pipe pi p main line link arc conduit segment seg sewer swr san ss ww gravity stream haltung haltungs kanal rohr leitung streng buis leiding troncon conduite cana tramo tubo reach rp"),
    ("plain", "value val per recorded measured actual actueel actuele effective effektiv current total tot approximate approx asb sys de du la wastewater"),
    // Words that make it a lesser twin of another column
    ("design", "design ontwerp calc calculated estimated est custom"),
    // Words that make it something else
    ("other", "inventory invoice diagram matrix old legacy previous prev orig original former prelined street road straat strasse rue calle address town city owner owned user editor created create edited edit modified update updated last accuracy method gis work project plan drawing sheet map clean flush repair rehab cost age life comment comments note notes remarks offset rotation angle joint soil zone min genauigkeit bestimmung"),
];

#[rustfmt::skip]
const LAYER_PARTS: &[(&str, &str)] = &[
    // Whose it is
    ("sanitary", "sanitary qgep sani ss ww wastewater waste foul sewage combined abwasser schmutzwasser mischwasser awk vuilwater afvalwater gemengd dwa usees eu unitaire residuales fecales saneamiento"),
    ("sewer", "sewer sewerage swr sew ud kanal kanalisation riool riolering assainissement ass egout alcantarillado"),
    ("san", "san s"),
    ("storm", "storm stormwater stm sw sd surfacewater culvert regenwasser hemelwater hwa rwa pluvial pluviales ep"),
    ("drain", "drain drainage"),
    ("water", "water w wat wtr ws potable wasser trinkwasser drinkwater aep eau agua abastecimiento"),
    ("reuse", "reuse reclaimed recycled nonpotable"),
    ("foreign", "gas electric electrical power telecom fiber fibre cable rail contour centerline centreline irrigation"),
    // Not the assets themselves
    ("shadow", "abandoned aband retired removed anno annotation label arrow text casing virtual flagged findings leader dimension"),
    ("lesser", "proposed future planned old archive backup copy"),
    // Lines
    ("pipe", "pipe main line retic reticulation conduit link arc reach collector interceptor trunk network haltung haltungen leitung leitungen leiding leidingen streng strengen troncon canalisation conduite collecteur reseau tramo tuberia colector red"),
    ("gravity", "gravity grav vrijverval gravitaire"),
    ("force", "force forcemain fm pressure pressurized pressurised rising druck pers refoulement impulsion"),
    ("lateral", "lateral service connection anschluss hausanschluss aansluit aansluiting branchement acometida"),
    // Points
    ("manhole", "manhole mh smh maintenancehole chamber schacht schachte schaechte put putten regard pozo"),
    ("node", "node junction structure point pit access hole knoten bauwerk knoop knooppunt noeud ouvrage nodo"),
    ("fitting", "fitting cleanout inlet catchbasin gully outfall"),
    ("station", "station liftstation pumpstation lift pumpwerk gemaal gemalen poste bombeo"),
    ("pump", "pump pumping"),
    ("hydrant", "hydrant hydranten brandkraan hidrante"),
    ("valve", "valve schieber afsluiter vanne valvula"),
    ("well", "well borehole brunnen puits"),
    ("wet", "wet monitoring"),
    ("tree", "tree baum baume boom bomen arbre arbol arboles"),
    ("meter", "meter flowmeter monitor"),
    ("load", "load loading demand population dwelling customer billing"),
    // Areas
    ("building", "building bldg footprint gebaude gebaeude gebouw gebouwen pand panden batiment bati edificio"),
    ("parcel", "parcel lot taxlot plot property properties cadastre cadastral liegenschaft liegenschaften flurstuck flurstueck flurstucke grundstuck perceel percelen parcelle parcela"),
    ("easement", "easement esmt servitude srw wayleave dienstbarkeit servidumbre"),
    ("row", "row rightofway rightsofway right reserve"),
    ("pavement", "pavement paved carriageway roadbed"),
    ("street", "street road"),
    ("feature", "feature island median"),
    ("flood", "flood floodplain floodway fld sfha"),
    ("basin", "basin subbasin catchment subcatchment sewershed einzugsgebiet"),
    ("recharge", "recharge aquifer"),
    ("protected", "protected protection critical cwqz"),
    ("terrain", "terrain dem dtm elevation ground lidar dgm dhm mnt mdt ahn"),
    // Tables
    ("inspection", "inspection cctv pacp defect observation condition survey"),
    ("proposal", "proposal"),
    ("waiver", "waiver"),
    ("plain", "of maintenance way zone area data layer city public utility gis vw ext curve"),
];
