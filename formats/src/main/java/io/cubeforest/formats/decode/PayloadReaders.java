package io.cubeforest.formats.decode;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Ticker;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.avro.AvroEventReader;
import io.cubeforest.formats.avro.AvroInput;
import io.cubeforest.formats.avro.AvroSchemas;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.json.JsonEventReader;
import io.cubeforest.formats.json.JsonType;
import io.cubeforest.formats.protobuf.MessageIndexes;
import io.cubeforest.formats.protobuf.ProtobufEventReader;
import io.cubeforest.formats.protobuf.ProtobufSchemas;
import io.cubeforest.formats.registry.RegisteredSchema;
import io.cubeforest.formats.registry.RegistryClient;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.jspecify.annotations.Nullable;

/** Compiles each writer schema once, and briefly remembers those that cannot be used. */
final class PayloadReaders {
    static final byte ID = 0;
    static final byte GUID = 1;
    private static final int ID_BYTES = 1 + 4;
    private static final int GUID_BYTES = 1 + 16;
    private static final int SINGLE_OBJECT_BYTES = 2 + 8;
    private static final int INPUT_USES_MAX = 1024;
    private static final int READERS_MAX = 1000;
    private static final int REFUSALS_MAX = 10_000;
    /** Spares the registry a request for each bad record, and yet soon notices a schema that was added. */
    static final Duration REFUSAL_LIFE = Duration.ofSeconds(5);

    /** Reads what follows a record's framing. */
    interface PayloadReader {
        void read(byte[] value, int offset, EventSink sink);

        /** Reads a value whose framing is in a header, of which the schema's identifier ends at {@code offset}. */
        default void readUnder(byte[] header, int offset, byte[] value, EventSink sink) {
            if (offset < header.length) {
                throw new BadEventException("the header that names the schema has bytes after its identifier");
            }
            read(value, 0, sink);
        }
    }

    private final Fields fields;
    private final String subject;
    private final SchemaSources sources;
    private final JsonEventReader json;
    private final Cache<Object, PayloadReader> readers = Caffeine.newBuilder()
            .maximumSize(READERS_MAX)
            .executor(Runnable::run)
            .build();
    private final Cache<Object, BadEventException> refusals;

    // A look-up in the cache would box the id. These few serve a topic whose producers are on different versions.
    private final long[] recentIds = new long[64];
    private final @Nullable PayloadReader[] recent = new PayloadReader[recentIds.length];

    private AvroInput input = new AvroInput();
    private int inputUses;

    PayloadReaders(Fields fields, String subject, SchemaSources sources, Ticker ticker) {
        this.fields = fields;
        this.subject = subject;
        this.sources = sources;
        this.json = new JsonEventReader(fields);
        this.refusals = Caffeine.newBuilder()
                .maximumSize(REFUSALS_MAX)
                .expireAfterWrite(REFUSAL_LIFE)
                .ticker(ticker)
                .executor(Runnable::run)
                .build();
    }

    void readJson(byte[] value, EventSink sink) {
        json.read(value, 0, value.length, JsonType.NONE, sink);
    }

    /** Reads bytes that have no framing, under the schema that a header names. */
    void readUnder(byte[] identifier, String header, byte[] bytes, EventSink sink) {
        if (identifierLength(identifier) < 0) {
            throw new BadEventException("the header " + header + " holds neither a schema id nor a GUID");
        }
        identified(identifier).readUnder(identifier, identifierLength(identifier), bytes, sink);
    }

    /** Reads bytes that start with their schema's identifier, or returns false if they do not. */
    boolean readFramed(byte[] bytes, EventSink sink) {
        int prefix = identifierLength(bytes);
        if (prefix > 0) {
            identified(bytes).read(bytes, prefix, sink);
            return true;
        }
        if (bytes.length >= SINGLE_OBJECT_BYTES && bytes[0] == (byte) 0xc3 && bytes[1] == 1) {
            long fingerprint =
                    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(2);
            byFingerprint(fingerprint).read(bytes, SINGLE_OBJECT_BYTES, sink);
            return true;
        }
        return false;
    }

    /** Returns the length of the id or GUID that the bytes start with, or -1. */
    static int identifierLength(byte[] bytes) {
        if (bytes.length >= ID_BYTES && bytes[0] == ID) {
            return ID_BYTES;
        }
        return bytes.length >= GUID_BYTES && bytes[0] == GUID ? GUID_BYTES : -1;
    }

    private PayloadReader identified(byte[] bytes) {
        if (bytes[0] == ID) {
            return byId(bytes[1] << 24 | (bytes[2] & 0xff) << 16 | (bytes[3] & 0xff) << 8 | (bytes[4] & 0xff));
        }
        ByteBuffer guid = ByteBuffer.wrap(bytes);
        return byGuid(new UUID(guid.getLong(1), guid.getLong(1 + Long.BYTES)));
    }

