package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.gnss.Correction;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One sending of an ephemeris or of Klobuchar coefficients, linked to those that confirm it or conflict with it. */
final class Claim {
    final Correction item;
    final String source;
    final long receivedAtMs;
    final long expiresAtMs;

    /** Its place in the order of arrival. */
    final long number;

    /** Those of the same broadcast, with itself, in the order of arrival. */
    final List<Claim> copies = new ArrayList<>(1);

    final Map<Claim, Agreement> rivals = new LinkedHashMap<>();

    /** Links to the earlier claims, but not yet back from them. */
    Claim(Correction item, String source, long receivedAtMs, long expiresAtMs, List<Claim> earlier) {
        this.item = item;
        this.source = source;
        this.receivedAtMs = receivedAtMs;
        this.expiresAtMs = expiresAtMs;
        number = earlier.isEmpty() ? 0 : earlier.get(earlier.size() - 1).number + 1;
        for (Claim other : earlier) {
            Agreement agreement = Agreement.of(other.item, item, other.source.equals(source));
            if (agreement == Agreement.SAME) {
                copies.add(other);
            } else if (agreement.isConflict()) {
                rivals.put(other, agreement);
            }
        }
        copies.add(this);
    }

    void link() {
        copies.subList(0, copies.size() - 1).forEach(copy -> copy.copies.add(this));
        rivals.forEach((rival, agreement) -> rival.rivals.put(this, agreement));
    }

    void unlink() {
        List.copyOf(copies).forEach(copy -> copy.copies.remove(this));
        rivals.keySet().forEach(rival -> rival.rivals.remove(this));
    }

    boolean isSeenWith(Series.AsOf asOf) {
        return receivedAtMs <= asOf.receivedByMs() && asOf.atMs() < expiresAtMs;
    }

    List<Claim> copies(Series.AsOf asOf) {
        return copies.stream().filter(copy -> copy.isSeenWith(asOf)).toList();
    }

    boolean sharesTimeWith(Claim other) {
        return item.gpsNs() == other.item.gpsNs();
    }

    Claim firstCopy(Series.AsOf asOf) {
        return copies.stream().filter(copy -> copy.isSeenWith(asOf)).findFirst().orElse(this);
    }

    List<Claim> rivals(Series.AsOf asOf) {
        return rivals.keySet().stream().filter(rival -> rival.isSeenWith(asOf)).toList();
    }
}
