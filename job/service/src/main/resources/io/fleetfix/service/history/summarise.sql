-- Sums up the table `steps` as the table `summary`. A row of that is about a vehicle's day, or a square of about 200 m.

CREATE OR REPLACE TEMP TABLE summary AS
SELECT 'vehicle' AS kind, vehicle, ms // 86400000 * 86400000 AS from_ms, cause, sum(way_m) AS way_m,
    -- Where its signals were weak tells whether interference was the reason.
    if(cause = 'weak_signals', square_row, NULL) AS square_row,
    if(cause = 'weak_signals', square_column, NULL) AS square_column,
    sum(way_m * at_lat_deg) AS lat_sum,
    sum(way_m * at_lon_deg) AS lon_sum
FROM steps GROUP BY ALL
UNION ALL BY NAME
SELECT 'square' AS kind, square_row, square_column, cause, sum(way_m) AS way_m,
    sum(way_m * at_lat_deg) FILTER (cause IS NOT NULL) AS lat_sum,
    sum(way_m * at_lon_deg) FILTER (cause IS NOT NULL) AS lon_sum,
    max(ms) FILTER (cause IS NOT NULL) AS to_ms,
    arg_max(vehicle, ms) FILTER (cause IS NOT NULL) AS last_vehicle
FROM steps GROUP BY ALL;
