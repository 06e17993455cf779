package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static io.fleetfix.positioning.testing.MadeSky.HERE_ECEF_M;
import static io.fleetfix.positioning.testing.MadeSky.observe;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.List;

/** A stage that is restored from its state before every record, for tests of a base station. */
abstract class StagedBase {
    static final Satellite ONE = observe(HERE_ECEF_M, 0).observations().get(0).satellite();

    final Collected out = new Collected();
    Settings settings = Settings.DEFAULT.with("join.lag_s", "0").with("corrections.surveyed", "*");
    CorrectionStage stage = new CorrectionStage(settings, CorrectionStage.StageState.NEW);

    StagedBase() {
        stage.accept("nav", ms(-10), new Payload.Corrections(List.copyOf(MadeSky.EPHEMERIDES)), out);
    }

    void send(Epoch epoch) {
        send("base", new BaseEpoch(HERE_ECEF_M, epoch, 0, ""));
    }

    void send(String source, BaseEpoch epoch) {
        accept(source, GpsTime.seconds(epoch.gpsNs() - gpsNs(0)), new Payload.Corrections(List.of(epoch)));
    }

    void accept(String source, double second, Payload payload) {
        stage = new CorrectionStage(settings, stage.state());
        stage.accept(source, ms(second), payload, out);
        assertThat(out.rejects).isEmpty();
    }

    List<BasePhases> phases() {
        return published(BasePhases.class);
    }

    <C> List<C> published(Class<C> kind) {
        return out.blocks.stream()
                .flatMap(block -> block.items().stream())
                .filter(kind::isInstance)
                .map(kind::cast)
                .toList();
    }
}
