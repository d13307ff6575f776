-- The checks of checks.py. In `verdicts`, `fails` is null where a rule could not be checked.
CREATE TABLE verdicts (
    rule VARCHAR, unit VARCHAR, pipe INT, measured DOUBLE, "limit" DOUBLE, fails BOOLEAN,
    related VARCHAR, spot GEOMETRY
);

-- Normal depth, from a table of the round section's hydraulic elements.
CREATE TABLE flows AS
WITH elements AS (
    SELECT
        step * 5.27 / 2000 AS angle,
        pow(1 - sin(angle) / angle, 2 / 3) AS speed,
        (angle - sin(angle)) / (2 * pi()) * speed AS filled
    FROM range(1, 2001) AS steps(step)
), peaks AS (
    SELECT
        pipe, full_velocity,
        coalesce(c.average, 0) AS mean,
        mean * (18 + sqrt($peaking * mean)) / (4 + sqrt($peaking * mean)) AS dry,
        dry + coalesce(infiltration, 0) AS wet,
        wet / capacity AS used
    FROM network LEFT JOIN carried c USING (pipe)
)
SELECT
    pipe, mean, dry, wet,
    (1 - cos(angle / 2)) / 2 AS depth_ratio,
    full_velocity * if(used > 1.07, used, speed) AS velocity
FROM peaks ASOF LEFT JOIN elements ON used >= filled;

CREATE VIEW sewers AS
WITH sized AS (
    SELECT
        *,
        -- The slope at which it runs at 1 ft/s when full.
        100 * pow(0.013 / 1.486, 2) / pow(size / 48, 4 / 3) AS unit,
        list_position($sizes, size) AS listed,
        100 * $slack / run AS slack
    FROM network JOIN flows USING (pipe)
    WHERE gravity
)
SELECT
    *,
    greatest(
        coalesce($least_slopes[listed], 4 * unit),
        if(size < 8, $least_slopes[1], 0),
        if($brookings, 4 * unit * if(material = 'PVC', pow(11 / 13, 2), 1), 0)
    ) AS least_slope,
    coalesce($most_slopes[listed], if(size < 8, $most_slopes[1], 100 * unit)) AS most_slope,
    100 * dry / capacity AS dry_pct,
    100 * wet / capacity AS wet_pct,
    if(size <= 15, 85, 80) AS most_wet
FROM sized;

-- These rules apply to most pipes, so only their failures are kept, and the rest are counted.
CREATE VIEW bounds AS
SELECT 'manhole-spacing' AS rule, 'ft' AS unit, pipe, run AS measured, 400 AS "limit",
    run > $longest_run AS fails FROM sewers
UNION ALL SELECT 'min-diameter', 'in', pipe, size, 8, size < 8 FROM sewers
UNION ALL SELECT 'adverse-slope', '%', pipe, slope, 0, slope < -slack FROM sewers
UNION ALL SELECT 'min-slope', '%', pipe, slope, least_slope, slope < least_slope - slack
    FROM sewers WHERE (slope < -slack) IS NOT TRUE
UNION ALL SELECT 'max-slope', '%', pipe, slope, most_slope, slope > most_slope + slack FROM sewers
UNION ALL SELECT 'max-depth', 'ft', pipe, depth, 12, depth > 12 + $slack FROM sewers
UNION ALL SELECT 'capacity-dry', '%', pipe, dry_pct, 65, dry_pct > 65 FROM sewers WHERE size <= 15
UNION ALL SELECT 'capacity-wet', '%', pipe, wet_pct, most_wet, wet_pct > most_wet FROM sewers
UNION ALL SELECT 'max-velocity', 'ft/s', pipe, velocity, 10, velocity > 10 FROM sewers;
INSERT INTO verdicts BY NAME FROM bounds WHERE fails;

-- A spatial join takes only a constant distance, so each pipe's own reach goes into its box.
CREATE MACRO near(features, reach) AS TABLE
SELECT n.*, f.id AS related, f.geom, f AS feature,
    $survey_foot * ST_Distance(n.line, f.geom) AS apart
FROM query_table(features) f
JOIN (SELECT *, ST_Expand(line, reach + radius) AS box FROM network) n
    ON ST_Intersects_Extent(f.geom, n.box);

INSERT INTO verdicts
WITH closest AS (
    SELECT
        pipe, arg_min(struct_pack(line, related, geom, apart, gap := apart - radius), apart) AS it
    FROM near(buildings, 20)
    WHERE apart - radius < 20 - $slack
    GROUP BY pipe
)
SELECT
    if(it.apart = 0, 'under-building', 'building-clearance'), 'ft', pipe, it.gap,
    if(it.apart = 0, 0, 20), true, it.related, ST_ClosestPoint(it.line, it.geom)
FROM closest;

CREATE MACRO at_feet(line, feet) AS
ST_LineInterpolatePoint(line, least(greatest(feet / ST_Length(line), 0), 1));
CREATE MACRO bearing(line, feet) AS
ST_Azimuth(at_feet(line, feet - 0.5), at_feet(line, feet + 0.5));

