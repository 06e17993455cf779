package io.fleetfix.positioning.result;

/** What an alert is about. */
public enum AlertKind {
    SPEC_NOT_MET(Severity.WARNING),
    NO_FIX(Severity.CRITICAL),
    PROTECTION_LEVEL(Severity.CRITICAL),
    SATELLITE_FAULT(Severity.WARNING),
    CORRECTION_FAULT(Severity.WARNING),
    CORRECTIONS_UNMATCHED(Severity.WARNING),
    POSITION_JUMP(Severity.CRITICAL),
    TIME_JUMP(Severity.CRITICAL),
    INPUT_REJECTED(Severity.WARNING),
    IMU_FAULT(Severity.WARNING),
    VEHICLE_SILENT(Severity.WARNING),
    CORRECTIONS_STALE(Severity.WARNING),
    FLEET_SATELLITE_FAULT(Severity.CRITICAL),
    BASE_POSITION(Severity.CRITICAL),
    BASE_OUT_OF_RANGE(Severity.WARNING),
    CARRIER_UNFIXED(Severity.WARNING),
    INTERFERENCE(Severity.WARNING),
    MEASUREMENT_JUMP(Severity.CRITICAL),
    INPUT_LOST(Severity.WARNING),
    WHEEL_FAULT(Severity.WARNING),
    IMU_MOUNTING(Severity.WARNING),
    SERVER_CLOCK(Severity.WARNING),
    EPHEMERIS_CONFLICT(Severity.WARNING),
    BASE_SURVEY(Severity.WARNING),
    WEAK_ANTENNA(Severity.WARNING),
    FLEET_INTERFERENCE(Severity.WARNING);

    /** Critical means that positions must not be relied on; a warning, that they are degraded or missing. */
    public enum Severity {
        WARNING,
        CRITICAL
    }

    private final Severity severity;

    AlertKind(Severity severity) {
        this.severity = severity;
    }

    public Severity severity() {
        return severity;
    }
}
