package io.fleetfix.pipeline.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.estimation.carrier.CarrierState;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Vehicles in the schema that release 0.2.0 stored. They stand on the equator at longitude 0, where north is z. */
class CarrierMigrationTest {
    private static final double RADIUS_M = 6_378_137;

    private GenericRecord vehicle;

    @BeforeEach
    void startWithTheCodeFilter() throws IOException {
        Schema.Parser parser = new Schema.Parser();
        parser.parse(
                Files.readAllLines(Path.of(System.getProperty("fleetfix.root"), "fixtures/0.2.0/schemas.jsonl"))
                        .stream()
                        .filter(line -> line.contains("RtkState"))
                        .findFirst()
                        .orElseThrow());
        vehicle = (GenericRecord) blank(parser.getTypes().get("io.fleetfix.schemas.state.VehicleState"));
        set("filter.mode", "dgnss");
        set("filter.position_ecef_m.x", RADIUS_M);
    }

    @Test
    void rtksLastFixIsCarriedByTheFloatsWaySinceThen() throws IOException {
        set("rtk.floats.keys", List.of(0, 1, 2, 5, 6, 7));
        set("rtk.floats.mean", List.of(0.5, 0.0, 0.0, 0.2, 0.0, 0.0));
        set("rtk.floats.diagonal", List.of(1f, 1f, 1f, 0.02f, 0.02f, 0.02f));
        set("rtk.floats.unit", 0.25);
        set("rtk.floats.below", List.of(0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 0, 4, 0, 0));
        set("rtk.last_fix.offset_ned_m.x", 1.0);
        set("rtk.last_fix.sigma_ned_m.z", 0.03);
        set("rtk.last_fix.wrong_probability", 1e-6);

        CarrierState.Update update = migrated().update();
        assertThat(update.estimate()
                        .positionEcefM()
                        .minus(new Vector3(RADIUS_M, 0, 1.3))
                        .norm())
                .isLessThan(1e-6);
        assertThat(update.estimate().covarianceNedM2().x().x()).isCloseTo(3 * 0.02 * 0.02 + 0.03 * 0.03, within(1e-8));
        assertThat(update.lastFix().wrongProbability()).isEqualTo(1e-6);
        assertThat(update.terms().local()).isTrue();
    }

    @Test
    void pppsPositionIsCarriedToTheLastEpoch() throws IOException {
        set("ppp.solution.ecef_m.x", RADIUS_M + 1);
        set("ppp.solution.covariance_ned_m2.z.z", 0.04);
        set("ppp.travel.moved_ecef_m.y", 20.0);
        set("ppp.travel.variance_m2", 0.01);
        set("ppp.wrong_probability", 1.0);

        CarrierState.Update update = migrated().update();
        assertThat(update.estimate().positionEcefM()).isEqualTo(new Vector3(RADIUS_M + 1, 20, 0));
        assertThat(update.estimate().covarianceNedM2().diagonal()).isEqualTo(new Vector3(0.01, 0.01, 0.05));
        assertThat(update.lastFix()).isNull();

        set("ppp.standby", true);
        assertThat(migrated()).as("it only followed a base").isNull();
    }

    private CarrierState migrated() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new GenericDatumWriter<>(vehicle.getSchema())
                .write(vehicle, EncoderFactory.get().directBinaryEncoder(bytes, null));
        return Codec.of(VehicleState.class)
                .fromBare(bytes.toByteArray(), vehicle.getSchema())
                .carrier();
    }

    private void set(String path, Object value) {
        String[] names = path.split("\\.");
        GenericRecord record = vehicle;
        for (String name : List.of(names).subList(0, names.length - 1)) {
            if (record.get(name) == null) {
                record.put(
                        name,
                        blank(record.getSchema()
                                .getField(name)
                                .schema()
                                .getTypes()
                                .get(1)));
            }
            record = (GenericRecord) record.get(name);
        }
        record.put(names[names.length - 1], value);
    }

    private static Object blank(Schema schema) {
        return switch (schema.getType()) {
            case RECORD -> {
                GenericRecord record = new GenericData.Record(schema);
                schema.getFields().forEach(field -> record.put(field.pos(), blank(field.schema())));
                yield record;
            }
            case UNION -> null;
            case ARRAY -> List.of();
            case STRING -> "";
            case BOOLEAN -> false;
            default -> 0;
        };
    }
}
