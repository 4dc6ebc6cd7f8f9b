package io.cubeforest.ingest.avro;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.ingest.event.Debezium;
import io.cubeforest.ingest.event.FieldPath;
import io.cubeforest.ingest.event.Fields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Walks a writer schema along the ways to the wanted fields, and compiles skips for all the rest. */
final class StepCompiler {
    /** Unions of records that share types multiply the ways through a small schema. */
    private static final int VISITS_MAX = 100_000;

    private final Fields fields;
    private final Skips skips;
    private final Leaves leaves;
    private final Routes routes;
    private boolean lacksField;
    private int visits;

    StepCompiler(Fields fields, Skips skips) {
        this.fields = fields;
        this.skips = skips;
        this.leaves = new Leaves(fields, skips);
        this.routes = new Routes(fields);
    }

    /** Tells whether some record that was compiled lacks a wanted field, optional or not. */
    boolean lacksField() {
        return lacksField;
    }

    /** Compiles a whole event. */
    Step event(Schema schema, @Nullable Schema later) {
        if (schema.isUnion()) {
            return union(schema, branch -> event(branch, later));
        }
        if (schema.getType() != Schema.Type.RECORD && schema.getType() != Schema.Type.MAP) {
            throw new BadEventException(
                    "the Avro value is of type " + schema.getType().getName() + ", not a record");
        }
        return compile(schema, later, fields.paths());
    }

    private Step compile(Schema schema, @Nullable Schema later, List<FieldPath> paths) {
        if (paths.isEmpty() || schema.getType() == Schema.Type.NULL) {
            return skips.of(schema);
        }
        if (++visits > VISITS_MAX) {
            throw new BadEventException("the Avro schema has too many unions of records");
        }
        if (schema.isUnion()) {
            return union(schema, branch -> compile(branch, later, paths));
        }
        List<Step> steps = new ArrayList<>();
        List<FieldPath> deeper = new ArrayList<>();
        for (FieldPath path : paths) {
            if (path.hasArrived()) {
                Step leaf = leaves.of(schema, path.field());
                if (leaf == null) {
                    throw leaves.notAValue(schema, path.field());
                }
                steps.add(leaf);
            } else {
                deeper.add(path);
            }
        }
        if (!deeper.isEmpty()) {
            steps.add(
                    switch (schema.getType()) {
                        case RECORD -> record(schema, Routes.laterRecord(schema, later), deeper);
                        case MAP -> map(schema.getValueType(), deeper);
                        default ->
                            throw fields.bad(
                                    deeper.get(0).field(),
                                    "a value of type " + schema.getType().getName() + " has no fields");
                    });
        }
        return steps.stream().reduce(Step::both).orElseThrow();
    }

    /** A branch that cannot be read rejects only the events that take it, unless no branch can. */
    private static Step union(Schema schema, Function<Schema, Step> compiler) {
        List<Step> branches = new ArrayList<>();
        BadEventException failure = null;
        boolean readable = false;
        for (Schema branch : schema.getTypes()) {
            boolean isNull = branch.getType() == Schema.Type.NULL;
            try {
                branches.add(compiler.apply(branch));
                readable |= !isNull;
            } catch (BadEventException e) {
                branches.add(Step.reject(e));
                failure = isNull ? failure : e;
            }
        }
        if (failure != null && !readable) {
            throw failure;
        }
        return Step.union(branches);
    }

    private Step record(Schema record, @Nullable Schema later, List<FieldPath> paths) {
        Map<Integer, List<FieldPath>> inside = new HashMap<>();
        Schema row = Routes.debeziumRow(record);
        for (FieldPath path : paths) {
            Routes.Route route = routes.find(record, later, path);
            if (route != null) {
                inside.computeIfAbsent(route.through().pos(), position -> new ArrayList<>())
                        .add(route.rest());
                continue;
            }
            lacksField = true;
            if (!fields.get(path.field()).optional()) {
                Schema named = row == null ? record : row;
                throw fields.missing(
                        path.field(),
                        Routes.describe(named),
                        named.getFields().stream().map(Schema.Field::name).toList());
            }
        }
        List<Step> steps = new ArrayList<>();
        for (Schema.Field field : record.getFields()) {
            Schema.Field successor =
                    later == null || !inside.containsKey(field.pos()) ? null : Routes.successor(later, field);
            Step step = compile(
                    field.schema(),
                    successor == null ? null : successor.schema(),
                    inside.getOrDefault(field.pos(), List.of()));
            Step check = changeCheck(field, row != null);
            steps.add(check == null ? step : inside.containsKey(field.pos()) ? Step.both(check, step) : check);
        }
        return Step.sequence(steps);
    }

    /** Returns the step that tells the sink of a Debezium change, if this field holds its operation. */
    private @Nullable Step changeCheck(Schema.Field field, boolean inEnvelope) {
        boolean isOperation = inEnvelope && field.name().equals("op");
        if (isOperation || field.name().equals(Debezium.FLAT_OPERATION)) {
            return (in, sink) -> {
                Object operation = leaves.plain(field.schema(), in, sink);
                if (isOperation || operation != null) {
                    sink.change(String.valueOf(operation));
                }
            };
        }
        if (field.name().equals(Debezium.FLAT_DELETED)) {
            return (in, sink) -> {
                if (String.valueOf(leaves.plain(field.schema(), in, sink)).equals("true")) {
                    sink.change("d");
                }
            };
        }
        return null;
    }

    /** As in JSON, a key that a map lacks is null. */
    private Step map(Schema values, List<FieldPath> paths) {
        Map<String, List<FieldPath>> byKey = new HashMap<>();
        for (FieldPath path : paths) {
            String rest = path.rest();
            int dot = Routes.records(values).isEmpty() ? -1 : rest.indexOf('.');
            byKey.computeIfAbsent(dot < 0 ? rest : rest.substring(0, dot), key -> new ArrayList<>())
                    .add(new FieldPath(path.field(), dot < 0 ? "" : rest.substring(dot + 1)));
        }
        Map<String, Step> steps = new HashMap<>();
        byKey.forEach((key, inside) -> steps.put(key, compile(values, null, inside)));
        Step skip = skips.of(values);
        Map<String, String> seen = new HashMap<>();
        Step entries = Step.blocks((in, sink) -> {
            String key = in.readString();
            String folded = Field.fold(key);
            List<FieldPath> wanted = byKey.get(folded);
            String earlier = wanted == null ? null : seen.put(folded, key);
            if (wanted != null && earlier != null) {
                throw fields.ambiguous(wanted.get(0).field(), "an Avro map", earlier, key);
            }
            steps.getOrDefault(folded, skip).read(in, sink);
        });
        return (in, sink) -> {
            seen.clear();
            entries.read(in, sink);
        };
    }
}
