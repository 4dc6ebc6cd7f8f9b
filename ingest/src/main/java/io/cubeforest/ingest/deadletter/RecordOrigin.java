package io.cubeforest.ingest.deadletter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.header.Header;

/** Where an event first stood. Every copy that is sent again carries it, so that a store counts one of them. */
public record RecordOrigin(String topicId, int partition, long offset) {
    /** The header that marks a record as a copy. */
    public static final String HEADER = "cubeforest.origin";

    private static final Pattern TEXT = Pattern.compile("([\\w-]{1,64})/(\\d{1,9})/(\\d{1,18})");

    /** Reads a header, unless it is malformed. */
    public static Optional<RecordOrigin> parse(Header header) {
        Matcher parts = TEXT.matcher(header.value() == null ? "" : new String(header.value(), UTF_8));
        return parts.matches()
                ? Optional.of(new RecordOrigin(
                        parts.group(1), Integer.parseInt(parts.group(2)), Long.parseLong(parts.group(3))))
                : Optional.empty();
    }

    byte[] bytes() {
        return (topicId + "/" + partition + "/" + offset).getBytes(UTF_8);
    }
}
