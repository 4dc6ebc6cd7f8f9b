package io.cubeforest.formats.protobuf;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.WireFormat;
import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.ChangeEnvelope.Shape;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.json.JsonEventReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Walks a message type along the ways to the wanted fields. It goes no deeper than they do, so a type may be recursive. */
final class MessageCompiler {
    private final Fields fields;

    MessageCompiler(Fields fields) {
        this.fields = fields;
    }

    /** Compiles a whole record, which for a key may be a single value such as a wrapper. */
    ValueStep message(Descriptor type, List<FieldPath> paths) {
        if (StructJson.isJson(type)) {
            JsonEventReader json = new JsonEventReader(fields);
            String key = paths.isEmpty() ? "" : fields.nameBefore(paths.get(0));
            return (bytes, value, sink) -> json.readEncoded(key, StructJson.text(type, bytes, value), paths, sink);
        }
        List<ValueStep> steps = new ArrayList<>();
        for (FieldPath path : paths) {
            if (path.hasArrived()) {
                steps.add(leaf(
                        path,
                        WellKnownTypes.of(type, fields, path.field()),
                        "it has fields of its own; name one of them after a dot"));
            }
        }
        List<FieldPath> deeper =
                paths.stream().filter(path -> !path.hasArrived()).toList();
        if (!deeper.isEmpty() || steps.isEmpty()) {
            steps.add(members(type, deeper));
        }
        return ValueStep.all(steps);
    }

    private ValueStep members(Descriptor type, List<FieldPath> paths) {
        FieldDescriptor row = changedRow(type, fields.paths());
        Map<FieldDescriptor, List<FieldPath>> inside = new LinkedHashMap<>();
        List<ValueStep> first = new ArrayList<>();
        for (FieldPath path : paths) {
            // A change's columns are named without "after.", and hide the envelope's own fields.
            List<FieldDescriptor> ways =
                    row != null && !ways(row.getMessageType(), path).isEmpty() ? List.of() : ways(type, path);
            if (ways.size() == 1) {
                inside.computeIfAbsent(ways.get(0), field -> new ArrayList<>())
                        .add(requireNonNull(path.through(Field.fold(ways.get(0).getName()))));
            } else if (ways.size() > 1) {
                first.add(fault(
                        path,
                        fields.ambiguous(
                                path.field(),
                                describe(type),
                                ways.get(0).getName(),
                                ways.get(1).getName())));
            } else if (row != null && !ways(row.getMessageType(), path).isEmpty()) {
                inside.computeIfAbsent(row, field -> new ArrayList<>()).add(path);
            } else {
                first.add(missing(row == null ? type : row.getMessageType(), path));
            }
        }
        envelopes(type).forEach(envelope -> first.add(changeCheck(type, envelope)));
        FieldDescriptor newRow = fields.takesChanges() ? changedRow(type, List.of()) : null;
        FieldDescriptor changed = newRow == null ? null : rowToRead(newRow, inside, first);
        List<FieldDescriptor> wanted = List.copyOf(inside.keySet());
        int changedAt = changed == null ? -1 : wanted.indexOf(changed);
        List<MapReader> maps = new ArrayList<>();
        Member[] members = wanted.stream()
                .map(field -> member(field, requireNonNull(inside.get(field)), maps))
                .toArray(Member[]::new);
        MessageScanner scanner = new MessageScanner(wanted);
        MessageScanner.ElementVisitor elements =
                (position, bytes, value, sink) -> members[position].present().give(bytes, value, sink);
        maps.forEach(map -> first.add((bytes, span, sink) -> map.clear()));
        ValueStep[] before = first.toArray(ValueStep[]::new);
        return (bytes, span, sink) -> {
            for (ValueStep step : before) {
                step.give(bytes, span, sink);
            }
            MessageScanner.Found found = scanner.scan(bytes, span, sink, elements);
            if (changedAt >= 0) {
                sink.changedRow(found.has(changedAt));
            }
            for (int i = 0; i < members.length; i++) {
                (found.has(i) ? members[i].present() : members[i].otherwise())
                        .give(found.bytes(i), found.value(i), sink);
            }
        };
    }

    /** Returns the field with the row that is read, having turned the ways into the new row to the old one if need be. */
    private @Nullable FieldDescriptor rowToRead(
            FieldDescriptor row, Map<FieldDescriptor, List<FieldPath>> inside, List<ValueStep> first) {
        if (!fields.readsOldRow() || !inside.containsKey(row)) {
            return row;
        }
        List<FieldPath> inRow = inside.remove(row);
        FieldDescriptor before = member(row.getContainingType(), "before");
        if (before == null) {
            first.add((bytes, value, sink) -> sink.changedRow(false));
        } else {
            inside.computeIfAbsent(before, field -> new ArrayList<>()).addAll(inRow);
        }
        return before;
    }

