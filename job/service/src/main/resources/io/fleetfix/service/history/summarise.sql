-- Sums up the table `steps` as the table `summary`. A row of that is about a vehicle's day, its antenna, a square of about
-- 200 m, or an episode of weakened signals in a square.

CREATE OR REPLACE TEMP TABLE summary AS
WITH samples AS (
    FROM steps WHERE sample_dbhz IS NOT NULL
), visits AS (
    -- Only in motion, since vehicles that share a yard may not share its roof. The median passes over a time of interference.
    SELECT vehicle, square_row, square_column, min(ms) // 86400000 * 86400000 AS from_ms, median(sample_dbhz) AS dbhz
    FROM samples WHERE way_m > 0 GROUP BY vehicle, square_row, square_column
), peers AS (
    -- The upper median, so that of two vehicles the weaker is held against the stronger.
    SELECT square_row, square_column, -quantile_disc(-dbhz, 0.5) AS peers_dbhz
    FROM visits GROUP BY ALL HAVING count(*) > 1
), weak_times AS (
    SELECT square_row, square_column, min(ms) AS from_ms, max(ms) AS to_ms FROM samples WHERE weakened GROUP BY ALL
)
SELECT 'vehicle' AS kind, vehicle, ms // 86400000 * 86400000 AS from_ms, cause, sum(way_m) AS way_m
FROM steps GROUP BY ALL
UNION ALL BY NAME
SELECT 'square' AS kind, square_row, square_column, cause, sum(way_m) AS way_m,
    sum(way_m * at_lat_deg) FILTER (cause IS NOT NULL) AS lat_sum,
    sum(way_m * at_lon_deg) FILTER (cause IS NOT NULL) AS lon_sum,
    max(ms) FILTER (cause IS NOT NULL) AS to_ms,
    arg_max(vehicle, ms) FILTER (cause IS NOT NULL) AS last_vehicle,
    count(sample_dbhz) AS samples,
    count(sample_dbhz) FILTER (weakened) AS weak_samples
FROM steps GROUP BY ALL
UNION ALL BY NAME
-- Here a sample is a square that the vehicle shared with others.
SELECT 'antenna' AS kind, vehicle, from_ms, count(*) AS samples,
    count(*) FILTER (peers_dbhz - dbhz >= 7) AS weak_samples,
    sum(peers_dbhz - dbhz) FILTER (peers_dbhz - dbhz >= 7) AS db_sum
FROM visits JOIN peers USING (square_row, square_column) GROUP BY ALL
UNION ALL BY NAME
-- Under a bridge some samples are weak at any time. In an episode nearly all are.
SELECT 'episode' AS kind, square_row, square_column, from_ms, to_ms, count(*) AS samples,
    count(*) FILTER (weakened) AS weak_samples,
    sum(usual_dbhz - sample_dbhz) FILTER (weakened) AS db_sum,
    sum(at_lat_deg) FILTER (weakened) AS lat_sum,
    sum(at_lon_deg) FILTER (weakened) AS lon_sum,
    list(vehicle) FILTER (weakened) AS vehicles
FROM samples JOIN weak_times USING (square_row, square_column)
WHERE ms BETWEEN from_ms AND to_ms
GROUP BY ALL HAVING weak_samples >= 2 AND weak_samples >= 0.8 * count(*);
