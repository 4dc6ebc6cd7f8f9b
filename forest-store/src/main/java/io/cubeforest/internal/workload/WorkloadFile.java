package io.cubeforest.internal.workload;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.internal.disk.Disk;
import io.cubeforest.tuning.Question;
import io.cubeforest.tuning.Workload;
import java.io.Closeable;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;

/** A store's workload, as lines of text. It is advice: it is never synced, and a damaged one is read as empty. */
public final class WorkloadFile {
    private static final String FILE = "workload";
    private static final String NEXT = "workload.next";

    private WorkloadFile() {}

    public static Workload read(Disk disk, Instant now) {
        try {
            List<String> lines = new String(disk.read(FILE), UTF_8).lines().toList();
            return new Workload(lines.stream().skip(1).map(WorkloadFile::parse).toList())
                    .after(Duration.between(Instant.parse(lines.get(0)), now));
        } catch (IOException | IllegalArgumentException | IndexOutOfBoundsException | DateTimeException e) {
            return Workload.NONE;
        }
    }

    /** Adds to the file, unless another process is doing so, and tells whether it did. */
    static boolean add(Disk disk, Workload more, Instant now) throws IOException {
        Optional<Closeable> lock = disk.tryLock("workload.lock");
        if (lock.isEmpty()) {
            return false;
        }
        try (Closeable held = lock.get()) {
            StringBuilder text = new StringBuilder(now + "\n");
            read(disk, now)
                    .plus(more)
                    .questions()
                    .forEach(question -> text.append(format(question)).append('\n'));
            byte[] bytes = text.toString().getBytes(UTF_8);
            disk.delete(NEXT);
            try (Disk.Output out = disk.create(NEXT)) {
                out.write(bytes, 0, bytes.length);
            }
            disk.rename(NEXT, FILE);
            return true;
        }
    }

    private static String format(Question question) {
        StringJoiner words = new StringJoiner("\t");
        words.add(question.needsEvents() ? "events" : "totals")
                .add(Double.toString(question.count()))
                .add(Double.toString(question.totalMicros()));
        question.groupBy().forEach(level -> words.add("by:" + level));
        question.filters().forEach((level, share) -> words.add(share + ":" + level));
        return words.toString();
    }

    private static Question parse(String line) {
        String[] words = line.split("\t", -1);
        List<String> groupBy = new ArrayList<>();
        Map<String, Double> filters = new HashMap<>();
        for (int i = 3; i < words.length; i++) {
            String[] parts = words[i].split(":", 2);
            if (parts[0].equals("by")) {
                groupBy.add(parts[1]);
            } else {
                filters.put(parts[1], positive(parts[0]));
            }
        }
        return new Question(groupBy, filters, words[0].equals("events"), positive(words[1]), positive(words[2]));
    }

    private static double positive(String text) {
        double number = Double.parseDouble(text);
        if (!(number > 0 && Double.isFinite(number))) {
            throw new IllegalArgumentException(text);
        }
        return number;
    }
}
