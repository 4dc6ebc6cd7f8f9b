package io.cubeforest.service.plan;

import io.cubeforest.query.Query;
import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;

/** What to do with a query. */
public enum QueryMode {
    RUN,
    EXPLAIN,
    ANALYZE;

    public void read(Query query, RollupSource source, Budget budget, RowSink sink) {
        switch (this) {
            case RUN -> query.run(source, budget, sink);
            case EXPLAIN -> query.explain(source, budget).writeTo(sink);
            case ANALYZE -> query.analyze(source, budget).writeTo(sink);
        }
    }
}
