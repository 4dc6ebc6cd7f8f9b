package io.cubeforest.query;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** One question to a source: a roll-up where that will do, and otherwise a scan. */
sealed interface Read {
    /** Reads for a caller that needs no more than the hints say. */
    ReadCounts run(ReadHints hints, Budget budget, Consumer<Groups> sink);

    List<PathChoice> explain(ReadHints hints, Budget budget);

    /** Says what the groups are. */
    String describe();

    record OfRollup(RollupSource source, Rollup rollup) implements Read {
        @Override
        public ReadCounts run(ReadHints hints, Budget budget, Consumer<Groups> sink) {
            return source.rollUp(rollup, hints, budget, sink);
        }

        @Override
        public List<PathChoice> explain(ReadHints hints, Budget budget) {
            return source.explain(rollup, hints, budget);
        }

        @Override
        public String describe() {
            return "(" + String.join(", ", rollup.groupBy()) + ")";
        }
    }

    record OfScan(ScanSource source, Scan scan) implements Read {
        static OfScan of(RollupSource source, Scan scan) {
            if (source instanceof ScanSource events) {
                return new OfScan(events, scan);
            }
            throw new CubeforestException(
                    CubeforestException.Kind.UNSUPPORTED,
                    "this query needs single events, and its source is no ScanSource");
        }

        @Override
        public ReadCounts run(ReadHints hints, Budget budget, Consumer<Groups> sink) {
            return source.scan(scan, budget, sink);
        }

        @Override
        public List<PathChoice> explain(ReadHints hints, Budget budget) {
            return source.explainScan(scan, budget);
        }

        @Override
        public String describe() {
            return scan.listsEvents()
                    ? "each event"
                    : scan.keys().stream().map(Object::toString).collect(Collectors.joining(", ", "(", ")"));
        }
    }
}
