package io.cubeforest.files.table;

import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.function.LongConsumer;

/** A table whose rows may hold lists, and are read as a topic's records are. */
public interface NestedTable extends Table {
    /** A pass that can give a row whole. */
    interface Cursor extends RowCursor {
        /** Gives a sink the row's values, with the elements of the list that the fields name as their events. */
        void give(FieldSink sink);
    }

    @Override
    Cursor rows(Fields fields, LongConsumer progress) throws IOException;
}
