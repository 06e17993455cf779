package io.fleetfix.positioning.gnss.codec.compact;

import static java.lang.Math.abs;
import static java.lang.Math.rint;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.regional.NetworkCorrections;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The code and phase biases of Compact SSR. MADOCA's have RTCM's sign. CLAS's have the opposite, and those of a network
 * add to those of the whole service.
 */
final class CompactBiases {
    private static final int WHOLE_SERVICE = 0;

    /** CLAS keeps a drifting phase bias within its field by steps of this many cycles, which it does not flag. */
    private static final int WRAP_CYCLES = 100;

    /** A bias that has been unwrapped this far starts anew. */
    private static final double MAX_UNWRAPPED_M = 500;

    /** The stream's own counter of discontinuities has two bits. */
    private static final int COUNTER_STATES = 4;

    private final boolean clas;
    private final Map<Integer, NetworkCorrections> last = new TreeMap<>();

    CompactBiases(L6Service service, List<NetworkCorrections> state) {
        clas = service != L6Service.MADOCA;
        state.forEach(biases -> last.put(biases.area(), biases));
    }

    List<NetworkCorrections> state() {
        return List.copyOf(last.values());
    }

    void forget() {
        last.clear();
    }

    List<Correction> read(
            Bits b, SsrHeader header, int network, List<MaskEntry> entries, boolean hasCodes, boolean hasPhases) {
        List<CodeBiases> codes = new ArrayList<>();
        List<PhaseBiases> phases = new ArrayList<>();
        double sign = clas ? -1 : 1;
        for (MaskEntry entry : entries) {
            Satellite satellite = entry.satellite();
            List<CodeBiases.Bias> ofCodes = new ArrayList<>();
            List<PhaseBiases.PhaseBias> ofPhases = new ArrayList<>();
            for (String signal : entry.signals()) {
                double codeM = hasCodes ? sign * MaskEntry.value(b, 11, 0.02) : Double.NaN;
                double phaseM = hasPhases ? sign * MaskEntry.value(b, 15, 0.001) : Double.NaN;
                int discontinuity = hasPhases ? b.count(2) : 0;
                if (satellite == null || signal.isEmpty()) {
                    continue;
                }
                if (network != WHOLE_SERVICE) {
                    codeM += sharedCodeM(satellite, signal);
                    PhaseBiases.PhaseBias shared = lastPhase(WHOLE_SERVICE, satellite, signal);
                    phaseM += shared == null ? 0 : shared.valueM();
                }
                if (!Double.isNaN(codeM)) {
                    ofCodes.add(new CodeBiases.Bias(signal, codeM));
                }
                if (!Double.isNaN(phaseM)) {
                    ofPhases.add(phase(network, satellite, signal, phaseM, discontinuity));
                }
            }
            if (satellite != null && hasCodes) {
                // CLAS has the group delay in its slant delays. With any other ionosphere, the broadcast one applies.
                codes.add(CodeBiases.streamed(satellite, header.gpsNs(), ofCodes)
                        .with(clas ? CodeBiases.GroupDelay.LEFT_OUT : CodeBiases.GroupDelay.UNSTATED));
            }
            if (satellite != null && hasPhases) {
                phases.add(PhaseBiases.streamed(satellite, header, clas ? 0 : Double.NaN, ofPhases));
            }
        }
        if (clas) {
            remember(network, header.gpsNs(), codes, phases);
        }
        if (network != WHOLE_SERVICE) {
            return List.of(new NetworkCorrections(network, header.gpsNs(), List.of(), List.of(), codes, phases));
        }
        List<Correction> found = new ArrayList<>(codes);
        if (clas) {
            // Outside its networks CLAS has no integers, but its clocks still assume zero yaw.
            codes.forEach(one -> found.add(PhaseBiases.streamed(one.satellite(), header, 0, List.of())));
        } else {
            found.addAll(phases);
        }
        return found;
    }

    private PhaseBiases.PhaseBias phase(int network, Satellite satellite, String signal, double sentM, int counter) {
        PhaseBiases.PhaseBias before = lastPhase(network, satellite, signal);
        if (before == null || before.discontinuity() % COUNTER_STATES != counter) {
            return new PhaseBiases.PhaseBias(signal, sentM, true, counter);
        }
        double wrapM = WRAP_CYCLES * MaskEntry.wavelengthM(satellite, signal);
        double unwrappedM = sentM + wrapM * rint((before.valueM() - sentM) / wrapM);
        return abs(unwrappedM) < MAX_UNWRAPPED_M
                ? new PhaseBiases.PhaseBias(signal, unwrappedM, true, before.discontinuity())
                : new PhaseBiases.PhaseBias(signal, sentM, true, before.discontinuity() ^ COUNTER_STATES);
    }

    private void remember(int network, long gpsNs, List<CodeBiases> codes, List<PhaseBiases> phases) {
        NetworkCorrections before = last.get(network);
        last.put(
                network,
                new NetworkCorrections(
                        network,
                        gpsNs,
                        List.of(),
                        List.of(),
                        codes.isEmpty() && before != null ? before.codeBiases() : codes,
                        phases.isEmpty() && before != null ? before.phaseBiases() : phases));
    }

    /** NaN if it was not received, since a network's own is then of no use. */
    private double sharedCodeM(Satellite satellite, String signal) {
        return Stream.ofNullable(last.get(WHOLE_SERVICE))
                .flatMap(set -> set.codeBiases().stream())
                .filter(biases -> biases.satellite().equals(satellite))
                .mapToDouble(biases -> biases.valueM(signal))
                .findFirst()
                .orElse(Double.NaN);
    }

    private PhaseBiases.@Nullable PhaseBias lastPhase(int network, Satellite satellite, String signal) {
        return Stream.ofNullable(last.get(network))
                .flatMap(set -> set.phaseBiases().stream())
                .filter(biases -> biases.satellite().equals(satellite))
                .flatMap(biases -> biases.biases().stream())
                .filter(bias -> bias.signal().equals(signal))
                .findFirst()
                .orElse(null);
    }
}
