package io.cubeforest.service.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import io.cubeforest.cube.Cube;
import io.cubeforest.service.relational.schema.CubeTable;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.SqlType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table as the catalog describes it: the cube, or one of the catalog's own. */
public record Relation(long oid, Schema schema, String name, boolean isView, List<Column> columns) {
    /** The first object id that PostgreSQL gives to a user's table. */
    public static final int CUBE_OID = 16_384;

    static final List<Relation> SYSTEM = readSystem();

    /** A measure is held in 64 bits. */
    private static final int MEASURE_DIGITS = 19;

    public record Column(String name, SqlType type, int modifier, boolean notNull) {}

    /** Returns the type modifier of one of the cube's columns, or -1. */
    public static int modifier(Cube cube, int column) {
        int measure = column - cube.levels().size();
        int scale = measure >= 0 && measure < cube.measures().size()
                ? cube.measures().get(measure).scale()
                : 0;
        return scale == 0 ? -1 : TypeFacts.numericModifier(MEASURE_DIGITS, scale);
    }

    static Stream<Relation> all(CatalogSession session) {
        return Stream.concat(SYSTEM.stream(), session.cube().map(Relation::of).stream());
    }

    boolean isNamed(@Nullable String otherSchema, String otherName) {
        return name.equals(otherName)
                && (otherSchema == null ? schema.isVisible() : schema.toString().equals(otherSchema));
    }

    private static Relation of(Cube cube) {
        List<Column> columns = new ArrayList<>();
        for (Field field : CubeTable.fields(cube)) {
            columns.add(new Column(field.name(), field.type(), modifier(cube, columns.size()), false));
        }
        return new Relation(CUBE_OID, Schema.PUBLIC, cube.name(), false, columns);
    }

    /** Each paragraph is a table, but for the first, which says what the file is. */
    private static List<Relation> readSystem() {
        try {
            String text = Resources.toString(Resources.getResource(Relation.class, "tables.txt"), UTF_8);
            return Splitter.onPattern("\r?\n\r?\n")
                    .splitToStream(text)
                    .skip(1)
                    .map(Splitter.onPattern("[\\s.:]").omitEmptyStrings()::splitToList)
                    .map(Relation::parse)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Relation parse(List<String> words) {
        List<Column> columns = new ArrayList<>();
        for (int i = 4; i < words.size(); i += 2) {
            String spelled = words.get(i + 1);
            String typeName = spelled.replace("!", "");
            SqlType type = Stream.of(SqlType.values())
                    .filter(each -> each.typeName().equals(typeName))
                    .findFirst()
                    .orElseThrow();
            columns.add(new Column(words.get(i), type, -1, spelled.endsWith("!")));
        }
        return new Relation(
                Long.parseLong(words.get(2)),
                Schema.named(words.get(0)).orElseThrow(),
                words.get(1),
                words.get(3).equals("v"),
                List.copyOf(columns));
    }
}
