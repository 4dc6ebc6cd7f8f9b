package io.cubeforest.service.relational.schema;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.List;

/** The cube as a table, with a row for each event. */
public final class CubeTable {
    public static final String SCHEMA = "public";

    private CubeTable() {}

    /** Returns the levels, the measures and the attributes, in that order. */
    public static List<Field> fields(Cube cube) {
        List<Field> fields = new ArrayList<>();
        for (Level level : cube.levels()) {
            fields.add(new Field(level.name(), type(level), fields.size()));
        }
        for (Measure measure : cube.measures()) {
            fields.add(new Field(measure.name(), measure.scale() == 0 ? SqlType.INT8 : SqlType.NUMERIC, fields.size()));
        }
        for (Attribute attribute : cube.attributes()) {
            SqlType type = switch (attribute.type()) {
                case TEXT -> SqlType.TEXT;
                case INTEGER -> SqlType.INT8;
                case TIMESTAMP -> SqlType.TIMESTAMPTZ;
            };
            fields.add(new Field(attribute.name(), type, fields.size()));
        }
        return fields;
    }

    private static SqlType type(Level level) {
        if (level.type() == Level.Type.INTEGER) {
            return level.unit() == null ? SqlType.INT8 : SqlType.INT4;
        }
        return level.unit() == TimeUnit.DAY ? SqlType.DATE : SqlType.TEXT;
    }
}
