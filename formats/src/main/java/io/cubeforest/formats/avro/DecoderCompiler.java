package io.cubeforest.formats.avro;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.json.JsonEventReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Walks a writer schema along the ways to the wanted fields, and compiles skips for all the rest. */
final class DecoderCompiler {
    /** Unions of records that share types multiply the ways through a small schema. */
    private static final int VISITS_MAX = 100_000;

    /** How many of a map's keys a warning chooses its hint from. */
    private static final int NAMED_KEYS_MAX = 100;

    private final Fields fields;
    private final ValueSkippers skips;
    private final ValueDecoders decoders;
    private final FieldResolver resolver;
    private boolean lacksField;
    private int visits;

    DecoderCompiler(Fields fields, ValueSkippers skips) {
        this.fields = fields;
        this.skips = skips;
        this.decoders = new ValueDecoders(fields, skips);
        this.resolver = new FieldResolver(fields);
    }

    /** Tells whether some record that was compiled lacks a wanted field, optional or not. */
    boolean lacksField() {
        return lacksField;
    }

    /** Compiles a whole event. */
    DecodeStep event(Schema schema, @Nullable Schema later) {
        if (schema.isUnion()) {
            return union(schema, branch -> event(branch, later));
        }
        // A key may be a single value.
        if (!FieldResolver.hasFields(schema) && fields.paths().stream().noneMatch(FieldPath::hasArrived)) {
            throw new BadEventException(
                    "the Avro value is of type " + schema.getType().getName() + ", not a record");
        }
        return compile(schema, later, fields.paths());
    }

    private DecodeStep compile(Schema schema, @Nullable Schema later, List<FieldPath> paths) {
        if (paths.isEmpty() || schema.getType() == Schema.Type.NULL) {
            return skips.of(schema);
        }
        if (++visits > VISITS_MAX) {
            throw new BadEventException("the Avro schema has too many unions of records");
        }
        if (schema.isUnion()) {
            return union(schema, branch -> compile(branch, later, paths));
        }
        FieldPath each = fields.each(paths);
        if (each != null && schema.getType() == Schema.Type.ARRAY) {
            DecodeStep element = element(schema.getElementType(), FieldResolver.elementType(later), paths, each);
            return DecodeStep.blocks((in, sink) -> {
                sink.beginElement(each);
                element.read(in, sink);
                sink.endElement();
            });
        }
        if (each != null && schema.getType() == Schema.Type.STRING) {
            return jsonInText(paths);
        }
        List<DecodeStep> steps = new ArrayList<>();
        List<FieldPath> deeper = new ArrayList<>();
        for (FieldPath path : paths) {
            if (!path.hasArrived()) {
                deeper.add(path);
            } else if (path.equals(each)) {
                steps.add(unreadable(schema, List.of(path), field -> fields.notAList()));
            } else {
                steps.add(value(schema, path));
            }
        }
        if (!deeper.isEmpty()) {
            steps.add(
                    switch (schema.getType()) {
                        case RECORD -> record(schema, FieldResolver.laterRecord(schema, later), deeper);
                        case MAP -> map(schema.getValueType(), deeper);
                        case STRING -> jsonInText(deeper);
                        default -> unreadable(schema, deeper, field -> hasNoFields(schema, field));
                    });
        }
        return steps.stream().reduce(DecodeStep::both).orElseThrow();
    }

    private DecodeStep value(Schema schema, FieldPath path) {
        DecodeStep leaf = decoders.of(schema, path.field());
        if (leaf == null) {
            return unreadable(schema, List.of(path), field -> decoders.notAValue(schema, field));
        }
        return fields.defersFaults() ? DecodeStep.deferring(leaf, skips.of(schema), path.field()) : leaf;
    }

