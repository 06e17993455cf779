package io.fleetfix.service.export;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.CorrectionsSnapshot;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.service.history.Availability.Cause;
import org.jspecify.annotations.Nullable;

/** Runs records of the corrections topic through the job's own stage again. The job has told of their faults already. */
abstract class StageReplay implements CorrectionStage.Output {
    private final Settings settings;
    private CorrectionStage stage;

    StageReplay(Settings settings) {
        this.settings = settings;
        stage = new CorrectionStage(settings, CorrectionStage.StageState.NEW);
    }

    void accept(String source, long receivedAtMs, Payload payload) {
        if (payload instanceof CorrectionsSnapshot snapshot) {
            stage = snapshot.resume(settings, stage, this);
        } else {
            stage.accept(source, receivedAtMs, payload, this);
        }
    }

    @Override
    public final void alert(Alert alert) {}

    @Override
    public final void reject(Cause cause, String reason, byte @Nullable [] bytes) {}
}
