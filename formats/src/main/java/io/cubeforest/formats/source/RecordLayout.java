package io.cubeforest.formats.source;

import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The places in a record at which fields are looked for. With {@code each: order.lines}, {@code sku} may be
 * {@code order.lines.sku}, {@code order.sku} if {@code order} is a list too, or {@code sku}. A reader is asked for all.
 */
public final class RecordLayout {
    private static final Pattern KAFKA = Pattern.compile("(?i)\\$(key(\\..+)?|timestamp|topic|partition|header\\..+)");
    private static final String VALUE = "$value.";

    /**
     * @param slot the position among {@link #fields}
     * @param list the way from the list whose elements have this place to the events, or null if it is the record's
     */
    record Place(int slot, @Nullable String list) {}

    private final List<Field> slots = new ArrayList<>();
    private final List<FieldPath> valuePaths = new ArrayList<>();
    private final List<FieldPath> kafkaPaths = new ArrayList<>();
    private final List<String> eachNames;
    private final boolean hasKafkaFields;
    private final boolean takesChanges;

    RecordLayout(Source source, boolean hasKafkaFields) {
        this.eachNames =
                source.each().map(each -> List.of(each.split("\\.", -1))).orElse(List.of());
        this.hasKafkaFields = hasKafkaFields;
        this.takesChanges = source.takesChanges();
        source.each().ifPresent(each -> add(new Field(each, false), valuePaths));
    }

    /** Tells whether reading these fields takes more than finding each at the top of a record's value. */
    public static boolean needsShaping(Source source, Fields fields) {
        return !source.isEmpty() || fields.list().stream().anyMatch(field -> isKafkas(field) || isValues(field));
    }

    private static boolean isKafkas(Field field) {
        return KAFKA.matcher(field.name()).matches();
    }

    private static boolean isValues(Field field) {
        return field.name().regionMatches(true, 0, VALUE, 0, VALUE.length());
    }

    /** Returns the slot of the list of events, or -1. */
    int eachSlot() {
        return eachNames.isEmpty() ? -1 : 0;
    }

    /** Returns a field's places in the order in which they are tried, and has the reader find them. */
    Place[] places(Field field) {
        List<Place> places = new ArrayList<>();
        for (int depth = isKafkas(field) || isValues(field) ? 0 : eachNames.size(); depth > 0; depth--) {
            String list = String.join(".", eachNames.subList(0, depth));
            places.add(new Place(
                    slot(new Field(list + "." + field.name(), field.optional()), valuePaths),
                    Field.fold(String.join(".", eachNames.subList(depth, eachNames.size())))));
        }
        // A value that has a field of its own called $timestamp keeps it.
        places.add(new Place(inRecord(field), null));
        if (isValues(field)) {
            places.add(new Place(inRecord(new Field(field.name().substring(VALUE.length()), field.optional())), null));
        } else if (isKafkas(field) && hasKafkaFields) {
            places.add(new Place(slot(field, kafkaPaths), null));
        }
        return places.toArray(Place[]::new);
    }

    /** Returns the slot of a field at the top of a record's value. */
    int inRecord(Field field) {
        return slot(field, valuePaths);
    }

    private int slot(Field field, List<FieldPath> paths) {
        String folded = Field.fold(field.name());
        for (FieldPath path : paths) {
            if (path.rest().equals(folded) && path.field() != eachSlot()) {
                Field known = slots.get(path.field());
                slots.set(path.field(), new Field(known.name(), known.optional() && field.optional()));
                return path.field();
            }
        }
        return add(field, paths);
    }

    private int add(Field field, List<FieldPath> paths) {
        paths.add(new FieldPath(slots.size(), Field.fold(field.name())));
        slots.add(field);
        return slots.size() - 1;
    }

    /** Returns what to ask of the reader of a record's value. */
    public Fields fields() {
        Fields fields = Fields.toShape(slots, valuePaths, eachSlot());
        return takesChanges ? fields.ofNewRow() : fields;
    }

    /** Returns the fields that Kafka has beside the value, at the same positions as {@link #fields}. */
    public Fields kafkaFields() {
        return Fields.toShape(slots, kafkaPaths, -1);
    }
}
