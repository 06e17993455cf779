package io.fleetfix.service.history;

import static java.lang.Math.abs;

import io.fleetfix.archive.write.Text;
import io.fleetfix.service.support.Json;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.duckdb.DuckDBAppender;
import org.jspecify.annotations.Nullable;

/** One component of a result record as a column, named as in the topic's schema. NaN is stored as null. */
record Column(String name, Class<?> type, Method accessor, double unitsPerOne) {
    static Column of(RecordComponent component) {
        String name = Json.snakeCase(component.getName());
        return new Column(name, component.getType(), component.getAccessor(), Math.pow(10, Json.decimals(name)));
    }

    String sqlType() {
        if (type == String.class || type.isEnum()) {
            return "VARCHAR";
        }
        return type == List.class ? "VARCHAR[]" : type == int.class ? "INTEGER" : type.getName();
    }

    /** A number is rounded as in {@code solutions.csv}. Its further digits are noise, which cannot be compressed. */
    void append(Object record, DuckDBAppender row) throws SQLException, ReflectiveOperationException {
        Object value = accessor.invoke(record);
        if (value == null || (value instanceof Double number && number.isNaN())) {
            row.appendNull();
        } else if (value instanceof Double number) {
            row.append(name.equals("gps_tow") ? number : rounded(number));
        } else if (value instanceof Integer number) {
            row.append(number.intValue());
        } else if (value instanceof Boolean flag) {
            row.append(flag.booleanValue());
        } else if (value instanceof List<?> list) {
            row.append(list);
        } else {
            row.append(value instanceof Enum<?> constant ? Text.word(constant) : (String) value);
        }
    }

    @Nullable
    Object read(ResultSet row) throws SQLException {
        Object value = row.getObject(name);
        if (value instanceof Array list) {
            return Stream.of((Object[]) list.getArray()).map(String::valueOf).toList();
        }
        if (type.isEnum()) {
            return Stream.of(type.getEnumConstants())
                    .filter(constant -> ((Enum<?>) constant).name().equalsIgnoreCase((String) value))
                    .findFirst()
                    .orElseThrow(() -> new SQLException(name + " is '" + value + "', which a later release wrote"));
        }
        return value == null && type == double.class ? (Object) Double.NaN : value;
    }

    private double rounded(double value) {
        return Math.copySign(Math.round(abs(value) * unitsPerOne) / unitsPerOne, value);
    }
}
