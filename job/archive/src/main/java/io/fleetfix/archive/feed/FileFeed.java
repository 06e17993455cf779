package io.fleetfix.archive.feed;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.toDegrees;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Dating;
import io.fleetfix.archive.read.Format;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.io.Closeable;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One file's records as inputs, in the order of their arrival. */
final class FileFeed implements Closeable {
    final ArchiveFile file;
    final Recording recording;

    private final FeedOptions options;
    private final Despiker items;
    private final ImuBatches batches;
    private final String stem;
    private final boolean usesOwnSensors;
    private final @Nullable Vector3 givenEcefM;
    private @Nullable Input head;
    private @Nullable Item headItem;

    private String baseSource = "";
    private long headGpsNs;
    private long receivedAtMs = Long.MIN_VALUE;
    private long firstEpochGpsNs;
    private long lastEpochGpsNs;
    private Span span = Span.EMPTY;
    private Span sideSpan = Span.EMPTY;

    /** @param all the files of the run. An IMU table among them takes the place of the receiver's own sensors. */
    FileFeed(ArchiveFile file, Recording recording, FeedOptions options, List<Entry> all) {
        this.file = file;
        this.recording = recording;
        this.options = options;
        items = new Despiker(recording);
        batches = new ImuBatches(items, recording.faults());
        stem = name(file.stem());
        usesOwnSensors = file.role() == ArchiveFile.Role.OBSERVATIONS
                && all.stream()
                        .map(Entry::file)
                        .noneMatch(other -> other.role() == ArchiveFile.Role.IMU && stem.equals(other.name()));
        givenEcefM =
                file.role() == ArchiveFile.Role.BASE ? options.basePositions().of(file) : null;
    }

    /** Reads the first input, or refuses a file that is not what it was given as. */
    void start() {
        Format format = recording.format();
        ArchiveFile.Role fitting = file.role().fitting(format);
        if (fitting == null) {
            throw new BadInputException(recording.part(), "holds " + format.title() + ", not " + file.role().content);
        }
        if (fitting != file.role()) {
            throw new BadInputException(
                    recording.part(),
                    "holds " + format.title() + ", so it belongs with " + fitting.flag + ", not " + file.role().flag);
        }
        advance();
        if (lacksDate()) {
            throw unusable();
        }
    }

    /** The first source of corrections in the file. A stream may begin with ephemerides, which belong to none. */
    String firstSource() {
        if (file.name() != null) {
            return file.name();
        }
        try (Recording fromStart = new Recording(recording.part(), options.dateGpsNs()).withKeys(options.keys())) {
            return Stream.generate(fromStart::next)
                    .takeWhile(Objects::nonNull)
                    .limit(1000)
                    .map(Item::source)
                    .filter(source -> !source.isEmpty())
                    .findFirst()
                    .orElse("");
        }
    }

    /** Null at the end of the file. */
    @Nullable
    Input head() {
        return head;
    }

    /** The GNSS time of the head, which orders inputs within one millisecond. */
    long headGpsNs() {
        return headGpsNs;
    }

    /** What has been read so far. Biases and Klobuchar coefficients last for days, so they count only by themselves. */
    Span span() {
        return span.isEmpty() ? sideSpan : span;
    }

    /** Holds the head's epoch against those of the other files that are meant to be of the same receiver. */
    void checkHead(SameStation sameStation, SharedNames sharedNames) {
        if (headItem == null || headItem.epoch() == null) {
            return;
        }
        FileEpoch epoch = new FileEpoch(file, recording.part(), headItem.epoch(), headItem.antennaEcefM());
        if (givenEcefM != null) {
            sameStation.check(givenEcefM, epoch);
        } else if (file.role() == ArchiveFile.Role.OBSERVATIONS) {
            sharedNames.check(stem, epoch);
        }
    }

