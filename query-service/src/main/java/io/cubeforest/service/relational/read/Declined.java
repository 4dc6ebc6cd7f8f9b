package io.cubeforest.service.relational.read;

import io.cubeforest.service.relational.exec.Operator;
import io.cubeforest.sql.SqlException;
import org.jspecify.annotations.Nullable;

/** A read found, before it gave any row, that what its plan assumed is false. */
public final class Declined extends RuntimeException {
    Declined(@Nullable SqlException cause) {
        super(null, cause, false, false);
    }

    /** Runs {@link io.cubeforest.service.relational.algebra.Fallback}. */
    public static Operator fallback(Operator preferred, Operator otherwise) {
        return (run, sink) -> {
            boolean[] begun = {false};
            try {
                preferred.run(run, row -> {
                    begun[0] = true;
                    sink.accept(row);
                });
            } catch (Declined declined) {
                if (begun[0]) {
                    throw declined;
                }
                otherwise.run(run, sink);
            }
        };
    }
}
