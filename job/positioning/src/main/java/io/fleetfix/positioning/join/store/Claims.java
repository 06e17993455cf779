package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.gnss.Correction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Who has sent what for one satellite, and what stands where they conflict. A verdict rests on the claims in sight
 * alone, so neither early arrivals nor pruning change it.
 */
final class Claims {
    /** More sources than this are not needed to confirm a broadcast. */
    private static final int MAX_WITNESSES = 4;

    /** What one source may keep in dispute, so that its garbage cannot slow every epoch down. */
    private static final int MAX_LOST = 12;

    private final List<Claim> all = new ArrayList<>();
    private boolean disputed;
    private long firstExpiryMs = Long.MAX_VALUE;

    /** The last verdicts, and the claims that were in sight for them. Most epochs see the same ones. */
    private final BitSet judged = new BitSet();

    private Map<Correction, Verdict> verdicts = Map.of();

    /** What became of one broadcast in all its disputes. */
    static final class Verdict {
        final Set<String> backers = new TreeSet<>();
        final Set<String> opponents = new TreeSet<>();
        boolean lost;
        boolean faulty;

        /** A provider's corrections go with its own ephemerides, so for its vehicles its word is the last. */
        boolean standsFor(String provider) {
            return !opponents.contains(provider) && (!lost || backers.contains(provider));
        }
    }

    void add(Correction item, String source, long receivedAtMs, long expiresAtMs) {
        Claim claim = new Claim(item, source, receivedAtMs, expiresAtMs, all);
        claim.link();
        all.add(claim);
        changed();
    }

    void prune(long nowMs) {
        if (nowMs >= firstExpiryMs) {
            all.stream().filter(claim -> claim.expiresAtMs <= nowMs).forEach(Claim::unlink);
            all.removeIf(claim -> claim.expiresAtMs <= nowMs);
            changed();
        }
    }

    /** For the items that are in dispute; nearly always empty. */
    Map<Correction, Verdict> verdicts(Series.AsOf asOf) {
        if (!disputed) {
            return Map.of();
        }
        boolean same = true;
        for (int i = 0; i < all.size(); i++) {
            if (all.get(i).isSeenWith(asOf) != judged.get(i)) {
                judged.flip(i);
                same = false;
            }
        }
        verdicts = same ? verdicts : judge(asOf);
        return verdicts;
    }

    /**
     * Whether one more sending would be evidence. A source's first two copies are, and in a dispute those that show that
     * it keeps to its word. Streams repeat every few seconds, and the rest would only fill the state.
     */
    boolean isEvidence(Correction item, String source, long nowMs) {
        Series.AsOf now = new Series.AsOf(nowMs, nowMs);
        Claim claim = new Claim(item, source, nowMs, Long.MAX_VALUE, all);
        List<Claim> copies =
                claim.copies(now).stream().filter(copy -> !copy.equals(claim)).toList();
        List<Claim> rivals = claim.rivals(now);
        if (rivals.isEmpty()) {
            return addsTo(copies, claim, 0);
        }
        if (all.stream()
                        .filter(one -> one.source.equals(source) && one.isSeenWith(now) && hasLost(one, now))
                        .count()
                >= MAX_LOST) {
            return false;
        }
        // A dispute starts anew with each new broadcast, and for a source that has been on the other side.
        Claim start = Stream.concat(
                        copies.stream().limit(1),
                        rivals.stream().map(rival -> rival.source.equals(source) ? rival : rival.firstCopy(now)))
                .max(Comparator.comparingLong(one -> one.number))
                .orElseThrow();
        List<Claim> since =
                copies.stream().filter(copy -> copy.number >= start.number).toList();
        return addsTo(since, claim, start.receivedAtMs + Dispute.REPEAT_MS);
    }

    boolean conflictsWith(Correction item, String source, long nowMs) {
        return !new Claim(item, source, nowMs, Long.MAX_VALUE, all)
                .rivals(new Series.AsOf(nowMs, nowMs))
                .isEmpty();
    }

    private boolean hasLost(Claim claim, Series.AsOf asOf) {
        Verdict verdict = verdicts(asOf).get(claim.item);
        return verdict != null && verdict.lost;
    }

    private static boolean addsTo(List<Claim> copies, Claim claim, long answerDueMs) {
        List<Claim> own =
                copies.stream().filter(copy -> copy.source.equals(claim.source)).toList();
        if (own.isEmpty()) {
            return copies.stream().map(copy -> copy.source).distinct().count() < MAX_WITNESSES;
        }
        long lastMs = own.get(own.size() - 1).receivedAtMs;
        boolean confirms = copies.size() == 1 && claim.receivedAtMs >= lastMs + Dispute.SENDING_MS;
        return confirms || (lastMs < answerDueMs && claim.receivedAtMs >= answerDueMs);
    }

    /**
     * Each pair of broadcasts is judged once, however many copies there are. Rivals for one time come first, because one
     * that has lost must not count against the right ones of other times.
     */
    private Map<Correction, Verdict> judge(Series.AsOf asOf) {
        IdentityHashMap<Correction, Verdict> found = new IdentityHashMap<>();
        Set<List<Claim>> pairs = new HashSet<>();
        List<Claim> seen = all.stream().filter(claim -> claim.isSeenWith(asOf)).toList();
        for (boolean otherTimes : new boolean[] {false, true}) {
            for (Claim claim : seen) {
                claim.rivals(asOf).stream()
                        .filter(rival -> claim.sharesTimeWith(rival) != otherTimes)
                        .filter(rival -> pairs.add(List.of(claim.firstCopy(asOf), rival.firstCopy(asOf))))
                        .forEach(rival -> note(claim, rival, asOf, found));
            }
        }
        return Collections.unmodifiableMap(found);
    }

    private static void note(
            Claim claim, Claim rival, Series.AsOf asOf, IdentityHashMap<Correction, Verdict> verdicts) {
        Dispute dispute = new Dispute(claim, rival, asOf);
        if (dispute.isSuccession()) {
            return;
        }
        List<String> backers = dispute.backers(claim);
        List<String> opponents = dispute.backers(rival);
        Verdict ofRival = verdicts.get(rival.item);
        boolean discredited = ofRival != null && ofRival.lost && !claim.sharesTimeWith(rival);
        boolean lost = !discredited && !dispute.isWonBy(claim);
        boolean faulty = lost && dispute.showsFault();
        for (Claim copy : claim.copies(asOf)) {
            Verdict verdict = verdicts.computeIfAbsent(copy.item, any -> new Verdict());
            verdict.backers.addAll(backers);
            verdict.opponents.addAll(opponents);
            verdict.lost |= lost;
            verdict.faulty |= faulty;
        }
    }

    private void changed() {
        disputed = false;
        firstExpiryMs = Long.MAX_VALUE;
        for (Claim claim : all) {
            disputed |= !claim.rivals.isEmpty();
            firstExpiryMs = Math.min(firstExpiryMs, claim.expiresAtMs);
        }
        judged.clear();
        verdicts = Map.of();
    }
}