    /**
     * @param present takes a field's value, or each of a repeated field's
     * @param otherwise runs if the field is not there, and for a repeated one after its elements
     */
    private record Member(ValueStep present, ValueStep otherwise) {}

    private Member member(FieldDescriptor field, List<FieldPath> paths, List<MapReader> maps) {
        ValueStep nothing = ValueStep.all(List.of());
        FieldPath each = fields.each(paths);
        if (field.isMapField() && paths.stream().noneMatch(FieldPath::hasArrived)) {
            return map(field.getMessageType(), paths, maps);
        }
        if (field.isRepeated() && each != null) {
            ValueStep element = element(field, paths, each);
            return new Member(
                    (bytes, value, sink) -> {
                        sink.beginElement(each);
                        element.give(bytes, value, sink);
                        sink.endElement();
                    },
                    nothing);
        }
        if (field.isRepeated()) {
            return new Member(
                    nothing,
                    ValueStep.all(paths.stream()
                            .map(path -> fault(
                                    path,
                                    fields.bad(path.field(), "it is in a repeated field; name that under 'each'")))
                            .toList()));
        }
        ValueStep value = value(field, paths);
        if (field.hasDefaultValue()) {
            return new Member(value, declaredDefault(field, value));
        }
        // Without presence, a producer leaves out a 0 or empty text, which is therefore no null.
        return new Member(value, field.hasPresence() ? nothing : value);
    }

    private static ValueStep declaredDefault(FieldDescriptor field, ValueStep value) {
        byte[] message = DynamicMessage.newBuilder(field.getContainingType())
                .setField(field, field.getDefaultValue())
                .buildPartial()
                .toByteArray();
        WireInput in = new WireInput(message, WireInput.span(0, message.length));
        long encoded = in.read(WireFormat.getTagWireType(in.readTag()));
        return (bytes, unused, sink) -> value.give(message, encoded, sink);
    }

    private ValueStep element(FieldDescriptor field, List<FieldPath> paths, FieldPath each) {
        List<FieldPath> inside = paths.stream()
                .filter(path -> !(path.equals(each) && each.hasArrived()))
                .toList();
        List<FieldPath> arrived = inside.stream().filter(FieldPath::hasArrived).toList();
        if (field.getType() == FieldDescriptor.Type.MESSAGE
                || (arrived.isEmpty() && field.getType() == FieldDescriptor.Type.STRING)) {
            return value(field, inside);
        }
        // The elements are single values, so any other field is the record's.
        List<ValueStep> steps = new ArrayList<>();
        for (FieldPath path : inside) {
            BadEventException fault = fields.bad(path.field(), "a single value has no fields");
            steps.add(
                    path.hasArrived()
                            ? value(field, List.of(path))
                            : (bytes, value, sink) -> sink.undeclared(path.field(), fault));
        }
        return arrived.isEmpty() ? fault(each, fields.badElement()) : ValueStep.all(steps);
    }

    private ValueStep value(FieldDescriptor field, List<FieldPath> paths) {
        FieldPath each = fields.each(paths);
        boolean isText = field.getType() == FieldDescriptor.Type.STRING;
        boolean isMessage = field.getType() == FieldDescriptor.Type.MESSAGE;
        if (isMessage && (each == null || !each.hasArrived() || StructJson.isJson(field.getMessageType()))) {
            return message(field.getMessageType(), paths);
        }
        List<ValueStep> steps = new ArrayList<>();
        List<FieldPath> inText = new ArrayList<>();
        for (FieldPath path : paths) {
            if (isText && (each != null || !path.hasArrived())) {
                inText.add(path);
            } else if (each != null) {
                steps.add(fault(path, fields.notAList()));
            } else if (path.hasArrived()) {
                steps.add(leaf(path, Scalars.of(field, path.field()), "it is bytes, which have no meaning here"));
            } else {
                steps.add(fault(
                        path,
                        fields.bad(
                                path.field(),
                                Fields.quote(field.getName()) + " is a single value, which has no fields")));
            }
        }
        if (!inText.isEmpty()) {
            JsonEventReader json = new JsonEventReader(fields);
            String key = fields.nameBefore(inText.get(0));
            steps.add((bytes, value, sink) -> json.readInside(key, Scalars.strictText(bytes, value), inText, sink));
        }
        return ValueStep.all(steps);
    }

