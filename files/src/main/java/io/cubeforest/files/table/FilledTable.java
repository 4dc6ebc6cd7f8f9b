package io.cubeforest.files.table;

import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table whose rows have the cube's {@code fill} fields of their group's first row, where they have none of their own. */
public final class FilledTable extends ForwardingTable {
    private static final int HAD_VALUES = 1;
    private static final int HAD_NONE = 2;

    private final Source source;
    private final Predicate<String> isRead;

    /** Takes a test of whether the cube reads a field. */
    public FilledTable(Table records, Source source, Predicate<String> isRead) {
        super(records);
        this.isRead = isRead;
        this.source = source;
    }

    @Override
    public RowCursor rows(Fields fields, LongConsumer progress) throws IOException {
        List<String> columns = columns();
        Fields header =
                Fields.of(columns.stream().map(name -> new Field(name, true)).toList());
        for (String name : source.fill()) {
            // A misspelt name would leave the field that was meant empty. One that the cube reads may be optional.
            if (header.indexOf(name) < 0
                    && !isRead.test(name)
                    && content().format().isGrid()) {
                throw Fields.of(List.of(new Field(name, false))).missing(0, name() + ": the header", columns);
            }
        }
        Fields all = Fields.of(Stream.concat(
                        fields.list().stream(),
                        Stream.concat(source.group().stream(), source.fill().stream())
                                .map(name -> new Field(name, true)))
                .toList());
        return new Pass(records.rows(all, progress), all);
    }

    private final class Pass extends ForwardingCursor {
        private final int[] key;
        private final int[] filled;
        private final boolean fillsKey;
        private final @Nullable Object[] values;
        private final @Nullable Object[] first;
        private final SeenKeys seen = new SeenKeys();
        private List<String> group = List.of();
        private @Nullable BadEventException fault;

        Pass(RowCursor rows, Fields fields) {
            super(rows);
            this.key = source.group().stream().mapToInt(fields::indexOf).toArray();
            this.filled = source.fill().stream().mapToInt(fields::indexOf).toArray();
            this.fillsKey = Arrays.stream(filled).anyMatch(field -> field == key[0]);
            this.values = new Object[fields.size()];
            this.first = new Object[fields.size()];
        }

        @Override
        public boolean next() throws IOException {
            fault = null;
            if (!rows.next()) {
                return false;
            }
            try {
                rows.read(values);
                fill();
            } catch (BadEventException e) {
                fault = e;
                // It may have been the first row of another group, whose later rows must not join this one.
                group = List.of();
            }
            return true;
        }

        private void fill() {
            List<String> own = values[key[0]] == null
                    ? List.of()
                    : Arrays.stream(key)
                            .mapToObj(field -> Objects.toString(values[field], ""))
                            .toList();
            boolean hasValues = Arrays.stream(filled).anyMatch(field -> values[field] != null);
            if (own.isEmpty() && !fillsKey) {
                return;
            }
            if (!own.isEmpty()) {
                int before = seen.put(0, own, hasValues ? HAD_VALUES : HAD_NONE);
                if (hasValues ? before == HAD_NONE : before == HAD_VALUES && !own.equals(group)) {
                    throw new BadEventException(
                            "the rows of %s %s are not together below the one that has the 'fill' fields; put them in the order of the export"
                                    .formatted(source.group().get(0), Fields.quote(own.get(0))));
                }
                if (!own.equals(group)) {
                    group = own;
                    System.arraycopy(values, 0, first, 0, values.length);
                }
            }
            for (int field : filled) {
                values[field] = values[field] == null && !group.isEmpty() ? first[field] : values[field];
            }
        }

        @Override
        public void read(@Nullable Object[] wanted) {
            if (fault != null) {
                throw fault;
            }
            System.arraycopy(values, 0, wanted, 0, wanted.length);
        }
    }
}
