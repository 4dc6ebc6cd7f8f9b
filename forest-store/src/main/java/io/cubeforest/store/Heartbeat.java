package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.TreeMap;

/**
 * What a store's writer last said of itself, for those who can reach the store but not its source. It is advice: the
 * file is never synced, and nothing that is counted depends on it.
 *
 * @param detail what the writer is waiting for or why it ended, or empty
 * @param lags each partition's offsets that are in the topic and not yet in the store, where known
 */
public record Heartbeat(
        Instant at, State state, String detail, String topic, double eventsPerSecond, Map<Integer, Long> lags) {
    /** How often a running writer should write one. */
    public static final Duration INTERVAL = Duration.ofSeconds(1);

    private static final Duration SILENCE = Duration.ofSeconds(10);
    private static final String FILE = "heartbeat";
    private static final String LAG = "lag.";
    private static final int DETAIL_CHARS_MAX = 4000;

    /** What the writer is doing. */
    public enum State {
        READING,
        /** Something that it needs is away, and it will go on by itself. */
        WAITING,
        /** It was told to end, or had read all that it was asked to. */
        STOPPED,
        /** It has ended, and needs an operator. */
        FAILED
    }

    public Heartbeat {
        detail = detail.substring(0, Math.min(detail.length(), DETAIL_CHARS_MAX));
        lags = Collections.unmodifiableMap(new TreeMap<>(lags));
    }

    /** Tells whether the writer still runs, by its own word and lately enough. One that was killed falls silent. */
    public boolean isAlive(Instant now) {
        return (state == State.READING || state == State.WAITING) && now.isBefore(at.plus(SILENCE));
    }

    /** Returns the lag of all partitions together, unless none is known. */
    public OptionalLong lag() {
        return lags.values().stream().mapToLong(Long::longValue).reduce(Long::sum);
    }

    /** Replaces the store's heartbeat atomically. Only the store's writer should. */
    public void write(Path directory) throws IOException {
        Properties lines = new Properties();
        lines.setProperty("at", at.toString());
        lines.setProperty("state", state.name());
        lines.setProperty("detail", detail);
        lines.setProperty("topic", topic);
        lines.setProperty("rate", Double.toString(eventsPerSecond));
        lags.forEach((partition, lag) -> lines.setProperty(LAG + partition, lag.toString()));
        Path next = directory.resolve(FILE + ".next");
        // Unlike Files.newBufferedWriter, this writes half a surrogate pair as '?' instead of failing.
        try (Writer out = new OutputStreamWriter(Files.newOutputStream(next), UTF_8)) {
            lines.store(out, null);
        }
        Files.move(next, directory.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
    }

    /** Returns nothing if there is none, or if a power cut has torn it. */
    static Optional<Heartbeat> read(Path directory) {
        try (Reader in = Files.newBufferedReader(directory.resolve(FILE), UTF_8)) {
            Properties lines = new Properties();
            lines.load(in);
            Map<Integer, Long> lags = new TreeMap<>();
            for (String key : lines.stringPropertyNames()) {
                if (key.startsWith(LAG)) {
                    lags.put(Integer.valueOf(key.substring(LAG.length())), Long.valueOf(lines.getProperty(key)));
                }
            }
            return Optional.of(new Heartbeat(
                    Instant.parse(lines.getProperty("at", "")),
                    State.valueOf(lines.getProperty("state", "")),
                    lines.getProperty("detail", ""),
                    lines.getProperty("topic", ""),
                    Double.parseDouble(lines.getProperty("rate", "")),
                    lags));
        } catch (IOException | IllegalArgumentException | DateTimeException e) {
            return Optional.empty();
        }
    }
}
