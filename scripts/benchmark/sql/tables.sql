-- The tables that are written, with the columns that the GeoPandas script gives them.
CREATE TABLE findings AS
WITH placed AS MATERIALIZED (
    SELECT
        v.* EXCLUDE (spot), id,
        coalesce(spot, ST_LineInterpolatePoint(line, 0.5)) AS geom,
        ST_Transform(geom, 'EPSG:2277', 'EPSG:4326', always_xy := true) AS degrees
    FROM verdicts v JOIN network USING (pipe)
    WHERE fails
)
SELECT
    pipe, concat(rule, ':', id, ':', related) AS finding_id, rule,
    if(rule IN $warnings, 'warning', 'violation') AS severity,
    'pipe' AS asset_type, id AS asset_id, related AS related_id,
    round(measured, 3) AS measured, round("limit", 3) AS "limit", unit,
    concat('Measured ', round(measured, 3), ' against a limit of ', round("limit", 3)) AS message,
    round(ST_X(degrees), 7) AS longitude, round(ST_Y(degrees), 7) AS latitude, geom
FROM placed;

CREATE VIEW out_findings AS SELECT * EXCLUDE (pipe) FROM findings;

CREATE TABLE out_pipes AS
WITH failures AS (
    SELECT pipe, min(severity) AS worst_severity, string_agg(rule, ' ') AS rules_failed
    FROM findings
    GROUP BY pipe
)
SELECT
    id, "from", "to", material, round(run, 3) AS length_ft, size AS diameter_in,
    up_level AS upstream_invert_ft, down_level AS downstream_invert_ft,
    round(slope, 3) AS slope_pct, round(depth, 3) AS depth_ft, round(cover, 3) AS cover_ft,
    round(capacity, 3) AS capacity_gpm, round(mean, 3) AS average_flow_gpm,
    round(dry, 3) AS peak_dry_gpm, round(wet, 3) AS peak_wet_gpm,
    round(depth_ratio, 3) AS depth_ratio, round(velocity, 3) AS velocity_fps,
    worst_severity, rules_failed, line AS geom
FROM network JOIN flows USING (pipe) LEFT JOIN failures USING (pipe);

CREATE VIEW out_manholes AS SELECT id, kind, rim, invert, diameter, geom FROM manholes;

CREATE VIEW out_flagged_pipes AS FROM pipes WHERE rowid IN (SELECT pipe FROM findings);

CREATE VIEW out_crossings AS
SELECT pipe, related AS water_main, clearance AS clearance_ft, spot AS geom FROM crossings;

CREATE TABLE coverage AS
WITH counted AS (
    SELECT
        rule, count(*) AS applies, count(*) FILTER (fails) AS failed,
        count(*) - count(fails) AS unknown
    FROM bounds
    GROUP BY rule
    UNION ALL
    SELECT
        rule,
        -- A pipe with nothing near it passes a clearance.
        if(rule SIMILAR TO '.*(separation|building).*', (SELECT count(*) FROM pipes), count(*)),
        count(*) FILTER (fails), count(*) - count(fails)
    FROM (
        SELECT rule, bool_or(fails) AS fails FROM verdicts
        WHERE rule SIMILAR TO '.*(water|building|easement).*'
        GROUP BY rule, pipe
    )
    GROUP BY rule
)
SELECT
    rule, 'pipe' AS asset_type, applies - failed - unknown AS passed, failed,
    unknown AS not_checked, (SELECT count(*) FROM pipes) - applies AS not_applicable
FROM counted;
