package io.fleetfix.service.web;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.fleetfix.archive.write.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;

/** Writes records with the names and forms that the topics' schemas use: {@code hplM} as {@code hpl_m}, NaN as null. */
final class Json {
    private static final ObjectMapper MAPPER = new ObjectMapper()
            .setPropertyNamingStrategy(new PropertyNamingStrategies.NamingBase() {
                private static final long serialVersionUID = 1;

                @Override
                public String translate(String name) {
                    return name.replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
                }
            })
            .configure(EnumFeature.WRITE_ENUMS_TO_LOWERCASE, true)
            .registerModule(new SimpleModule().addSerializer(double.class, new Numbers()));

    private Json() {}

    static String of(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /** Degrees go to a tenth of a millimetre, and all else to a thousandth. */
    private static final class Numbers extends JsonSerializer<Double> {
        @Override
        public void serialize(Double value, JsonGenerator out, SerializerProvider provider) throws IOException {
            String name = String.valueOf(out.getOutputContext().getCurrentName());
            out.writeRawValue(Double.isFinite(value) ? Text.fixed(value, name.endsWith("_deg") ? 9 : 3) : "null");
        }
    }
}
