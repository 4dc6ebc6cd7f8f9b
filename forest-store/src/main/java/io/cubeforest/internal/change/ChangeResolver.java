package io.cubeforest.internal.change;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.Versions;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.List;

/**
 * Turns a batch of a cube that takes changes into rows that add up: new events, and old ones with negative counts. One
 * serves one writer, and keeps its arrays from batch to batch.
 */
public final class ChangeResolver {
    private final Template template;
    private final BatchColumns rows;

    public ChangeResolver(Template template) {
        this.template = template;
        this.rows = new BatchColumns(template.cube());
    }

    /** Refuses a batch that does not suit its cube, before anything is written. */
    public static void check(BatchColumns batch) {
        if (batch.cube().source().key().isEmpty() || batch.resolved().isPresent()) {
            return;
        }
        int covered = 0;
        Versions versions = batch.requested().versions();
        for (int version = 0; version < versions.size(); version++) {
            covered += versions.rows(version);
        }
        if (covered != batch.size()) {
            throw CubeforestException.invalid(
                    "this cube has a key, so each event must be given one, with changes().replace");
        }
    }

    /** Returns the rows of the last batch. */
    public BatchColumns rows() {
        return rows;
    }

    /** Resolves a batch that is to follow these segments, and leaves it as it was. */
    public ChangeCounts resolve(BatchColumns batch, List<Segment> earlier) throws IOException {
        rows.clear();
        // Expired events are found too. Their rows are dropped later, with the batch's own.
        Forest forest = new Forest(template, earlier, RetentionCutoff.NONE);
        ResolvedBatch out = new ResolvedBatch(forest, batch, rows);
        ChangeCounts counts;
        if (template.cube().keepsEvents()) {
            counts = template.cube().source().key().isEmpty()
                    ? Subtractions.resolve(forest, batch, out)
                    : new Upserts(forest, batch).resolve(out);
        } else {
            if (batch.size() > 0) {
                rows.addRange(batch, 0, batch.size());
            }
            batch.requested().subtracted().stream().forEach(rows.cells()::negate);
            counts = new ChangeCounts(batch.requested().subtracted().cardinality(), 0, 0, 0, 0);
        }
        out.finish();
        return counts;
    }
}
