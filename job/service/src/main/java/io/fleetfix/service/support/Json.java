package io.fleetfix.service.support;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.Set;

/** Records with the names and forms that the topics' schemas use: {@code hplM} as {@code hpl_m}, NaN as null. */
public final class Json {
    private static final Set<String> COORDINATES =
            Set.of("lat_deg", "lon_deg", "south_deg", "west_deg", "north_deg", "east_deg");

    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .propertyNamingStrategy(new PropertyNamingStrategies.NamingBase() {
                private static final long serialVersionUID = 1;

                @Override
                public String translate(String name) {
                    return snakeCase(name);
                }
            })
            .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
            .addModule(new SimpleModule()
                    .addSerializer(double.class, new Numbers())
                    .addSerializer(Instant.class, new Times()))
            .addMixIn(Solution.class, Timed.class)
            .addMixIn(Alert.class, Timed.class)
            .build();

    private Json() {}

    public static String of(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /** Reads a file that {@link #of} wrote. */
    public static <T> T read(Path file, Class<T> type) throws IOException {
        try {
            return MAPPER.readValue(Files.readAllBytes(file), type);
        } catch (JacksonException damaged) {
            throw new IOException(file + ": is cut short or damaged", damaged);
        }
    }

    public static String snakeCase(String name) {
        return name.replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
    }

    /** How many decimals a field of this name is given, as in {@code solutions.csv}. */
    public static int decimals(String name) {
        return name.endsWith("_m2") ? 8 : name.equals("clock_offset_s") ? 6 : COORDINATES.contains(name) ? 9 : 3;
    }

    private interface Timed {
        @JsonProperty("time_utc")
        Instant time();
    }

    private static final class Numbers extends JsonSerializer<Double> {
        @Override
        public void serialize(Double value, JsonGenerator out, SerializerProvider provider) throws IOException {
            String name = String.valueOf(out.getOutputContext().getCurrentName());
            out.writeRawValue(Double.isFinite(value) ? Text.fixed(value, decimals(name)) : "null");
        }
    }

    private static final class Times extends JsonSerializer<Instant> {
        @Override
        public void serialize(Instant value, JsonGenerator out, SerializerProvider provider) throws IOException {
            out.writeString(Text.utc(value));
        }
    }
}
