package io.fleetfix.pipeline.operator;

import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Reject;
import io.fleetfix.pipeline.wire.SnapshotPiece;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.join.timeline.StrengthReport;
import io.fleetfix.positioning.result.Alert;
import org.apache.flink.util.OutputTag;

/** What operators emit beside their main output. */
public final class SideOutputs {
    public static final OutputTag<Alert> ALERTS = new OutputTag<>("alerts", new AvroType<>(Alert.class));
    public static final OutputTag<Reject> REJECTS = new OutputTag<>("rejects", new AvroType<>(Reject.class));
    public static final OutputTag<SatelliteReport> REPORTS =
            new OutputTag<>("reports", new AvroType<>(SatelliteReport.class));
    public static final OutputTag<StrengthReport> STRENGTHS =
            new OutputTag<>("strengths", new AvroType<>(StrengthReport.class));
    public static final OutputTag<SnapshotPiece> SNAPSHOTS =
            new OutputTag<>("snapshots", new AvroType<>(SnapshotPiece.class));

    private SideOutputs() {}
}