SET VARIABLE widest = (SELECT max(diameter) / 24 FROM water_mains);
CREATE TABLE approaches AS
WITH spots AS MATERIALIZED (
    SELECT
        pipe, related, line, run, geom, apart, size, up_depth, down_depth,
        feature.cover + feature.diameter / 12 AS main_depth,
        apart - radius - feature.diameter / 24 AS gap,
        ST_ClosestPoint(line, geom) AS spot
    FROM near(water_mains, $water_gap + getvariable('widest'))
    WHERE gap < $water_gap - $slack
), located AS MATERIALIZED (
    SELECT
        *, ST_LineLocatePoint(line, spot) AS share,
        ST_LineLocatePoint(geom, spot) * ST_Length(geom) AS along_main
    FROM spots
)
SELECT
    pipe, related, spot, apart, gap,
    abs(cos(bearing(line, share * run) - bearing(geom, along_main))) < sqrt(0.5) AS steep,
    up_depth + share * (down_depth - up_depth) - size / 12 - main_depth AS clearance
FROM located;

CREATE VIEW crossings AS FROM approaches WHERE apart = 0;
INSERT INTO verdicts
SELECT 'water-crossing', 'ft', pipe, clearance, 2, clearance < 2 - $slack, related, spot
FROM crossings;

-- A main on its way to cross this sewer, or the next one, does not run beside it.
INSERT INTO verdicts
WITH ahead AS MATERIALIZED (
    SELECT a.pipe, a.related, c.related AS crosser
    FROM approaches a JOIN crossings c ON ST_DWithin(a.spot, c.spot, 30)
    WHERE a.steep
), passing AS (
    FROM ahead a SEMI JOIN approaches b ON b.steep AND b.pipe = a.pipe AND b.related = a.crosser
)
SELECT
    'water-separation', 'ft', pipe, min(gap), $water_gap, true,
    arg_min(related, gap), arg_min(spot, gap)
FROM approaches ANTI JOIN passing USING (pipe, related)
GROUP BY pipe;

-- Cuts five sections across each pipe that is not wholly in a street.
CREATE TABLE stations AS
WITH public AS (
    SELECT pipe FROM network JOIN rights_of_way ON ST_Contains(geom, line)
)
SELECT pipe, line, run, depth, share, ST_LineInterpolatePoint(line, share) AS centre
FROM (FROM network ANTI JOIN public USING (pipe)),
    unnest([0.2, 0.35, 0.5, 0.65, 0.8]) AS shares(share);

DELETE FROM stations
WHERE rowid IN (SELECT s.rowid FROM stations s JOIN rights_of_way ON ST_Contains(geom, centre));

-- A mapped boundary may be out by 2 ft.
CREATE TABLE covered AS
SELECT pipe, share, bool_or(ST_Intersects(geom, centre)) AS inside
FROM stations JOIN easements ON ST_DWithin(geom, centre, 2)
GROUP BY ALL;

INSERT INTO verdicts BY NAME
SELECT
    'easement-missing' AS rule, 'ft' AS unit, pipe, 0 AS "limit",
    count(*) FILTER (inside IS NULL) * any_value(run) / 5 AS measured, measured > 0 AS fails
FROM stations LEFT JOIN covered USING (pipe, share)
GROUP BY pipe;

CREATE TABLE widths AS
WITH across AS (
    SELECT
        pipe, share, centre, coalesce(depth, 0) AS deep, at_feet(line, share * run + 1) AS ahead,
        ST_X(centre) AS x, ST_Y(centre) AS y,
        50 * (y - ST_Y(ahead)) AS dx, 50 * (ST_X(ahead) - x) AS dy,
        ST_MakeLine(ST_Point(x - dx, y - dy), ST_Point(x + dx, y + dy)) AS section
    FROM stations JOIN covered USING (pipe, share)
    WHERE inside
), cut AS (
    SELECT
        pipe, any_value(deep) AS deep, any_value(centre) AS centre,
        list(ST_Intersection(section, geom)) AS pieces
    FROM across JOIN easements ON ST_Intersects(section, geom)
    GROUP BY pipe, share
), merged AS (
    SELECT *, list_reduce(pieces, lambda a, b: ST_Union(a, b)) AS section FROM cut
)
SELECT
    pipe, deep, min(ST_Length(section)) AS width,
    max(ST_Distance(ST_Centroid(section), centre)) AS off_centre
FROM merged
GROUP BY pipe, deep;

INSERT INTO verdicts BY NAME
SELECT
    'easement-width' AS rule, 'ft' AS unit, pipe, width AS measured,
    greatest(
        15 + 2 * greatest(deep - 8, 0),
        if($brookings, $widths[1 + least(greatest(ceil(deep - 10.001), 0), 20)::INT], 2 * deep)
    ) AS "limit",
    width < "limit" - $slack AS fails
FROM widths;

INSERT INTO verdicts
SELECT 'easement-centering', 'ft', pipe, off_centre, 2, off_centre > 2 + $slack, NULL, NULL
FROM widths
WHERE NOT $brookings;
