package io.cubeforest.formats.protobuf;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The values of a message type. Those of a change envelope are its row's, and a type inside itself is left out. */
final class ProtobufOutline implements Outline {
    private static final int VISITS_MAX = 1000;
    private static final Fields ANY = Fields.of(List.of(new Field("value", false)));

    private final Descriptor type;
    private final List<String> names = new ArrayList<>();
    private final Set<Descriptor> enclosing = new HashSet<>();
    private int visits;
    private boolean omitsValues;

    ProtobufOutline(Descriptor type) {
        this.type = type;
    }

    @Override
    public List<String> outline() {
        if (visits == 0) {
            FieldDescriptor row = MessageCompiler.changedRow(type, List.of());
            addFields("", row == null ? type : row.getMessageType());
        }
        return names;
    }

    @Override
    public boolean hasAllValues() {
        return outline().stream().noneMatch(name -> name.contains(LIST)) && visits <= VISITS_MAX && !omitsValues;
    }

    private void addFields(String prefix, Descriptor message) {
        if (!StructJson.isJson(message) && enclosing.add(message)) {
            message.getFields().forEach(field -> add(prefix + field.getName(), field));
            enclosing.remove(message);
        } else {
            omitsValues = true;
        }
    }

    private void add(String path, FieldDescriptor field) {
        if (++visits > VISITS_MAX) {
            return;
        }
        Descriptor message = field.getType() == FieldDescriptor.Type.MESSAGE ? field.getMessageType() : null;
        boolean isValue = (message == null ? Scalars.of(field, 0) : WellKnownTypes.of(message, ANY, 0)) != null;
        if (field.isRepeated()) {
            names.add(path + LIST + ".");
            if (message != null && !isValue && !field.isMapField()) {
                addFields(path + LIST + ".", message);
            }
        } else if (isValue) {
            names.add(path);
            if (message != null && message.getFullName().equals(WellKnownTypes.MONEY)) {
                names.add(path + CURRENCY);
            }
        } else if (message != null) {
            addFields(path + ".", message);
        } else {
            omitsValues = true;
        }
    }
}
