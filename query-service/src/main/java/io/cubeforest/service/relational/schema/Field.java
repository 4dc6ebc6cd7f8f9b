package io.cubeforest.service.relational.schema;

import io.cubeforest.service.types.SqlType;

/**
 * A column of a table or of a result.
 *
 * @param cubeColumn the position in {@link CubeTable#fields} of the column that it shows unchanged, or -1
 */
public record Field(String name, SqlType type, int cubeColumn) {
    public Field(String name, SqlType type) {
        this(name, type, -1);
    }

    public Field named(String other) {
        return new Field(other, type, cubeColumn);
    }
}