    void advance() {
        head = file.role() == ArchiveFile.Role.IMU ? nextBatch() : null;
        for (Item item; head == null && (item = items.next()) != null; ) {
            headItem = item;
            headGpsNs = item.gpsNs();
            head = item.epoch() != null && !isNew(item.epoch()) ? null : input(item);
        }
        boolean nothing = file.role() == ArchiveFile.Role.CORRECTIONS ? span().isEmpty() : span.isEmpty();
        if (head == null && nothing) {
            throw unusable();
        }
    }

    @Override
    public void close() {
        recording.close();
    }

    private boolean lacksDate() {
        return options.dateGpsNs() == 0 && Dating.isNeededBy(recording);
    }

    private BadInputException unusable() {
        return new BadInputException(recording.part(), "holds no usable " + file.role().content + hint());
    }

    private String hint() {
        if (lacksDate()) {
            return "; its " + Dating.undatedMessages(recording)
                    + " do not say the week, and no other input does: give --date YYYY-MM-DD";
        }
        if (file.role() == ArchiveFile.Role.BASE && lastEpochGpsNs != 0) {
            return "; it does not state the base's position (RTCM 1005 or 1006): give it with --base-position";
        }
        if (recording.format() == Format.RECEIVER_STREAM && file.role().content.equals("observations")) {
            return "; "
                    + (Dating.isNeededBy(recording)
                            ? "an RTCM stream needs MSM4 to MSM7, 1004 or 1012"
                            : Recording.ENABLE_RAWX);
        }
        if (!recording.faults().notes().isEmpty() && recording.format() == Format.RECEIVER_STREAM) {
            return "; " + recording.faults().notes().get(0);
        }
        if (Dating.lacksEpochs(recording)) {
            return "; " + Dating.ENABLE_EPOCHS;
        }
        if (options.dateGpsNs() == 0 && recording.messages().containsKey("UBX RXM-SFRBX")) {
            return "; its navigation pages have no date, and no other input does: give --date YYYY-MM-DD";
        }
        if (recording.format() == Format.SINEX_BIASES) {
            return "; only observable-specific (OSB) biases of satellites are read";
        }
        return recording.faults().count() == 0
                ? ""
                : " (" + recording.faults().first().get(0) + ")";
    }

    /** Joined files repeat epochs, which is harmless. An epoch from before the file's first one is not a repeat. */
    private boolean isNew(Epoch epoch) {
        if (epoch.gpsNs() < firstEpochGpsNs) {
            recording
                    .faults()
                    .add(
                            GpsTime.text(epoch.gpsNs()),
                            "the epoch is older than the file's first; give the parts of a log as separate files");
        }
        if (epoch.gpsNs() <= lastEpochGpsNs) {
            return false;
        }
        firstEpochGpsNs = firstEpochGpsNs == 0 ? epoch.gpsNs() : firstEpochGpsNs;
        lastEpochGpsNs = epoch.gpsNs();
        return true;
    }

    private @Nullable Input input(Item item) {
        if (item.sensors() != null) {
            return usesOwnSensors ? input(Input.Topic.OBSERVATIONS, stem, item.gpsNs(), item.sensors()) : null;
        }
        Epoch epoch = item.epoch();
        return switch (file.role()) {
            case OBSERVATIONS -> {
                span = epoch == null ? span : span.with(epoch.gpsNs(), epoch.gpsNs());
                List<Correction> navigation = item.corrections().isEmpty()
                        ? List.of()
                        : item.corrections().stream()
                                .filter(Correction::isPooled)
                                .toList();
                yield epoch == null && navigation.isEmpty()
                        ? null
                        : input(Input.Topic.OBSERVATIONS, stem, item.gpsNs(), new Payload.Upload(epoch, navigation));
            }
            case BASE -> epoch == null ? corrections(item, Correction::isPooled) : base(item, epoch);
            case NAVIGATION -> corrections(item, Correction::isPooled);
            case IMU -> null;
            case CORRECTIONS -> epoch == null ? corrections(item, any -> true) : base(item, epoch);
        };
    }