    private ValueStep leaf(FieldPath path, @Nullable ValueStep step, String otherwise) {
        if (step == null) {
            return fault(path, fields.bad(path.field(), otherwise));
        }
        if (!fields.defersFaults()) {
            return step;
        }
        return (bytes, value, sink) -> {
            try {
                step.give(bytes, value, sink);
            } catch (BadEventException e) {
                sink.unreadable(path.field(), e);
            }
        };
    }

    /** As in JSON, a key that a map lacks is null. */
    private Member map(Descriptor entry, List<FieldPath> paths, List<MapReader> maps) {
        FieldDescriptor keys = entry.findFieldByNumber(1);
        FieldDescriptor values = entry.findFieldByNumber(2);
        Map<String, List<FieldPath>> byKey = new HashMap<>();
        for (FieldPath path : paths) {
            int dot = values.getType() == FieldDescriptor.Type.MESSAGE
                    ? path.rest().indexOf('.')
                    : -1;
            byKey.computeIfAbsent(dot < 0 ? path.rest() : path.rest().substring(0, dot), key -> new ArrayList<>())
                    .add(new FieldPath(path.field(), dot < 0 ? "" : path.rest().substring(dot + 1)));
        }
        MapReader entries = new MapReader(keys, values, fields);
        maps.add(entries);
        byKey.forEach((key, inside) -> entries.want(key, inside, value(values, inside)));
        return new Member(entries::add, (bytes, unused, sink) -> entries.give(sink));
    }

    private ValueStep changeCheck(Descriptor type, ChangeEnvelope envelope) {
        FieldDescriptor operation = requireNonNull(member(type, envelope.operationKey()));
        MessageScanner scanner = new MessageScanner(List.of(operation));
        PlainValue plain = new PlainValue(operation);
        return (bytes, span, sink) -> {
            MessageScanner.Found found = scanner.scan(bytes, span, sink);
            Change change = found.has(0) ? envelope.change(plain.of(found.bytes(0), found.value(0))) : null;
            if (change != null) {
                sink.change(change);
            }
        };
    }

    /** Returns the field with the new row, if this is a change envelope whose row these paths are looked for in first. */
    static @Nullable FieldDescriptor changedRow(Descriptor type, List<FieldPath> paths) {
        return envelopes(type).stream()
                .filter(envelope -> envelope.isCertain() && envelope.rowComesFirst(paths))
                .flatMap(envelope -> Stream.ofNullable(envelope.rowKey()).map(key -> member(type, key)))
                .filter(field -> shape(field) == Shape.NESTED && !field.isRepeated())
                .findFirst()
                .orElse(null);
    }

    private static List<ChangeEnvelope> envelopes(Descriptor type) {
        return ChangeEnvelope.of(key -> shape(member(type, key)));
    }

    private static List<FieldDescriptor> ways(Descriptor type, FieldPath path) {
        return type.getFields().stream()
                .filter(field -> path.through(Field.fold(field.getName())) != null)
                .toList();
    }

    private static @Nullable FieldDescriptor member(Descriptor type, String name) {
        return type.getFields().stream()
                .filter(field -> field.getName().equalsIgnoreCase(name))
                .findFirst()
                .orElse(null);
    }

    private static Shape shape(@Nullable FieldDescriptor field) {
        if (field == null) {
            return Shape.ABSENT;
        }
        return field.getType() == FieldDescriptor.Type.MESSAGE && !WellKnownTypes.isWrapper(field.getMessageType())
                ? Shape.NESTED
                : Shape.VALUE;
    }

    private ValueStep missing(Descriptor type, FieldPath path) {
        BadEventException missing = fields.missing(
                path.field(),
                describe(type),
                type.getFields().stream().map(FieldDescriptor::getName).toList());
        if (fields.defersFaults()) {
            return (bytes, value, sink) -> sink.undeclared(path.field(), missing);
        }
        if (!fields.get(path.field()).optional()) {
            throw missing;
        }
        return ValueStep.all(List.of());
    }

    /** Refuses the type, or if faults are deferred tells the sink. */
    private ValueStep fault(FieldPath path, BadEventException fault) {
        if (!fields.defersFaults()) {
            throw fault;
        }
        return (bytes, value, sink) -> sink.unreadable(path.field(), fault);
    }

    private static String describe(Descriptor type) {
        return "the Protobuf message " + Fields.quote(type.getFullName());
    }
}
