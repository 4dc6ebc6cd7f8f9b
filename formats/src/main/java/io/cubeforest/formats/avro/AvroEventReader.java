package io.cubeforest.formats.avro;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.avro.Schema;

/**
 * Reads the wanted fields of one writer schema and passes over the rest, without building a record. One thread uses
 * it at a time.
 */
public final class AvroEventReader {
    private final DecodeStep read;
    private final DecodeStep skip;

    private final Outline outline;

    private AvroEventReader(Schema writer, DecodeStep read, DecodeStep skip) {
        this.outline = new AvroOutline(writer);
        this.read = read;
        this.skip = skip;
    }

    /**
     * Compiles a reader.
     *
     * @throws BadEventException if the schema is recursive, is nested too deeply, or cannot supply the fields
     */
    public static AvroEventReader compile(Schema writer, Fields fields) {
        return compile(writer, fields, Optional::empty);
    }

    /** Compiles a reader. If the schema lacks a field, the aliases in {@code latest} may tell its earlier name. */
    public static AvroEventReader compile(Schema writer, Fields fields, Supplier<Optional<Schema>> latest) {
        ValueSkippers skips = new ValueSkippers();
        DecodeStep skip = skips.of(writer);
        DecodeStep read = compile(writer, fields, skips, latest);
        if (fields.takesChanges()) {
            read = offering(compile(writer, fields.ofOldRow(), skips, latest), read);
        }
        return new AvroEventReader(writer, read, skip);
    }

    /** Returns a step that reads a value, and offers the sink another step on the same bytes. */
    private static DecodeStep offering(DecodeStep oldRow, DecodeStep read) {
        return (in, sink) -> {
            int start = in.position();
            read.read(in, sink);
            sink.oldRow(target -> {
                in.rewind(start);
                oldRow.read(in, target);
            });
        };
    }

    private static DecodeStep compile(
            Schema writer, Fields fields, ValueSkippers skips, Supplier<Optional<Schema>> latest) {
        DecoderCompiler first = new DecoderCompiler(fields, skips);
        try {
            DecodeStep read = first.event(writer, null);
            if (!first.lacksField()) {
                return read;
            }
        } catch (BadEventException e) {
            if (!first.lacksField()) {
                throw e;
            }
        }
        return new DecoderCompiler(fields, skips).event(writer, latest.get().orElse(null));
    }

    /**
     * Reads one value and gives the sink its fields.
     *
     * @throws BadEventException with the input back at the start of the value, from where it can be skipped
     */
    public void read(AvroInput in, FieldSink sink) {
        int start = in.position();
        try {
            read.read(in, sink);
        } catch (BadEventException e) {
            in.rewind(start);
            throw e;
        }
    }

    public Outline outline() {
        return outline;
    }

    /**
     * Passes over one value. The sink is given nothing.
     *
     * @throws BadEventException if the bytes are malformed, so that the start of the next value is unknown
     */
    public void skip(AvroInput in, FieldSink sink) {
        skip.read(in, sink);
    }
}
