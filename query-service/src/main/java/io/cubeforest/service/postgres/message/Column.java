package io.cubeforest.service.postgres.message;

import io.cubeforest.service.types.SqlType;

/**
 * A column of a result.
 *
 * @param table the object id of the table whose column it shows unchanged, or 0
 * @param number that column's, from 1, or 0
 * @param modifier the type's, as in {@code pg_attribute}, or -1
 * @param binary whether its values are sent in their binary form
 */
public record Column(String name, SqlType type, int table, int number, int modifier, boolean binary) {
    public Column(String name, SqlType type) {
        this(name, type, 0, 0, -1, false);
    }

    public Column withBinary(boolean chosen) {
        return new Column(name, type, table, number, modifier, chosen);
    }
}
