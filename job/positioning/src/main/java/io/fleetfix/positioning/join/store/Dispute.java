package io.fleetfix.positioning.join.store;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Two broadcasts that conflict, and the evidence for each. The one that came first holds until the other has been
 * confirmed and has more sources behind it. Each source is behind the one that it sent last.
 */
final class Dispute {
    /** Streams repeat an ephemeris, and receivers decode it again, at least this often. */
    static final long REPEAT_MS = 60_000;

    /** Copies that come closer together are one sending. */
    static final long SENDING_MS = 1000;

    private final List<Claim> first;
    private final List<Claim> second;
    private final Agreement conflict;
    private final Series.AsOf asOf;
    private final Map<String, Claim> lastBySource = new HashMap<>();

    Dispute(Claim one, Claim rival, Series.AsOf asOf) {
        List<Claim> ones = one.copies(asOf);
        List<Claim> rivals = rival.copies(asOf);
        boolean oneFirst = ones.get(0).number < rivals.get(0).number;
        first = oneFirst ? ones : rivals;
        second = oneFirst ? rivals : ones;
        conflict = one.rivals.getOrDefault(rival, Agreement.CHANGED);
        this.asOf = asOf;
        Stream.concat(first.stream(), second.stream())
                .sorted(Comparator.comparingLong(claim -> claim.number))
                .forEach(claim -> lastBySource.put(claim.source, claim));
    }

    /** Whether all who had confirmed the first have gone on to a later ephemeris. Each then holds for its own time. */
    boolean isSuccession() {
        return first.get(0).item.gpsNs() < second.get(0).item.gpsNs()
                && isConfirmed(first)
                && lastWords(first).isEmpty();
    }

    /** The sources that are behind this claim's side. */
    List<String> backers(Claim claim) {
        return lastWords(first.contains(claim) ? first : second).stream()
                .map(last -> last.source)
                .toList();
    }

    boolean isWonBy(Claim claim) {
        return secondWins() != first.contains(claim);
    }

    /** Whether the loser's backers are wrong, and not just ahead of the others or behind them. */
    boolean showsFault() {
        return conflict == Agreement.CONTRADICTED || (!secondWins() && isAnswerDue(first));
    }

    private boolean secondWins() {
        boolean contradicted = conflict == Agreement.CONTRADICTED;
        if (contradicted
                && breaksWithOtherTimes(first) != breaksWithOtherTimes(second)
                && lastWords(first).size() == lastWords(second).size()) {
            return breaksWithOtherTimes(first);
        }
        boolean awaited = isConfirmed(first) && !isAnswerDue(second);
        if (lastWords(first).isEmpty()) {
            return !(contradicted && awaited);
        }
        // A source that has been silent since may know nothing of a change. Of a contradiction it still is half a
        // witness.
        double silentVote = awaited ? 1 : contradicted ? 0.5 : 0;
        double firstVotes = lastWords(first).stream()
                .mapToDouble(last -> last.number > second.get(0).number ? 1 : silentVote)
                .sum();
        return isConfirmed(second) && lastWords(second).size() > firstVotes;
    }

    /** Whether this side was still being sent when all sources had had the time to repeat themselves. */
    private boolean isAnswerDue(List<Claim> side) {
        return side.get(side.size() - 1).receivedAtMs >= second.get(0).receivedAtMs + REPEAT_MS;
    }

    /** A wrong ephemeris also conflicts with those before and after it that nobody contradicts. */
    private boolean breaksWithOtherTimes(List<Claim> side) {
        Claim claim = side.get(0);
        return claim.rivals(asOf).stream()
                .anyMatch(rival -> !rival.sharesTimeWith(claim)
                        && rival.rivals(asOf).stream().noneMatch(rival::sharesTimeWith));
    }

    private List<Claim> lastWords(List<Claim> side) {
        return side.stream()
                .filter(claim -> claim.equals(lastBySource.get(claim.source)))
                .toList();
    }

    private static boolean isConfirmed(List<Claim> side) {
        Claim earliest = side.get(0);
        return side.stream()
                .anyMatch(copy -> !copy.source.equals(earliest.source)
                        || copy.receivedAtMs >= earliest.receivedAtMs + SENDING_MS);
    }
}
