-- Each pipe's levels and capacity, and the load that enters it. Lengths are in feet.
CREATE TABLE network AS
WITH joined AS (
    SELECT
        p.rowid::INT AS pipe, p.id, p.material, p.kind, p.barrels,
        a.rowid::INT AS up, b.rowid::INT AS down, p."from", p."to",
        a.rim AS up_rim, b.rim AS down_rim, p.slope AS recorded_slope,
        nullif(p.diameter, 0)::DOUBLE AS size,
        if(p.up_invert = 0 OR p.up_invert > 18000, NULL, p.up_invert) AS up_level,
        if(p.dn_invert = 0 OR p.dn_invert > 18000, NULL, p.dn_invert) AS down_level,
        if(ST_DWithin(ST_StartPoint(p.geom), a.geom, 1), p.geom, ST_Reverse(p.geom)) AS line,
        ST_Length(p.geom) AS run
    FROM pipes p LEFT JOIN manholes a ON p."from" = a.id LEFT JOIN manholes b ON p."to" = b.id
)
SELECT
    *,
    kind = 'gravity' AS gravity,
    coalesce(size, 0) / 24 AS radius,
    up_rim - up_level AS up_depth,
    down_rim - down_level AS down_depth,
    -- Unknown unless both ends are known.
    (up_depth + down_depth + abs(up_depth - down_depth)) / 2 AS depth,
    up_depth + down_depth - depth - size / 12 AS cover,
    coalesce(100 * (up_level - down_level) / run, recorded_slope) AS slope,
    if(slope > 0, 1.486 / 0.013 * pow(size / 48, 2 / 3) * sqrt(slope / 100), NULL) AS full_velocity,
    coalesce(barrels, 1) * full_velocity * pi() * pow(size / 24, 2) * $gpm_per_cfs AS capacity
FROM joined;

-- There is no nearest-neighbour join. A short search settles most loads, and a long one the rest.
CREATE MACRO nearest(points, reach) AS TABLE
SELECT l.load, arg_min(n.pipe, (ST_Distance(l.geom, n.line), n.pipe)) AS pipe
FROM query_table(points) l JOIN network n ON ST_DWithin(l.geom, n.line, reach)
WHERE n.kind <> 'force'
GROUP BY l.load;

CREATE VIEW all_loads AS SELECT rowid AS load, * FROM loads;
CREATE TABLE entries AS FROM nearest(all_loads, 30);
CREATE TABLE far_loads AS FROM all_loads ANTI JOIN entries USING (load);
INSERT INTO entries FROM nearest(far_loads, 300);

CREATE TABLE carried AS
SELECT
    pipe,
    sum((coalesce(dwellings, 0) + coalesce(flats, 0)) * $gpd_per_dwelling / 1440
        + coalesce(avg_gpm, 0)) AS average,
    sum(coalesce(area, 0)) * 750 / 1440 AS infiltration
FROM entries JOIN all_loads USING (load)
GROUP BY pipe;

-- The share of each pipe's flow that the next one takes.
CREATE TABLE strides AS
WITH outlets AS (
    SELECT
        pipe, up, coalesce(capacity, 1) / sum(coalesce(capacity, 1)) OVER (PARTITION BY up) AS share
    FROM network
)
SELECT n.pipe, o.pipe AS ahead, o.share FROM network n JOIN outlets o ON n.down = o.up;
