package io.cubeforest.service.engine;

import io.cubeforest.query.Query;

/** What to do with a query. */
public enum QueryMode {
    RUN,
    EXPLAIN,
    ANALYZE;

    public Statement on(Query query) {
        return switch (this) {
            case RUN -> query::run;
            case EXPLAIN ->
                (source, budget, sink) -> query.explain(source, budget).writeTo(sink);
            case ANALYZE ->
                (source, budget, sink) -> query.analyze(source, budget).writeTo(sink);
        };
    }
}