    private DecodeStep element(Schema schema, @Nullable Schema later, List<FieldPath> paths, FieldPath each) {
        if (schema.isUnion()) {
            return union(schema, branch -> element(branch, later, paths, each));
        }
        List<FieldPath> inside = paths.stream()
                .filter(path -> !(path.equals(each) && each.hasArrived()))
                .toList();
        List<FieldPath> arrived = inside.stream().filter(FieldPath::hasArrived).toList();
        if (FieldResolver.hasFields(schema) || (arrived.isEmpty() && schema.getType() == Schema.Type.STRING)) {
            return compile(schema, later, inside);
        }
        // The elements are single values, so any other field is the record's.
        List<DecodeStep> steps = new ArrayList<>();
        inside.stream()
                .filter(path -> !path.hasArrived())
                .forEach(path -> steps.add(DecodeStep.undeclared(path.field(), hasNoFields(schema, path.field()))));
        steps.add(
                arrived.isEmpty()
                        ? unreadable(schema, List.of(each), field -> fields.badElement())
                        : compile(schema, null, arrived));
        return DecodeStep.sequence(steps);
    }

    private BadEventException hasNoFields(Schema schema, int field) {
        return fields.bad(field, "a value of type " + schema.getType().getName() + " has no fields");
    }

    /** Refuses the schema, or if faults are deferred passes over the value and tells the sink. */
    private DecodeStep unreadable(Schema schema, List<FieldPath> paths, IntFunction<BadEventException> faults) {
        List<DecodeStep> steps = new ArrayList<>(List.of(skips.of(schema)));
        for (FieldPath path : paths) {
            BadEventException fault = faults.apply(path.field());
            if (!fields.defersFaults()) {
                throw fault;
            }
            steps.add((in, sink) -> sink.unreadable(path.field(), fault));
        }
        return DecodeStep.sequence(steps);
    }

    /** A branch that cannot be read rejects only the events that take it, unless no branch can. */
    private static DecodeStep union(Schema schema, Function<Schema, DecodeStep> compiler) {
        List<DecodeStep> branches = new ArrayList<>();
        BadEventException failure = null;
        boolean readable = false;
        for (Schema branch : schema.getTypes()) {
            boolean isNull = branch.getType() == Schema.Type.NULL;
            try {
                branches.add(compiler.apply(branch));
                readable |= !isNull;
            } catch (BadEventException e) {
                branches.add(DecodeStep.reject(e));
                failure = isNull ? failure : e;
            }
        }
        if (failure != null && !readable) {
            throw failure;
        }
        return DecodeStep.union(branches);
    }

    private DecodeStep record(Schema record, @Nullable Schema later, List<FieldPath> paths) {
        Map<Integer, List<FieldPath>> inside = new HashMap<>();
        Schema row = FieldResolver.changedRow(record);
        Schema named = row == null ? record : row;
        List<DecodeStep> steps = new ArrayList<>();
        for (FieldPath path : paths) {
            FieldResolver.Route route;
            try {
                route = resolver.find(record, later, path);
            } catch (BadEventException ambiguous) {
                steps.add(unreadable(Schema.create(Schema.Type.NULL), List.of(path), field -> ambiguous));
                continue;
            }
            if (route != null) {
                inside.computeIfAbsent(route.through().pos(), position -> new ArrayList<>())
                        .add(route.rest());
                continue;
            }
            lacksField = true;
            BadEventException missing = fields.missing(
                    path.field(),
                    FieldResolver.describe(named),
                    named.getFields().stream().map(Schema.Field::name).toList());
            if (fields.defersFaults()) {
                steps.add(DecodeStep.undeclared(path.field(), missing));
            } else if (!fields.get(path.field()).optional()) {
                throw missing;
            }
        }
        Schema.Field changed = fields.takesChanges() ? AvroEnvelopes.anyRow(record) : null;
        if (changed != null && fields.readsOldRow()) {
            List<FieldPath> inRow = Objects.requireNonNullElse(inside.remove(changed.pos()), List.of());
            changed = AvroEnvelopes.oldRow(record);
            if (changed == null) {
                steps.add((in, sink) -> sink.changedRow(false));
            } else {
                inside.computeIfAbsent(changed.pos(), position -> new ArrayList<>())
                        .addAll(inRow);
            }
        }
        List<ChangeEnvelope> envelopes = AvroEnvelopes.of(record);
        for (Schema.Field field : record.getFields()) {
            Schema.Field successor =
                    later == null || !inside.containsKey(field.pos()) ? null : FieldResolver.successor(later, field);
            DecodeStep step = compile(
                    field.schema(),
                    successor == null ? null : successor.schema(),
                    inside.getOrDefault(field.pos(), List.of()));
            if (changed != null && field.pos() == changed.pos()) {
                step = DecodeStep.both(rowCheck(field.schema()), step);
            }
            DecodeStep check = changeCheck(field, envelopes);
            steps.add(check == null ? step : inside.containsKey(field.pos()) ? DecodeStep.both(check, step) : check);
        }
        return DecodeStep.sequence(steps);
    }

