package io.fleetfix.service.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.service.support.SafeFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Who may connect. The file has a line for each: its role, its name, the SHA-256 of its token, and its dates. Tokens are 128
 * random bits, so a fast hash is enough. Commands change the file while the service reads it. Thread-safe.
 */
public final class Tokens {
    /** The virtual base's mountpoint, which no vehicle can have. */
    public static final String VIRTUAL_BASE = "VNDGNSS";

    /** The mountpoint that relays the best base. No vehicle can have it either. */
    public static final String NEAREST = "NEAREST";

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_][\\w.-]{0,99}");
    private static final Pattern LINE =
            Pattern.compile("(vehicle|operator) (" + NAME + ") (\\p{XDigit}{64})(?: issued (\\S+))?(?: until (\\S+))?");

    private final Path file;
    /** Exists from the first operator's token on, so that revoking the last one does not open the dashboard. */
    private final Path lockMarker;

    private final SecureRandom random = new SecureRandom();
    private final InstantSource clock;
    private volatile Map<String, Grant> byHash = Map.of();
    private volatile boolean locked;
    private String text = "";
    private String seenVersion = "";
    private boolean changed;
    private int validAtReload;

    /** What a token allows. */
    public enum Role {
        /** To upload as itself, to read its own positions, and to use the virtual base. */
        VEHICLE,
        /** To use the dashboard, the API, the broker and the virtual base. */
        OPERATOR
    }

    /** Whose a token is. */
    public record Holder(Role role, String name) {
        @Override
        public String toString() {
            return Text.word(role) + " " + name;
        }
    }

    /**
     * One token, without its secret.
     *
     * @param issued null for a token from before dates were kept
     * @param until null unless a newer token is to replace it
     */
    public record Grant(
            Holder holder,
            @Nullable Instant issued,
            @Nullable Instant until) {
        @Override
        public String toString() {
            return holder + dates();
        }

        private String dates() {
            return (issued == null ? "" : " issued " + issued) + (until == null ? "" : " until " + until);
        }

        private boolean isValidAt(Instant now) {
            return until == null || now.isBefore(until);
        }

        private Grant endingBy(Instant end) {
            return isValidAt(end) ? new Grant(holder, issued, end) : this;
        }
    }

    public Tokens(Path file) throws IOException {
        this(file, InstantSource.system());
    }

    Tokens(Path file, InstantSource clock) throws IOException {
        this.file = file;
        this.clock = clock;
        lockMarker = file.resolveSibling("dashboard-locked");
        reload();
    }

    /** Null if the token is nobody's. One that was issued a moment ago is known already. */
    public @Nullable Holder holder(String token) {
        return holderOfHash(hash(token));
    }

    /** The same for a token's {@link #hash}. */
    public @Nullable Holder holderOfHash(String hash) {
        if (!byHash.containsKey(hash)) {
            catchUp();
        }
        Grant grant = byHash.get(hash);
        return grant != null && grant.isValidAt(clock.instant()) ? grant.holder() : null;
    }

    /** Whether the dashboard needs a token. Otherwise it is open on loopback, and nowhere else. */
    public boolean isLocked() {
        return locked;
    }

    public boolean hasOperator() {
        return hasOperator(byHash);
    }

    /** Opens the dashboard on loopback again. */
    public void unlock() throws IOException {
        change(
                all -> {
                    if (hasOperator(all)) {
                        throw new BadInputException("open", "operators still have tokens; revoke them first");
                    }
                },
                true);
    }

    public boolean knowsVehicle(String name) {
        return byHash.values().stream().map(Grant::holder).anyMatch(new Holder(Role.VEHICLE, name)::equals);
    }

    /** The tokens that are valid now. */
    public List<Grant> grants() {
        Instant now = clock.instant();
        return byHash.values().stream()
                .filter(grant -> grant.isValidAt(now))
                .sorted(Comparator.comparing(Grant::toString))
                .toList();
    }

    /** Gives a new token for each, in their order, in place of any that they had. */
    public List<String> issue(List<Holder> holders) throws IOException {
        return issue(holders, Duration.ZERO);
    }

    /** The same, but their earlier tokens stay valid for up to this long. */
    public List<String> issue(List<Holder> holders, Duration overlap) throws IOException {
        Map<Holder, String> tokens = new HashMap<>();
        for (Holder holder : holders) {
            if (!NAME.matcher(holder.name()).matches()
                    || List.of(VIRTUAL_BASE, NEAREST).contains(holder.name().toUpperCase(Locale.ROOT))) {
                throw new BadInputException(
                        holder.name(),
                        "a name has up to 100 letters, digits, '_', '.' and '-', starts with neither of the last two, and is not "
                                + VIRTUAL_BASE + " or " + NEAREST);
            }
            byte[] secret = new byte[16];
            random.nextBytes(secret);
            tokens.put(holder, HexFormat.of().formatHex(secret));
        }
        change(
                all -> {
                    Instant now = clock.instant().truncatedTo(ChronoUnit.SECONDS);
                    all.replaceAll(
                            (hash, old) -> tokens.containsKey(old.holder()) ? old.endingBy(now.plus(overlap)) : old);
                    all.values().removeIf(grant -> tokens.containsKey(grant.holder()) && !grant.isValidAt(now));
                    tokens.forEach((holder, token) -> all.put(hash(token), new Grant(holder, now, null)));
                },
                false);
        return holders.stream()
                .map(holder -> requireNonNull(tokens.get(holder)))
                .toList();
    }

    public void revoke(List<Holder> holders) throws IOException {
        change(
                all -> {
                    for (Holder holder : holders) {
                        if (!all.values().removeIf(grant -> grant.holder().equals(holder))) {
                            throw new BadInputException(
                                    holder.name(), "no " + Text.word(holder.role()) + " of this name has a token");
                        }
                    }
                },
                false);
    }

    /**
     * Reads the file again, and says whether it has changed or a token has run out since the last call. After a failure the last good content
     * stays in force.
     */
    public synchronized boolean reload() throws IOException {
        read();
        Instant now = clock.instant();
        int valid = (int)
                byHash.values().stream().filter(grant -> grant.isValidAt(now)).count();
        boolean result = changed || valid != validAtReload;
        validAtReload = valid;
        changed = false;
        return result;
    }

    /** Follows the file, and passes over a fault in it. Each version is read once, so a stranger's guesses cost only a look at its attributes. */
    public synchronized void catchUp() {
        try {
            BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
            String version = now.fileKey() + " " + now.lastModifiedTime() + " " + now.size();
            if (!version.equals(seenVersion)) {
                seenVersion = version;
                read();
            }
        } catch (IOException | BadInputException unreadable) {
            // The token stays unknown, and the next reload names the fault.
        }
    }

    private void read() throws IOException {
        String now = Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
        if (!now.equals(text)) {
            byHash = parse(now);
            text = now;
            changed = true;
        }
        boolean lockedNow = hasOperator() || Files.exists(lockMarker);
        changed |= lockedNow != locked;
        locked = lockedNow;
    }

    private Map<String, Grant> parse(String now) {
        Map<String, Grant> read = new HashMap<>();
        List<String> lines = now.lines().map(String::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            Matcher line = LINE.matcher(lines.get(i));
            if (line.matches()) {
                Holder holder = new Holder(Role.valueOf(line.group(1).toUpperCase(Locale.ROOT)), line.group(2));
                read.put(line.group(3), new Grant(holder, date(line.group(4), i), date(line.group(5), i)));
            } else if (!lines.get(i).isEmpty()) {
                throw new BadInputException(file, "line " + (i + 1) + " is not a role, a name and a hash");
            }
        }
        return Map.copyOf(read);
    }

    private @Nullable Instant date(@Nullable String written, int lineIndex) {
        try {
            return written == null ? null : Instant.parse(written);
        } catch (DateTimeParseException malformed) {
            throw new BadInputException(file, "line " + (lineIndex + 1) + " has a malformed date");
        }
    }

    private static boolean hasOperator(Map<String, Grant> all) {
        return all.values().stream().anyMatch(grant -> grant.holder().role() == Role.OPERATOR);
    }

    private synchronized void change(Consumer<Map<String, Grant>> edit, boolean unlock) throws IOException {
        try (FileChannel lock = FileChannel.open(
                file.resolveSibling(file.getFileName() + ".lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE)) {
            lock.lock();
            read();
            Map<String, Grant> all = new HashMap<>(byHash);
            edit.accept(all);
            if (unlock) {
                Files.deleteIfExists(lockMarker);
            } else if (hasOperator() || hasOperator(all)) {
                Files.write(lockMarker, new byte[0]);
            }
            SafeFiles.replace(
                    file,
                    all.entrySet().stream()
                            .map(entry -> entry.getValue().holder() + " " + entry.getKey()
                                    + entry.getValue().dates() + "\n")
                            .sorted()
                            .collect(Collectors.joining()));
            read();
        }
    }

    public static String hash(String token) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
