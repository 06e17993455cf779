package io.fleetfix.archive.write;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;

/** The lines of {@code solutions.csv}, {@code signals.csv} and {@code alerts.jsonl}. */
final class Rows {
    static final String SOLUTIONS_HEADER = "vehicle,gps_week,gps_tow,lat_deg,lon_deg,height_m,vn_mps,ve_mps,vd_mps,"
            + "sigma_n_m,sigma_e_m,sigma_d_m,hpl_m,vpl_m,mode,sats_seen,sats_used,risk,spec_met,penalty,source,gap,"
            + "roll_deg,pitch_deg,heading_deg\n";

    static final String SIGNALS_HEADER = "vehicle,gps_week,gps_tow,satellite,signal,status,corrected,azimuth_deg,"
            + "elevation_deg,cn0_dbhz,residual_m,sigma_m,weight,doppler_weight,phase_weight\n";

    private static final JsonFactory JSON = new JsonFactory();

    private Rows() {}

    static CharSequence solution(Solution s) {
        StringBuilder row = start(s);
        numbers(row, 9, s.latDeg(), s.lonDeg());
        numbers(
                row,
                3,
                s.heightM(),
                s.vnMps(),
                s.veMps(),
                s.vdMps(),
                s.sigmaNM(),
                s.sigmaEM(),
                s.sigmaDM(),
                s.hplM(),
                s.vplM());
        row.append(',')
                .append(Text.word(s.mode()))
                .append(',')
                .append(s.satsSeen())
                .append(',')
                .append(s.satsUsed());
        numbers(row, 3, s.risk());
        row.append(',').append(s.specMet());
        numbers(row, 3, s.penalty());
        row.append(',').append(Text.csv(s.source()));
        numbers(row, 3, s.gap(), s.rollDeg(), s.pitchDeg(), s.headingDeg());
        return row.append('\n');
    }

    static CharSequence signals(Solution solution) {
        CharSequence start = start(solution);
        StringBuilder rows = new StringBuilder();
        for (SignalReport r : solution.signals()) {
            rows.append(start).append(',').append(r.satellite()).append(',').append(r.signal());
            rows.append(',').append(r.status()).append(',').append(r.corrected());
            numbers(rows, 1, r.azimuthDeg(), r.elevationDeg(), r.cn0DbHz());
            numbers(rows, 3, r.residualM(), r.sigmaM(), r.weight(), r.dopplerWeight(), r.phaseWeight());
            rows.append('\n');
        }
        return rows;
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

    private static StringBuilder start(Solution s) {
        StringBuilder row =
                new StringBuilder(200).append(Text.csv(s.vehicle())).append(',').append(s.gpsWeek());
        numbers(row, 3, s.gpsTow());
        return row;
    }

    private static void numbers(StringBuilder row, int decimals, double... values) {
        for (double value : values) {
            row.append(',').append(Text.fixed(value, decimals));
        }
    }
}
