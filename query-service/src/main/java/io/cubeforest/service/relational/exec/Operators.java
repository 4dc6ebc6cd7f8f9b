package io.cubeforest.service.relational.exec;

import io.cubeforest.service.functions.SetFunction;
import io.cubeforest.service.relational.algebra.LateralJoin;
import io.cubeforest.service.relational.schema.CatalogTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The operators that need no more than a few lines. */
public final class Operators {
    private Operators() {}

    public static Operator values(List<List<Evaluator>> rows) {
        return (run, sink) -> {
            for (List<Evaluator> row : rows) {
                run.work();
                sink.accept(Evaluator.all(row, Rows.EMPTY, run));
            }
        };
    }

    public static Operator scan(CatalogTable table) {
        return (run, sink) -> {
            for (Object[] row : table.rows().apply(run.session)) {
                run.work();
                sink.accept(row);
            }
        };
    }

    public static Operator filter(Operator input, Evaluator condition) {
        return (run, sink) -> input.run(run, row -> {
            if (condition.holds(row, run)) {
                sink.accept(row);
            }
        });
    }

    public static Operator project(Operator input, List<Evaluator> columns) {
        return (run, sink) -> input.run(run, row -> sink.accept(Evaluator.all(columns, row, run)));
    }

    public static Operator unionAll(List<Operator> inputs) {
        return (run, sink) -> inputs.forEach(input -> input.run(run, sink));
    }

    /** Pairs equal rows off, and gives the left rows that have a partner, or else those that have none. */
    public static Operator paired(Operator left, Operator right, boolean withPartner) {
        return (run, sink) -> {
            try (Execution.Memory memory = run.memory()) {
                Map<List<@Nullable Object>, long[]> partners = new HashMap<>();
                right.run(run, row -> {
                    long[] count = partners.computeIfAbsent(Rows.key(row, row.length), key -> new long[1]);
                    if (count[0]++ == 0) {
                        memory.keep(row);
                    }
                });
                left.run(run, row -> {
                    long[] count = partners.get(Rows.key(row, row.length));
                    if ((count != null && count[0]-- > 0) == withPartner) {
                        sink.accept(row);
                    }
                });
            }
        };
    }

    /** Runs {@link io.cubeforest.service.relational.algebra.Unnest}. */
    public static Operator unnest(Operator input, List<SetFunction> functions, List<List<Evaluator>> arguments) {
        return (run, sink) -> input.run(run, row -> {
            List<Iterator<?>> sets = new ArrayList<>();
            for (int i = 0; i < functions.size(); i++) {
                sets.add(functions.get(i).call(run.session, Evaluator.all(arguments.get(i), row, run)));
            }
            for (long number = 1; sets.stream().anyMatch(Iterator::hasNext); number++) {
                run.work();
                @Nullable Object[] longer = Arrays.copyOf(row, row.length + sets.size() + 1);
                for (int i = 0; i < sets.size(); i++) {
                    longer[row.length + i] = sets.get(i).hasNext() ? sets.get(i).next() : null;
                }
                longer[longer.length - 1] = number;
                sink.accept(longer);
            }
        });
    }

    /** Runs {@link LateralJoin}. */
    public static Operator lateral(
            Operator left,
            Operator right,
            int rightWidth,
            LateralJoin.Link link,
            List<Evaluator> arguments,
            Evaluator condition) {
        return (run, sink) -> left.run(run, row -> {
            for (int i = 0; i < arguments.size(); i++) {
                run.slots[link.slots().get(i)] = arguments.get(i).of(row, run);
            }
            boolean[] matched = {false};
            right.run(run, partner -> {
                @Nullable Object[] joined = Rows.concat(row, row.length, partner, rightWidth);
                if (condition.holds(joined, run)) {
                    matched[0] = true;
                    sink.accept(joined);
                }
            });
            if (link.keepsLeft() && !matched[0]) {
                sink.accept(Arrays.copyOf(row, row.length + rightWidth));
            }
        });
    }
}