    /** Returns the step that tells the sink whether a row is there. It reads no further than it must. */
    private static DecodeStep rowCheck(Schema row) {
        if (!row.isUnion()) {
            return (in, sink) -> sink.changedRow(row.getType() != Schema.Type.NULL);
        }
        return DecodeStep.union(
                row.getTypes().stream().map(DecoderCompiler::rowCheck).toList());
    }

    /** Returns the step that tells the sink of a change, if this field holds an envelope's operation. */
    private @Nullable DecodeStep changeCheck(Schema.Field field, List<ChangeEnvelope> envelopes) {
        List<ChangeEnvelope> told = envelopes.stream()
                .filter(envelope -> envelope.operationKey().equalsIgnoreCase(field.name()))
                .toList();
        if (told.isEmpty()) {
            return null;
        }
        return (in, sink) -> {
            Object operation = decoders.plain(field.schema(), in, sink);
            for (ChangeEnvelope envelope : told) {
                Change change = envelope.change(operation);
                if (change != null) {
                    sink.change(change);
                }
            }
        };
    }

    private DecodeStep jsonInText(List<FieldPath> paths) {
        String key = fields.nameBefore(paths.get(0));
        JsonEventReader json = new JsonEventReader(fields);
        return (in, sink) -> json.readInside(key, in.readUtf8(), paths, sink);
    }

    /** As in JSON, a key that a map lacks is null. */
    private DecodeStep map(Schema values, List<FieldPath> paths) {
        Map<String, List<FieldPath>> byKey = new HashMap<>();
        for (FieldPath path : paths) {
            String rest = path.rest();
            int dot = FieldResolver.records(values).isEmpty() ? -1 : rest.indexOf('.');
            byKey.computeIfAbsent(dot < 0 ? rest : rest.substring(0, dot), key -> new ArrayList<>())
                    .add(new FieldPath(path.field(), dot < 0 ? "" : rest.substring(dot + 1)));
        }
        Map<String, DecodeStep> steps = new HashMap<>();
        byKey.forEach((key, inside) -> steps.put(key, compile(values, null, inside)));
        DecodeStep skip = skips.of(values);
        Map<String, String> seen = new HashMap<>();
        List<String> keys = new ArrayList<>();
        DecodeStep entries = DecodeStep.blocks((in, sink) -> {
            String key = in.readString();
            if (keys.size() < NAMED_KEYS_MAX) {
                keys.add(key);
            }
            String folded = Field.fold(key);
            List<FieldPath> wanted = byKey.get(folded);
            String earlier = wanted == null ? null : seen.put(folded, key);
            if (wanted != null && earlier != null) {
                throw fields.ambiguous(wanted.get(0).field(), "an Avro map", earlier, key);
            }
            steps.getOrDefault(folded, skip).read(in, sink);
        });
        Supplier<List<String>> names = () -> List.copyOf(keys);
        return (in, sink) -> {
            seen.clear();
            keys.clear();
            entries.read(in, sink);
            byKey.forEach((key, wanted) -> {
                if (!seen.containsKey(key)) {
                    wanted.forEach(path -> sink.absent(path.field(), names));
                }
            });
        };
    }
}