    /** It comes a little ahead of its samples, so that no epoch has to wait for it. */
    private @Nullable Input nextBatch() {
        Payload.Imu next = batches.next();
        if (next == null) {
            return null;
        }
        List<ImuSample> batch = next.samples();
        if (!batch.isEmpty()) {
            headGpsNs = batch.get(0).gpsNs() - ImuSample.MAX_GAP_NS;
            span = span.with(batch.get(0).gpsNs(), batch.get(batch.size() - 1).gpsNs());
        }
        return input(Input.Topic.OBSERVATIONS, stem, headGpsNs, next);
    }

    private @Nullable Input base(Item item, Epoch epoch) {
        Vector3 antennaM = givenEcefM != null ? givenEcefM : item.antennaEcefM();
        if (antennaM == null && recording.format() == Format.RECEIVER_STREAM) {
            // A stream states its position only now and then.
            return null;
        }
        if (antennaM == null) {
            throw new BadInputException(
                    file.path(), "does not state the base's position; give it with --base-position");
        }
        // A stream that switches to another station stays one source, as it does live.
        baseSource = baseSource.isEmpty() ? name(sourceAt(Geodetic.of(antennaM))) : baseSource;
        span = span.with(epoch.gpsNs(), epoch.gpsNs() + GpsTime.nanos(60 + options.latencyS()));
        Payload payload = new Payload.Corrections(List.of(new BaseEpoch(
                antennaM, epoch, item.stationId(), item.antennaType(), givenEcefM != null, item.virtual())));
        // Else a rover whose tag is a few milliseconds before the base's would get the base's previous epoch.
        long leadNs = options.noLag() ? BasePhases.SAME_EPOCH_NS : 0;
        return input(
                Input.Topic.CORRECTIONS,
                baseSource,
                item.gpsNs() + GpsTime.nanos(options.latencyS()) - leadNs,
                payload);
    }

    private static String sourceAt(Geodetic place) {
        return String.format(
                Locale.ROOT,
                "base_%.4f%s_%.4f%s",
                abs(toDegrees(place.latRad())),
                place.latRad() < 0 ? "S" : "N",
                abs(toDegrees(place.lonRad())),
                place.lonRad() < 0 ? "W" : "E");
    }

    private @Nullable Input corrections(Item item, Predicate<Correction> wanted) {
        List<Correction> kept = item.corrections().stream().filter(wanted).toList();
        if (kept.isEmpty()) {
            return null;
        }
        for (Correction correction : kept) {
            if (correction instanceof CodeBiases
                    || correction instanceof PhaseBiases
                    || correction instanceof ProductConventions
                    || correction instanceof Klobuchar
                    || file.role() == ArchiveFile.Role.BASE) {
                sideSpan = sideSpan.with(correction.validFromGpsNs(), correction.validUntilGpsNs());
            } else {
                span = span.with(
                        correction.validFromGpsNs(), correction.validUntilGpsNs() + GpsTime.nanos(options.latencyS()));
            }
        }
        boolean streamed = recording.format() == Format.SSR_TEXT
                || (recording.format() == Format.RECEIVER_STREAM && file.role() != ArchiveFile.Role.NAVIGATION);
        long gpsNs = item.gpsNs() + (streamed ? GpsTime.nanos(options.latencyS()) : 0);
        return input(
                Input.Topic.CORRECTIONS,
                ServiceDecoder.sourceName(file.name(), item.source().isEmpty() ? "broadcast" : item.source()),
                gpsNs,
                new Payload.Corrections(kept));
    }

    private String name(String fromFile) {
        return file.name() != null ? file.name() : fromFile;
    }

    private Input input(Input.Topic topic, String key, long gpsNs, Payload payload) {
        receivedAtMs = max(receivedAtMs, GpsTime.toUnixMs(gpsNs));
        return new Input(topic, key, receivedAtMs, payload);
    }
}
