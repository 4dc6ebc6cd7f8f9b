package io.cubeforest.service.relational.exec;

import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A source of rows. */
@FunctionalInterface
public interface Operator {
    /** Hands over each row. The sink may keep a row but not change it, and it stops the work by throwing. */
    void run(Execution run, Consumer<@Nullable Object[]> sink);

    /** Hands over rows until the sink returns false. */
    default void runWhile(Execution run, Predicate<@Nullable Object[]> sink) {
        final class Enough extends RuntimeException {
            Enough() {
                super(null, null, false, false);
            }
        }
        Enough enough = new Enough();
        try {
            run(run, row -> {
                if (!sink.test(row)) {
                    throw enough;
                }
            });
        } catch (Enough thrown) {
            if (!thrown.equals(enough)) {
                throw thrown;
            }
        }
    }
}
