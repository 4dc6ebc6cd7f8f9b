package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.internal.disk.Disk;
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
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.TreeMap;

/**
 * What a store's writer last said of itself, for those who can reach the store but not its source. It is advice: the
 * file is never synced, and nothing that is counted depends on it. A writer of several topics has one for each, which differ
 * only in their topics and lags.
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
        write(directory, List.of(this));
    }

    /** Like {@link #write(Path)}, with one for each topic. */
    public static void write(Path directory, List<Heartbeat> all) throws IOException {
        Heartbeat first = all.get(0);
        Properties lines = new Properties();
        lines.setProperty("at", first.at.toString());
        lines.setProperty("state", first.state.name());
        lines.setProperty("detail", first.detail);
        lines.setProperty("rate", Double.toString(first.eventsPerSecond));
        for (int i = 0; i < all.size(); i++) {
            String prefix = prefix(i);
            lines.setProperty(prefix + "topic", all.get(i).topic);
            all.get(i).lags.forEach((partition, lag) -> lines.setProperty(prefix + LAG + partition, lag.toString()));
        }
        Path next = directory.resolve(FILE + ".next");
        // Unlike Files.newBufferedWriter, this writes half a surrogate pair as '?' instead of failing.
        try (Writer out = new OutputStreamWriter(Files.newOutputStream(next), UTF_8)) {
            lines.store(out, null);
        }
        Files.move(next, directory.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
    }

    /** Deletes a store's heartbeat if it says why ingest failed, which may quote a record. */
    static void deleteIfFailed(Disk disk) throws IOException {
        if (disk.list().contains(FILE) && new String(disk.read(FILE), UTF_8).contains("state=" + State.FAILED)) {
            disk.delete(FILE);
        }
    }

    /** Returns none if there is no file, or if a power cut has torn it. */
    static List<Heartbeat> read(Path directory) {
        try (Reader in = Files.newBufferedReader(directory.resolve(FILE), UTF_8)) {
            Properties lines = new Properties();
            lines.load(in);
            List<Heartbeat> all = new ArrayList<>();
            do {
                all.add(read(lines, prefix(all.size())));
            } while (lines.containsKey(prefix(all.size()) + "topic"));
            return all;
        } catch (IOException | IllegalArgumentException | DateTimeException e) {
            return List.of();
        }
    }

    private static Heartbeat read(Properties lines, String prefix) {
        Map<Integer, Long> lags = new TreeMap<>();
        for (String key : lines.stringPropertyNames()) {
            if (key.startsWith(prefix + LAG)) {
                lags.put(Integer.valueOf(key.substring((prefix + LAG).length())), Long.valueOf(lines.getProperty(key)));
            }
        }
        return new Heartbeat(
                Instant.parse(lines.getProperty("at", "")),
                State.valueOf(lines.getProperty("state", "")),
                lines.getProperty("detail", ""),
                lines.getProperty(prefix + "topic", ""),
                Double.parseDouble(lines.getProperty("rate", "")),
                lags);
    }

    private static String prefix(int topic) {
        return topic == 0 ? "" : topic + ".";
    }
}
