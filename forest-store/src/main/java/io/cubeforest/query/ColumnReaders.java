package io.cubeforest.query;

import io.cubeforest.rollup.Groups;
import org.jspecify.annotations.Nullable;

/** Reads the commonest terms. Each has a loop of its own for a whole column, in which the compiler sees what is called. */
final class ColumnReaders {
    private ColumnReaders() {}

    /** The value of the grouped column at a position. */
    record Key(int position) implements Term.Reader {
        @Override
        public @Nullable Object read(GroupCursor group) {
            return group.value(position);
        }

        @Override
        public void read(GroupCursor cursor, Groups groups, int from, @Nullable Object[][] rows, int column) {
            int level = cursor.slot(position);
            for (int i = 0; level >= 0 && i < rows.length; i++) {
                rows[i][column] = groups.value(from + i, level);
            }
        }
    }

    record Count() implements Term.Reader {
        @Override
        public Object read(GroupCursor group) {
            return group.count();
        }

        @Override
        public void read(GroupCursor cursor, Groups groups, int from, @Nullable Object[][] rows, int column) {
            for (int i = 0; i < rows.length; i++) {
                rows[i][column] = groups.count(from + i);
            }
        }
    }

    record Sum(int total) implements Term.Reader {
        @Override
        public @Nullable Object read(GroupCursor group) {
            return group.sum(total);
        }

        @Override
        public void read(GroupCursor cursor, Groups groups, int from, @Nullable Object[][] rows, int column) {
            for (int i = 0; i < rows.length; i++) {
                rows[i][column] = groups.sum(from + i, total);
            }
        }
    }
}
