package io.cubeforest.service.relational.read;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.service.relational.exec.Execution;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.SqlType;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of EXPLAIN: one for each path of each read. A read that is repeated, as in a correlated subquery, stands once. */
public final class ReadLog {
    /** The slot in which a run that is explained has its log. */
    public static final int SLOT = 0;

    private static final List<Field> ESTIMATES = List.of(
            new Field("group_by", SqlType.TEXT),
            new Field("path", SqlType.TEXT),
            new Field("compatible", SqlType.TEXT),
            new Field("estimated_cost", SqlType.INT8));
    private static final List<Field> COUNTS = Stream.of("descents", "entries", "blocks")
            .map(name -> new Field(name, SqlType.INT8))
            .toList();

    private record Entry(String groupBy, List<PathChoice> paths, ReadCounts counts) {}

    private final boolean analyzes;
    private final Map<List<Object>, Entry> entries = new LinkedHashMap<>();

    public ReadLog(boolean analyzes) {
        this.analyzes = analyzes;
    }

    public static List<Field> columns(boolean analyzes) {
        return analyzes ? Stream.concat(ESTIMATES.stream(), COUNTS.stream()).toList() : ESTIMATES;
    }

    /** Tells whether a run is only explained, so that the columns of enclosing queries have no values. */
    static boolean onlyEstimates(Execution run) {
        return run.slots[SLOT] instanceof ReadLog log && !log.analyzes;
    }

    /** Makes a read, and notes it if the run is explained. The {@code reader} is the part of the plan that makes it. */
    static void read(Object reader, StoreRequest request, Execution run, Consumer<Groups> sink) {
        if (run.slots[SLOT] instanceof ReadLog log) {
            List<Object> key = log.note(reader, request, run);
            ReadCounts counts = request.read(run, sink);
            log.entries.computeIfPresent(
                    key,
                    (same, entry) -> new Entry(
                            entry.groupBy(), entry.paths(), entry.counts().plus(counts)));
        } else {
            request.read(run, sink);
        }
    }

    @CanIgnoreReturnValue
    List<Object> note(Object reader, StoreRequest request, Execution run) {
        List<Object> key = List.of(reader, request.getClass(), request.describe());
        if (!entries.containsKey(key)) {
            entries.put(key, new Entry(request.describe(), request.explain(run), ReadCounts.NONE));
        }
        return key;
    }

    public void writeTo(Consumer<@Nullable Object[]> sink) {
        int width = columns(analyzes).size();
        for (Entry entry : entries.values()) {
            ReadCounts read = entry.counts();
            // Reads are counted for a whole roll-up, so they stand in its first row and the columns still add up.
            @Nullable Object[] row = {entry.groupBy(), null, null, 0L, read.descents(), read.entries(), read.blocks()};
            for (PathChoice path : entry.paths()) {
                row[1] = path.path();
                row[2] = path.compatible() ? "yes" : "no";
                row[3] = path.estimatedCost();
                sink.accept(Arrays.copyOf(row, width));
                Arrays.fill(row, ESTIMATES.size(), row.length, null);
            }
            if (entry.paths().isEmpty()) {
                sink.accept(Arrays.copyOf(row, width));
            }
        }
    }
}
