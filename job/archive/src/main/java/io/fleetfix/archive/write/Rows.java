package io.fleetfix.archive.write;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.PhaseReport;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;

/** The lines of {@code solutions.csv}, {@code signals.csv}, {@code levels.csv} and {@code alerts.jsonl}. */
final class Rows {
    static final String SOLUTIONS_HEADER = "vehicle,gps_week,gps_tow,lat_deg,lon_deg,height_m,vn_mps,ve_mps,vd_mps,"
            + "sigma_n_m,sigma_e_m,sigma_d_m,hpl_m,vpl_m,mode,sats_seen,sats_used,risk,spec_met,penalty,source,gap,"
            + "roll_deg,pitch_deg,heading_deg,carrier,base_age_s,base_distance_m,covariance_ne_m2,time_utc,late,"
            + "along_track_pl_m,cross_track_pl_m,clock_offset_s,hdop,usable\n";

    static final String SIGNALS_HEADER = "vehicle,gps_week,gps_tow,satellite,signal,status,corrected,azimuth_deg,"
            + "elevation_deg,cn0_dbhz,residual_m,sigma_m,weight,doppler_weight,phase_weight,"
            + "phase_residual_m,ambiguity\n";

    static final String LEVELS_HEADER = "vehicle,gps_week,gps_tow,level,size_m,hypothesis\n";

    private static final List<String> LEVELS = List.of("horizontal", "vertical", "along_track", "cross_track");
    private static final JsonFactory JSON = new JsonFactory();

    private Rows() {}

    static String solution(Solution s) {
        return start(new CsvLines(), s)
                .numbers(9, s.latDeg(), s.lonDeg())
                .numbers(3, s.heightM(), s.vnMps(), s.veMps(), s.vdMps())
                .numbers(3, s.sigmaNM(), s.sigmaEM(), s.sigmaDM(), s.hplM(), s.vplM())
                .word(Text.word(s.mode()))
                .numbers(0, s.satsSeen(), s.satsUsed())
                .numbers(3, s.risk())
                .flag(s.specMet())
                .numbers(3, s.penalty())
                .usersText(s.source())
                .numbers(3, s.gap(), s.rollDeg(), s.pitchDeg(), s.headingDeg())
                .word(Text.word(s.carrier()))
                .numbers(3, s.baseAgeS(), s.baseDistanceM())
                // A square millimetre is 1e-6 of these.
                .numbers(8, s.covarianceNeM2())
                .utc(s.time())
                .flag(s.late())
                .numbers(3, s.alongTrackPlM(), s.crossTrackPlM())
                .numbers(6, s.clockOffsetS())
                .numbers(3, s.hdop())
                .flag(s.usable())
                .endLine()
                .toString();
    }

    static String signals(Solution solution) {
        CsvLines lines = new CsvLines();
        for (int i = 0; i < solution.signals().size(); i++) {
            SignalReport r = solution.signals().get(i);
            PhaseReport phase = solution.phases().isEmpty()
                    ? PhaseReport.NONE
                    : solution.phases().get(i);
            start(lines, solution)
                    .word(r.satellite())
                    .word(r.signal())
                    .word(r.status())
                    .flag(r.corrected())
                    .numbers(1, r.azimuthDeg(), r.elevationDeg(), r.cn0DbHz())
                    .numbers(3, r.residualM(), r.sigmaM(), r.weight(), r.dopplerWeight(), r.phaseWeight())
                    .numbers(4, phase.residualM())
                    .word(phase.ambiguity())
                    .endLine();
        }
        return lines.toString();
    }

    /** One line for each of its levels, and none without a position. */
    static String levels(Solution solution) {
        double[] sizesM = {solution.hplM(), solution.vplM(), solution.alongTrackPlM(), solution.crossTrackPlM()};
        CsvLines lines = new CsvLines();
        for (int i = 0; i < solution.levelsSetBy().size(); i++) {
            start(lines, solution)
                    .word(LEVELS.get(i))
                    .numbers(3, sizesM[i])
                    .word(solution.levelsSetBy().get(i))
                    .endLine();
        }
        return lines.toString();
    }

    static String alert(Alert alert) {
        StringWriter line = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(line)) {
            json.writeStartObject();
            json.writeStringField("kind", Text.word(alert.kind()));
            json.writeStringField("state", Text.word(alert.state()));
            json.writeStringField("severity", Text.word(alert.severity()));
            json.writeStringField(alert.vehicle() != null ? "vehicle" : "source", alert.subject());
            json.writeNumberField("gps_week", alert.gpsWeek());
            number(json, "gps_tow", alert.gpsTow());
            json.writeArrayFieldStart("satellites");
            for (String satellite : alert.satellites()) {
                json.writeString(satellite);
            }
            json.writeEndArray();
            number(json, "value", alert.value());
            number(json, "limit", alert.limit());
            json.writeStringField("message", alert.message());
            json.writeStringField("id", alert.id());
            json.writeStringField("time_utc", Text.utc(alert.time()));
            json.writeEndObject();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return line + "\n";
    }

    private static void number(JsonGenerator json, String name, double value) throws IOException {
        json.writeFieldName(name);
        json.writeRawValue(Double.isNaN(value) ? "null" : Text.fixed(value, 3));
    }

    private static CsvLines start(CsvLines lines, Solution s) {
        return lines.usersText(s.vehicle()).numbers(0, s.gpsWeek()).numbers(3, s.gpsTow());
    }
}