    private PayloadReader byId(int id) {
        int slot = id & (recent.length - 1);
        PayloadReader reader = recent[slot];
        if (reader == null || recentIds[slot] != id) {
            String hint = id == 0 ? ", and Apicurio's 8-byte ids, which look like id 0, cannot be read" : "";
            reader = cached(id, () -> compile(registry("id " + id).byId(id, subject), "id " + id + hint));
            recent[slot] = reader;
            recentIds[slot] = id;
        }
        return reader;
    }

    private PayloadReader byGuid(UUID guid) {
        PayloadReader reader = readers.getIfPresent(guid);
        return reader != null
                ? reader
                : cached(guid, () -> compile(registry("GUID " + guid).byGuid(guid, subject), "GUID " + guid));
    }

    private PayloadReader byFingerprint(long fingerprint) {
        return cached(fingerprint, () -> {
            Schema schema = sources.local().get(fingerprint);
            if (schema == null) {
                throw new BadEventException(
                        "the record is in Avro's single-object encoding, and no --schema file has its fingerprint %016x"
                                .formatted(fingerprint));
            }
            return avro(AvroEventReader.compile(schema, fields, () -> localSuccessor(schema)));
        });
    }

    private PayloadReader cached(Object key, Supplier<PayloadReader> compiler) {
        BadEventException refusal = refusals.getIfPresent(key);
        if (refusal != null) {
            throw refusal;
        }
        try {
            return readers.get(key, unused -> compiler.get());
        } catch (BadEventException e) {
            refusals.put(key, e);
            throw e;
        }
    }

    private RegistryClient registry(String identifier) {
        RegistryClient registry = sources.registry();
        if (registry == null) {
            throw new BadEventException(
                    "the record names the schema with " + identifier + ", but no --registry was given");
        }
        return registry;
    }

    private PayloadReader compile(Optional<RegisteredSchema> found, String identifier) {
        RegisteredSchema schema =
                found.orElseThrow(() -> new BadEventException("the registry has no schema with " + identifier));
        if (schema.hasEncodingRules()) {
            throw new BadEventException("the schema with " + identifier
                    + " has encoding rules, such as encryption, which cannot be undone here");
        }
        return switch (schema.type()) {
            case "AVRO" -> avro(AvroEventReader.compile(parse(schema), fields, this::latest));
            case "JSON" -> {
                JsonType type = JsonType.ofJsonSchema(schema.text(), schema.referenced());
                yield (value, offset, sink) -> json.read(value, offset, value.length - offset, type, sink);
            }
            case "PROTOBUF" -> protobuf(new MessageIndexes(ProtobufSchemas.parse(schema.text(), schema.referenced())));
            default ->
                throw new BadEventException("the schema with %s is %s; only Avro, Protobuf and JSON can be read"
                        .formatted(identifier, Fields.quote(schema.type())));
        };
    }

    private PayloadReader protobuf(MessageIndexes indexes) {
        ProtobufEventReader reader = new ProtobufEventReader(fields);
        return new PayloadReader() {
            @Override
            public void read(byte[] value, int offset, EventSink sink) {
                reader.read(indexes.read(value, offset), value, indexes.end(), sink);
            }

            @Override
            public void readUnder(byte[] header, int offset, byte[] value, EventSink sink) {
                reader.read(indexes.read(header, offset), value, 0, sink);
            }
        };
    }

    private Optional<Schema> latest() {
        try {
            return registry(subject)
                    .latest(subject)
                    .filter(schema -> schema.type().equals("AVRO"))
                    .map(PayloadReaders::parse);
        } catch (BadEventException e) {
            // A fault in the newest schema is no reason to reject the records of an older one.
            return Optional.empty();
        }
    }

    /** Files have no order, so the version of the record with the most aliases stands for the latest. */
    private Optional<Schema> localSuccessor(Schema writer) {
        return sources.local().values().stream()
                .filter(other -> other.getType() == Schema.Type.RECORD
                        && other.getFullName().equals(writer.getFullName()))
                .max(Comparator.<Schema>comparingInt(other -> other.getFields().stream()
                                .mapToInt(field -> field.aliases().size())
                                .sum())
                        .thenComparingLong(SchemaNormalization::parsingFingerprint64));
    }

    private static Schema parse(RegisteredSchema schema) {
        return AvroSchemas.parse(
                schema.text(), schema.referenced().values().stream().distinct().toList());
    }

    /** Storing a record's bytes in an old object would make the collector fence memory, so the input is replaced now and then. */
    private AvroInput youngInput() {
        if (++inputUses % INPUT_USES_MAX == 0) {
            input = new AvroInput();
        }
        return input;
    }

    private PayloadReader avro(AvroEventReader reader) {
        return (value, offset, sink) -> {
            sink.describe(reader.outline());
            sink.beginEvent(1);
            AvroInput input = youngInput();
            reader.read(input.reset(value, offset, value.length - offset), sink.fields());
            if (input.remaining() > 0) {
                throw new BadEventException("the record has " + input.remaining()
                        + " trailing bytes after its Avro value, so it was not written with the schema that it names");
            }
            sink.endEvent();
        };
    }
}
