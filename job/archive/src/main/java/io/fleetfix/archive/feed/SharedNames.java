package io.fleetfix.archive.feed;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Contents;
import io.fleetfix.archive.read.FilePart;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;

/** Files with one name, or in one archive, are one vehicle's logs. This refuses those that may well be of two. */
final class SharedNames {
    private static final long LONG_PAUSE_NS = 3600 * NS_PER_S;

    /** A header's position may be that of any moment of its drive. */
    private static final double DRIVE_SIZE_M = 50_000;

    /** Each is reached by unpacking all before it, so the cost grows with the square of their number. */
    private static final int MAX_COMPARED_MEMBERS = 50;

    private final Map<String, FileEpoch> lastByVehicle = new HashMap<>();

    /** An open file of an archive, at one of its epochs. */
    private record Member(Despiker items, FileEpoch head) {}

    /** An archive's files are read joined, which hides where each ends. So they are first held against each other. */
    static void checkArchive(Entry entry, long dateGpsNs) {
        List<FilePart> parts = Contents.of(entry.part().path()).files().stream()
                .filter(file -> entry.part().includes(file.members().get(0)))
                .limit(MAX_COMPARED_MEMBERS)
                .toList();
        if (parts.size() < 2) {
            return;
        }
        SharedNames names = new SharedNames();
        Queue<Member> members = new PriorityQueue<>(
                Comparator.comparingLong(member -> member.head().epoch().gpsNs()));
        List<Recording> open = new ArrayList<>();
        try {
            for (FilePart part : parts) {
                Recording recording = new Recording(part, dateGpsNs);
                open.add(recording);
                advance(entry.file(), part, new Despiker(recording), members);
            }
            for (Member member; (member = members.poll()) != null; ) {
                names.check(entry.file().nameOrStem(), member.head());
                advance(entry.file(), member.head().part(), member.items(), members);
            }
        } finally {
            open.forEach(Recording::close);
        }
    }

    private static void advance(ArchiveFile file, FilePart part, Despiker items, Queue<Member> members) {
        for (Item item; (item = items.next()) != null; ) {
            if (item.epoch() != null) {
                members.add(new Member(items, new FileEpoch(file, part, item.epoch(), item.antennaEcefM())));
                return;
            }
        }
    }

    /** Call with the epochs of all files, in order of time. */
    void check(String vehicle, FileEpoch now) {
        FileEpoch last = lastByVehicle.put(vehicle, now);
        if (last == null
                || (Objects.equals(last.file(), now.file())
                        && last.part().members().equals(now.part().members()))) {
            return;
        }
        String both = last.part() + " and " + now.part();
        String unpack = now.part().members().isEmpty() ? "" : "unpack them and ";
        if (now.contradicts(last)) {
            throw new BadInputException(
                    both,
                    "were recorded at one time by two receivers; put 'base' into the name of a station's file for"
                            + " --drives, or " + unpack + "name each with --obs VEHICLE=FILE");
        }
        String apart = last.file().name() == null && now.file().name() == null ? apart(last, now) : "";
        if (!apart.isEmpty()) {
            throw new BadInputException(
                    both,
                    "would be one vehicle, '" + vehicle + "', but are " + apart + " apart; " + unpack
                            + "name each with --obs VEHICLE=FILE, with one name if they are of one vehicle");
        }
    }

    /** Empty if the one epoch may follow the other in one drive. */
    private static String apart(FileEpoch last, FileEpoch now) {
        if (now.statedGapM(last) > DRIVE_SIZE_M) {
            return Text.fixed(now.statedGapM(last) / 1000, 0) + " km";
        }
        long pauseNs = now.epoch().gpsNs() - last.epoch().gpsNs();
        if (pauseNs <= LONG_PAUSE_NS) {
            return "";
        }
        double hours = GpsTime.seconds(pauseNs) / 3600;
        return hours < 48 ? Text.fixed(hours, 1) + " hours" : Text.fixed(hours / 24, 0) + " days";
    }
}
