package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.values.TimeSpans;
import io.cubeforest.progress.Erasure;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Hashes the values of some columns for an {@link Erasure}. Hashes and definitions are stored, so neither may ever
 * change. One thread uses it.
 */
final class TupleHasher {
    private interface Reader {
        @Nullable
        Object read(Batch batch, int event);
    }

    private final List<Reader> readers;
    private final byte[] salt;
    private final MessageDigest digest;
    private final ByteBuffer header = ByteBuffer.allocate(1 + Integer.BYTES);

    private TupleHasher(List<Reader> readers, UUID salt) {
        this.readers = readers;
        this.salt = ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(salt.getMostSignificantBits())
                .putLong(salt.getLeastSignificantBits())
                .array();
        try {
            this.digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError(e);
        }
    }

    /** Returns nothing if the cube lacks one of the columns. */
    static Optional<TupleHasher> of(Cube cube, List<Erasure.Column> columns, UUID salt) {
        List<Reader> readers = new ArrayList<>();
        for (Erasure.Column column : columns) {
            cube.columns().stream()
                    .filter(name -> definition(cube, name).equals(column.definition()))
                    .findFirst()
                    .ifPresent(name -> readers.add(reader(cube, name)));
        }
        return readers.size() == columns.size() ? Optional.of(new TupleHasher(readers, salt)) : Optional.empty();
    }

    /** A level and an attribute that read one field as one type are the same column. */
    static String definition(Cube cube, String column) {
        Optional<Measure> measure = cube.findMeasure(column);
        if (measure.isPresent()) {
            return define("decimal " + measure.get().scale(), measure.get().fields());
        }
        Optional<Attribute> attribute = cube.findAttribute(column);
        if (attribute.isPresent()) {
            boolean isTime = attribute.get().type() == Attribute.Type.TIMESTAMP;
            return define(
                    attribute.get().type().name()
                            + (isTime ? clock(cube, attribute.get().isWallClock()) : ""),
                    List.of(attribute.get().field()));
        }
        Level level = cube.level(column);
        if (level.unit() == null) {
            return define(level.type().name(), List.of(level.field()));
        }
        TimeSpans spans = TimeSpans.of(level);
        return define(
                spans.unit().name() + " " + spans.shift()
                        + clock(cube, cube.dimensionOf(level).isWallClock()),
                List.of(level.field()));
    }

    private static String clock(Cube cube, boolean wallClock) {
        return (wallClock ? " local " : " ") + cube.timeZone().normalized().getId();
    }

    private static String define(String type, List<Field> fields) {
        return fields.stream()
                .map(field -> Field.fold(field.name()))
                .collect(Collectors.joining(" ", type.toLowerCase(Locale.ROOT) + ": ", ""));
    }

    private static Reader reader(Cube cube, String column) {
        return cube.findMeasure(column)
                .<Reader>map(measure -> (batch, event) -> batch.value(event, measure))
                .or(() -> cube.findAttribute(column).map(attribute -> (batch, event) -> batch.value(event, attribute)))
                .or(() -> cube.findLevel(column).map(level -> (batch, event) -> batch.value(event, level)))
                .orElseThrow();
    }

    UUID hash(Batch batch, int event) {
        digest.update(salt);
        for (Reader reader : readers) {
            add(reader.read(batch, event));
        }
        return finish();
    }

    /** Takes values as a {@link Batch} gives them. */
    UUID hash(List<@Nullable Object> values) {
        digest.update(salt);
        values.forEach(this::add);
        return finish();
    }

    private void add(@Nullable Object value) {
        String text = value instanceof BigDecimal number
                ? number.stripTrailingZeros().toPlainString()
                : value == null ? "" : value.toString();
        byte[] utf8 = text.getBytes(UTF_8);
        byte kind = (byte) (value == null ? 0 : value instanceof Number ? 1 : 2);
        digest.update(header.put(0, kind).putInt(1, utf8.length).array());
        digest.update(utf8);
    }

    private UUID finish() {
        ByteBuffer hash = ByteBuffer.wrap(digest.digest());
        return new UUID(hash.getLong(), hash.getLong());
    }
}
