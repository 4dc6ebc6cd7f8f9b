package io.cubeforest.files.propose;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.Row;
import io.cubeforest.formats.event.Fields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A commented cube file, which has been tried on the sample that it was proposed from.
 *
 * @param sampled what that was, such as "9,994 rows of sales.csv"
 * @param badRows how many of those rows it cannot count, so that loading them needs a place to set them aside
 * @param firstBadRows the places and reasons of the first few
 */
public record Proposal(String yaml, Cube cube, String sampled, long badRows, List<String> firstBadRows) {
    /** Fails where a chosen column's convention is ambiguous, as loading would. */
    public static Proposal of(Sample sample) {
        List<Field> outline = sample.fields();
        List<Nesting> ways = new ArrayList<>(Nesting.candidates(outline));
        while (true) {
            Nesting nesting = ways.remove(ways.size() - 1);
            Profile profile = new Profile(sample, outline, nesting, null);
            int rows = profile.rows;
            EventKinds.Filter sales = EventKinds.sales(profile).orElse(null);
            String where = sales == null ? null : sales.condition();
            if (where != null) {
                profile = new Profile(sample, outline, nesting, where);
            }
            if (ways.isEmpty() || (profile.rows > 0 && !losesAmounts(profile, ways.get(ways.size() - 1), where))) {
                profile.requireEvents();
                String sampled = "%,d %s %s %s"
                        .formatted(rows, sample.isTopic() ? "events" : "rows", sample.extent(), sample.name());
                ColumnRoles roles = new ColumnRoles(profile);
                return tried(roles, CubeFileWriter.write(roles, sampled, SourceWriter.lines(roles, sales)), sampled);
            }
        }
    }

    /** Tells whether some order has an amount and no lines, so that no event would carry it. */
    private static boolean losesAmounts(Profile lines, Nesting outer, @Nullable String where) {
        List<String> shared = lines.columns.stream()
                .filter(column -> column.isShared && column.isMeasure())
                .map(column -> column.name)
                .toList();
        if (shared.isEmpty()) {
            return false;
        }
        Fields fields =
                Fields.of(shared.stream().map(name -> new Field(name, true)).toList());
        Source byLine = lines.nesting.source().withOnce(shared);
        return countAmounts(lines.sample, where == null ? byLine : byLine.withWhere(where), fields)
                < countAmounts(
                        lines.sample,
                        where == null
                                ? outer.source().withOnce(shared)
                                : outer.source().withOnce(shared).withWhere(where),
                        fields);
    }

    private static long countAmounts(Sample sample, Source source, Fields fields) {
        long[] count = {0};
        sample.scan(
                source,
                fields,
                (line, values) -> count[0] += Arrays.stream(values)
                        .filter(value ->
                                value != null && Row.text(value).chars().anyMatch(c -> c >= '1' && c <= '9'))
                        .count());
        return count[0];
    }

    private static Proposal tried(ColumnRoles roles, String yaml, String sampled) {
        Sample sample = roles.profile.sample;
        Cube cube = CubeFile.parse(yaml, "the proposed cube");
        try (BadRows badRows = BadRows.skipped()) {
            // A date that is not in the sample may settle the order of day and month, and a load sees them all.
            boolean awaitsOrder =
                    roles.time != null && roles.time.date().lacksOrder && sample.share() < 1 && !sample.isTopic();
            if (!awaitsOrder) {
                sample.tryCube(cube, badRows);
            }
            return new Proposal(yaml, cube, sampled, badRows.count(), badRows.first());
        }
    }
}
