-- Adds to the table `steps` how far the vehicles of the view `epochs` drove in each square, and why they were unavailable.
-- The epochs before the variable `from_ms` only lead in.

-- What is normal for each vehicle. History does not hold its alert limits, but they are no lower than its usable levels.
CREATE OR REPLACE TEMP TABLE usual AS
SELECT vehicle,
    quantile_disc(cn0_dbhz, 0.9) AS usual_dbhz,
    approx_quantile(sats_seen, 0.9) AS usual_seen,
    max(hpl_m) FILTER (usable) AS limit_hpl_m,
    max(vpl_m) FILTER (usable) AS limit_vpl_m
FROM epochs GROUP BY vehicle;

INSERT INTO steps
WITH linked AS (
    SELECT *,
        ms - lag(ms) OVER past AS step_ms,
        lag(ms) OVER past - lag(ms, 2) OVER past AS earlier_step_ms,
        lag(lat_deg) OVER past IS NULL AS after_loss,
        lag(sats_seen) OVER past AS earlier_seen,
        lag(lat_deg IGNORE NULLS) OVER past AS last_lat_deg,
        lag(lon_deg IGNORE NULLS) OVER past AS last_lon_deg,
        last_value(cn0_dbhz IGNORE NULLS) OVER past AS last_dbhz,
        last_value(code_residual_m IGNORE NULLS) OVER past AS last_residual_m
    FROM epochs
    WINDOW past AS (PARTITION BY vehicle ORDER BY ms ROWS UNBOUNDED PRECEDING)
), judged AS (
    -- A hole is a time without a position or without data. It counts by the straight line across it, where it began.
    SELECT *,
        after_loss OR step_ms > greatest(3000, 3 * coalesce(earlier_step_ms, 10000)) AS hole,
        if(hole, last_lat_deg, lat_deg) AS at_lat_deg,
        if(hole, last_lon_deg, lon_deg) AS at_lon_deg,
        111195 * sqrt((lat_deg - last_lat_deg) ** 2
            + (((lon_deg - last_lon_deg + 540) % 360 - 180) * cos(radians(lat_deg))) ** 2) AS straight_m,
        if(hole, earlier_seen, sats_seen) < greatest(6, usual_seen / 2) AS blocked,
        -- Buildings weaken some signals and spare the strongest. Interference, or a road overhead, weakens those too.
        coalesce(usual_dbhz - last_dbhz >= 7 AND NOT blocked, false) AS weakened
    FROM linked JOIN usual USING (vehicle)
    WHERE ms >= getvariable('from_ms') AND lat_deg IS NOT NULL AND last_lat_deg IS NOT NULL
), placed AS (
    SELECT vehicle, ms, at_lat_deg, at_lon_deg,
        floor(at_lat_deg / 0.002)::INTEGER AS square_row,
        floor(at_lon_deg * greatest(0.01, cos(radians(square_row * 0.002))) / 0.002)::INTEGER AS square_column,
        -- Speed, unlike a change of position, gives a parked vehicle no distance.
        CASE WHEN hole OR speed_mps IS NULL THEN straight_m WHEN speed_mps < 0.5 THEN 0 ELSE speed_mps * step_ms / 1000 END AS way_m,
        CASE
            WHEN NOT hole AND hpl_m <= limit_hpl_m AND vpl_m <= limit_vpl_m THEN NULL
            WHEN hole AND NOT after_loss THEN 'no_data'
            WHEN weakened THEN 'weak_signals'
            WHEN blocked THEN 'blocked_sky'
            WHEN last_residual_m > 2.5 THEN 'reflections'
            WHEN mode = 'broadcast' THEN 'no_corrections'
            ELSE 'unknown'
        END AS cause
    FROM judged
)
SELECT vehicle, max(ms), avg(at_lat_deg), avg(at_lon_deg), square_row, square_column, sum(way_m), cause
FROM placed GROUP BY ALL;
