package io.fleetfix.positioning.estimation.ppp;

import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One update of the float filter: predict, measure, find what misfits, and repair slips. An instance serves one epoch. */
final class PppUpdate {
    private static final double MISFIT_SIGMAS = 4.5;

    /** Each satellite that misfits costs another attempt. After these, every phase is suspect. */
    private static final int SINGLE_ATTEMPTS = 3;

    private static final int ATTEMPTS = 6;

    private final StoredGaussian stored;
    private final List<Link> links;
    private final List<StateBlock> blocks;
    private final PlaceBlock place;
    private final Ionosphere ionosphere;
    private final boolean traces;

    /** The float states after the update, with the layout that stores them. */
    record Result(
            LocalFrame frame,
            Ionosphere ionosphere,
            List<Link> links,
            Gaussian x,
            StateLayout layout,
            @Nullable FilterTrace trace) {}

    PppUpdate(
            StoredGaussian stored,
            List<Link> links,
            PlaceBlock place,
            Ionosphere ionosphere,
            boolean handover,
            boolean traces) {
        this.stored = stored;
        this.links = links;
        this.traces = traces;
        this.place = place;
        this.ionosphere = ionosphere;
        blocks = new ArrayList<>(List.of(
                place,
                new SlantDelayBlock(links, ionosphere, place.frame(), place.stepS()),
                new CodeBiasBlock(links),
                new ReceiverClockBlock(links),
                new AmbiguityBlock(links)));
        if (handover) {
            blocks.add(new Handover.Block());
        }
    }

    /** Null if the measurements cannot be made to agree. */
    @Nullable
    Result run() {
        Slips.screen(links);
        boolean suspectAll = place.travel().outage();
        for (int attempt = 1; attempt <= ATTEMPTS; attempt++) {
            links.stream().filter(link -> link.pivot).forEach(Link::suspectAll);
            suspectAll |= isMostlySuspect();
            if (suspectAll) {
                links.forEach(Link::suspectAll);
            }
            Slips slips = new Slips(links);
            slips.choosePivots();
            StateLayout layout = new StateLayout(stored, 0);
            blocks.forEach(block -> block.declare(layout));
            Gaussian x = layout.restore();
            FilterTrace trace = predict(x);
            Observables observables =
                    new Observables(links, place.travel().movedEcefM().norm());
            observables.measure(x, Measurements.unweighed(x));
            List<Observables.Misfit> misfits = observables.misfits(x);
            if (misfits.isEmpty() || misfits.get(0).sigmas() <= MISFIT_SIGMAS) {
                slips.repair(x);
                observables.learn(misfits);
                return new Result(place.frame(), ionosphere, links, x, layout, trace);
            }
            Link worst = misfits.get(0).link();
            if (misfits.get(0).phase()) {
                worst.misfit = true;
                worst.suspectAll();
                suspectAll |= attempt >= SINGLE_ATTEMPTS;
            } else {
                Arrays.fill(worst.codeWeights, 0);
            }
        }
        return null;
    }

    /** Where many phases have just slipped, too few are left to show that they have not. */
    private boolean isMostlySuspect() {
        long suspects = links.stream()
                .filter(link -> link.isSuspect() && link.elapsedS == link.stepS)
                .count();
        long sound = links.stream()
                .filter(link -> !link.isSuspect() && (link.continues(0) || link.continues(1)))
                .count();
        return sound < Slips.SOUND_SATELLITES && 2 * suspects > sound;
    }

    private @Nullable FilterTrace predict(Gaussian x) {
        Gaussian last = traces ? x.copy() : null;
        if (traces) {
            x.recordTransition();
        }
        blocks.forEach(block -> block.predict(x));
        blocks.forEach(block -> block.align(x));
        return last == null ? null : new FilterTrace(last, x.transition(), x.copy(), x);
    }
}
