package io.fleetfix.positioning.gnss.codec.spartn;

import io.fleetfix.positioning.gnss.Require;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The AES keys with which a stream may be encrypted: usually the current one and the next. They are never printed. */
public final class SpartnKeys {
    public static final SpartnKeys NONE = new SpartnKeys("", List.of());

    private static final int MAX_KEYS = 16;
    private static final Pattern KEY = Pattern.compile("(?<![\\w+/-])(?:0x)?(\\p{XDigit}{32})(?![\\w+/-])");

    private final String origin;
    private final List<SecretKeySpec> keys;

    private SpartnKeys(String origin, List<SecretKeySpec> keys) {
        this.origin = origin;
        this.keys = keys;
    }

    /**
     * Takes every word of 32 hexadecimal digits, so a list will do, and so will the provider's JSON. Lines that begin
     * with {@code #} are passed over.
     *
     * @param origin names the text in messages
     */
    public static SpartnKeys parse(String origin, String text) {
        List<SecretKeySpec> keys = text.lines()
                .filter(line -> !line.strip().startsWith("#"))
                .flatMap(line -> KEY.matcher(line).results())
                .map(key -> new SecretKeySpec(HexFormat.of().parseHex(key.group(1)), "AES"))
                .distinct()
                .toList();
        Require.that(!keys.isEmpty(), origin + " holds no SPARTN key, which is 32 hexadecimal digits");
        Require.that(keys.size() <= MAX_KEYS, origin + " holds more than " + MAX_KEYS + " SPARTN keys");
        return new SpartnKeys(origin, keys);
    }

    int count() {
        return keys.size();
    }

    /** Why frames stay encrypted. */
    String complaint() {
        return keys.isEmpty()
                ? "the SPARTN stream is encrypted, and no key was given where it enters fleetfix (--keys, or a caster's keys_file)"
                : "no key in " + origin + " decrypts the SPARTN stream: the key is wrong or has expired";
    }

    /** Any key gives some payload. The frame must have a long tag. */
    SpartnFrame decrypt(SpartnFrame frame, int key) {
        try {
            Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
            cipher.init(Cipher.DECRYPT_MODE, keys.get(key), new IvParameterSpec(frame.counterBlock()));
            return frame.inClear(cipher.doFinal(frame.payload()));
        } catch (GeneralSecurityException missing) {
            throw new IllegalStateException("this Java has no AES", missing);
        }
    }
}
