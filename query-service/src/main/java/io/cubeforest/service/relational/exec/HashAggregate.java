package io.cubeforest.service.relational.exec;

import io.cubeforest.service.relational.algebra.Operation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Groups rows by their first columns. Groups come in the order of their first rows. */
public record HashAggregate(Operator input, int keys, List<Optional<Call>> calls) implements Operator {
    private static final int STATE_BYTES = 96;

    /** An aggregate, with its operands. One that nothing reads is left out, and gives null. */
    public record Call(Operation.Aggregation aggregation, List<Evaluator> operands) {}

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Group(@Nullable Object[] row, @Nullable AggregateState[] states) {}

    @Override
    public void run(Execution run, Consumer<@Nullable Object[]> sink) {
        try (Execution.Memory memory = run.memory()) {
            if (keys == 0) {
                Group only = start(Rows.EMPTY, run, memory);
                input.run(run, row -> add(only, row, run));
                sink.accept(finish(only));
                return;
            }
            Map<List<@Nullable Object>, Group> groups = new LinkedHashMap<>();
            input.run(
                    run,
                    row -> add(groups.computeIfAbsent(Rows.key(row, keys), key -> start(row, run, memory)), row, run));
            for (Group group : groups.values()) {
                run.work();
                sink.accept(finish(group));
            }
        }
    }

    private Group start(@Nullable Object[] first, Execution run, Execution.Memory memory) {
        Group group = new Group(new Object[keys + calls.size()], new AggregateState[calls.size()]);
        System.arraycopy(first, 0, group.row(), 0, keys);
        for (int i = 0; i < calls.size(); i++) {
            if (calls.get(i).isPresent()) {
                group.states()[i] = new AggregateState(calls.get(i).get().aggregation(), run, memory);
            }
        }
        memory.keep(group.row());
        memory.keep((1L + calls.size()) * STATE_BYTES);
        return group;
    }

    private void add(Group group, @Nullable Object[] row, Execution run) {
        for (int i = 0; i < calls.size(); i++) {
            AggregateState state = group.states()[i];
            if (state != null) {
                state.add(Evaluator.all(calls.get(i).orElseThrow().operands(), row, run));
            }
        }
    }

    private @Nullable Object[] finish(Group group) {
        for (int i = 0; i < calls.size(); i++) {
            AggregateState state = group.states()[i];
            group.row()[keys + i] = state == null ? null : state.finish();
            group.states()[i] = null;
        }
        return group.row();
    }
}
