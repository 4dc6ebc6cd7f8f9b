package io.cubeforest.files.input;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.LongConsumer;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** A file as blocks of Avro records of one schema. */
public interface AvroBlocks {
    @SuppressWarnings("ArrayRecordComponent")
    record Block(byte[] bytes, long records) {}

    /** One pass over the blocks. */
    interface Pass extends Closeable {
        /**
         * Returns null at the end.
         *
         * @throws BadEventException if the file is damaged
         */
        @Nullable
        Block next() throws IOException;
    }

    Schema schema();

    /** Starts a pass, which tells {@code progress} of the stored bytes that it reads. */
    Pass open(LongConsumer progress) throws IOException;
}
