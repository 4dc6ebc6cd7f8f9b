package io.cubeforest.formats.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.Debezium;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.ValueSink;
import io.cubeforest.formats.source.RecordBuffer.Kind;
import io.cubeforest.formats.source.RecordLayout.Place;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Turns records into events as a {@link Source} says. A reader gives a record to {@link #begin}'s sink. Then each of
 * its {@link #size} candidates is {@link #select}ed, and if it is kept, is given to the caller by {@link #give}.
 *
 * <p>One thread uses it at a time.
 */
public final class EventShaper {
    /** What became of a candidate. */
    public enum Outcome {
        KEPT,
        /** The condition is not true of it. */
        LEFT_OUT,
        /** It stands for a record whose list is empty. */
        NO_EVENT
    }

    /** In place of an entry for a field that none of its places has. */
    private static final int LACKING = -2;

    /** A wanted field, a part of a time, or a field of the condition. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Lookup(Field field, Place[] places, List<Lookup> parts, boolean once) {
        boolean isIn(IntPredicate hasSlot) {
            return Arrays.stream(places).anyMatch(place -> hasSlot.test(place.slot()));
        }
    }

    private final Source source;
    private final RecordLayout layout;
    private final Fields slots;
    private final Lookup[] wanted;
    private final @Nullable SourceCondition condition;
    private final List<Lookup> tested;
    private final NullSpellings nulls;
    private final int markSlot;
    private final boolean needsEarlierRecords;
    private final RecordBuffer record;
    private final ValueSink converter;
    private final @Nullable Object[] converted;
    private final SourceFieldHistory history;
    private final List<Lookup> ofRecord;
    private @Nullable RecordBuffer earlier;
    private int event;
    private boolean isKept;

    /** Whether the record was written by {@code publish} or {@code prepare}, which have shaped it already. */
    private boolean isShaped;

    /**
     * @param fields what {@link #give} gives
     * @param hasKafkaFields whether the caller gives {@link RecordLayout#kafkaFields} too
     * @throws CubeforestException if the condition is not valid
     */
    public EventShaper(Source source, Fields fields, Conventions conventions, boolean hasKafkaFields) {
        this(source, fields, List.of(), conventions, hasKafkaFields);
    }

    /** Also finds some fields of the record as a whole, for {@link #recordValue}. */
    EventShaper(Source source, Fields fields, List<Field> ofRecord, Conventions conventions, boolean hasKafkaFields) {
        this.source = source;
        this.needsEarlierRecords = hasKafkaFields && !source.group().isEmpty();
        this.layout = new RecordLayout(source, hasKafkaFields);
        this.wanted = fields.list().stream().map(this::lookup).toArray(Lookup[]::new);
        this.condition = source.where()
                .map(text -> SourceCondition.compile(text, conventions))
                .orElse(null);
        this.tested = condition == null
                ? List.of()
                : condition.fields().stream()
                        .map(name -> lookup(new Field(name, true)))
                        .toList();
        this.ofRecord = ofRecord.stream().map(this::lookup).toList();
        this.nulls = new NullSpellings(source.nulls());
        this.markSlot = layout.inRecord(new Field(mark(source), true));
        this.slots = layout.fields();
        this.record = new RecordBuffer(slots.size());
        this.converter = new ValueSink(slots);
        this.converted = new Object[slots.size()];
        this.history = new SourceFieldHistory(
                source, tested.stream().map(Lookup::field).toList());
    }

    /** Returns the name of the boolean field by which an event says that this source has been applied to it already. */
    public static String mark(Source source) {
        CRC32 digest = new CRC32();
        digest.update(List.of(source.each(), source.where(), source.once(), source.group(), source.fill())
                .toString()
                .getBytes(UTF_8));
        return "cubeforest_source_%08x".formatted(digest.getValue());
    }

    private Lookup lookup(Field field) {
        return new Lookup(
                field,
                layout.places(field),
                source.partsOf(field).stream()
                        .map(part -> new Field(part, field.optional()))
                        .map(part -> new Lookup(part, layout.places(part), List.of(), false))
                        .toList(),
                source.once().stream().map(Field::fold).anyMatch(Field.fold(field.name())::equals));
    }

    /**
     * Returns a field that is needed and that a header lacks in all its places, or null. A column that the list of
     * events lies in counts for every place inside it.
     */
    public @Nullable Field firstLacking(IntPredicate hasSlot) {
        if (layout.eachSlot() >= 0 && !hasSlot.test(layout.eachSlot())) {
            return slots.get(layout.eachSlot());
        }
        return Stream.concat(
                        Stream.concat(Arrays.stream(wanted), ofRecord.stream())
                                .filter(lookup -> !lookup.field().optional()),
                        tested.stream())
                .flatMap(lookup ->
                        lookup.parts().isEmpty() || lookup.isIn(hasSlot) ? Stream.of(lookup) : lookup.parts().stream())
                .filter(lookup -> !lookup.isIn(hasSlot))
                .map(Lookup::field)
                .findFirst()
                .orElse(null);
    }

    public RecordLayout layout() {
        return layout;
    }

    /** Returns what the records so far have shown of the fields that pick the events. */
    public SourceFieldHistory history() {
        return history;
    }

    /** Returns the sink of the record that was begun. */
    public FieldSink sink() {
        return record;
    }

    /** Returns the change that the sink has been told of. */
    public @Nullable Change change() {
        return record.change();
    }

    /** Starts a record, and returns what takes its values. */
    public FieldSink begin() {
        record.clear();
        earlier = null;
        return record;
    }

    /** Returns the number of candidates in the record that was read, which is at least 1. */
    public int size() {
        return Math.max(1, record.events());
    }

    /**
     * Tries the condition on a candidate. They must be selected in order.
     *
     * @throws BadEventException if it cannot be told whether it is an event
     */
    public Outcome select(int candidate) {
        event = candidate;
        isKept = false;
        if (candidate == 0) {
            selectRecord();
            if (needsEarlierRecords && !isShaped) {
                throw new BadEventException(
                        "the cube's 'group' joins the rows of a file, and a topic's records come one by one; "
                                + "send the file with 'publish', or send each order as one record and use 'each'");
            }
            requireWholeList();
        }
        if (record.events() > 0) {
            record.selectEvent(candidate);
        }
        Outcome outcome = isShaped ? Outcome.KEPT : decide();
        isKept = outcome == Outcome.KEPT;
        return outcome;
    }

    /** Turns to the fields of the record as a whole. */
    void selectRecord() {
        record.selectRecord();
        int mark = record.entry(markSlot);
        isShaped = mark != RecordBuffer.NONE && record.kind(mark) == Kind.TEXT;
    }

    /** Turns to a record that has been given only Kafka's fields. */
    void selectWithoutValue() {
        slots.paths().forEach(path -> record.absent(path.field(), List::of));
        selectRecord();
    }

    boolean isShaped() {
        return isShaped;
    }

    RecordBuffer record() {
        return record;
    }

    /** Takes the values that an update left out from its old row. */
    void fillFrom(EventShaper old) {
        earlier = old.record;
    }

    /** Returns one of the fields of the record as a whole, or throws {@link BadEventException} if it cannot be read. */
    @Nullable
    Object recordValue(int field) {
        Lookup lookup = ofRecord.get(field);
        Object value = value(lookup);
        if (value != null && converter.isImprecise(record.field(find(lookup)))) {
            throw new BadEventException("field '%s' is a floating-point number that has lost its last digits"
                    .formatted(lookup.field().name()));
        }
        return value;
    }

    /** Returns the names that the record has in place of one of those fields. */
    List<String> namesInstead(int field) {
        return find(ofRecord.get(field)) == LACKING ? names(ofRecord.get(field)) : List.of();
    }

    /** Tells whether a test holds for every wanted field and every field of the condition, and each can be read. */
    boolean allValues(BiPredicate<Field, @Nullable Object> test) {
        try {
            return Stream.concat(Arrays.stream(wanted), tested.stream())
                    .allMatch(lookup -> test.test(lookup.field(), value(lookup)));
        } catch (BadEventException unreadable) {
            return false;
        }
    }

    /** Tells whether some of the condition's fields make it false, whatever the others hold. */
    boolean isExcludedBy(Predicate<Field> known) {
        return condition != null
                && !condition.mayHold(
                        field -> known.test(tested.get(field).field()) ? value(tested.get(field)) : null, true);
    }

    private void requireWholeList() {
        BadEventException fault = record.anyFault(layout.eachSlot(), Kind.UNREADABLE);
        int list = layout.eachSlot() < 0 ? RecordBuffer.NONE : record.entry(layout.eachSlot());
        if (list != RecordBuffer.NONE && record.isUnavailable(list)) {
            fault = Debezium.unavailable(source.each().orElseThrow());
        }
        if (fault != null && !isExcluded(true)) {
            throw fault;
        }
    }

    private Outcome decide() {
        int each = layout.eachSlot();
        noteSeen(each < 0 ? RecordBuffer.NONE : record.entry(each));
        if (each >= 0 && record.events() == 0) {
            return withoutElements();
        }
        boolean kept;
        try {
            kept = condition == null || condition.holds(field -> value(tested.get(field)));
        } catch (BadEventException e) {
            throw inElement(e);
        }
        // A delete has no row to try, and must not pass for a record of another kind.
        Change change = refusedChange();
        if (change != null && (kept || !isExcluded(true))) {
            change.requireInsert();
        }
        return kept ? Outcome.KEPT : Outcome.LEFT_OUT;
    }

    private @Nullable Change refusedChange() {
        return source.takesChanges() ? null : record.change();
    }

    private Outcome withoutElements() {
        if (isExcluded(true)) {
            return Outcome.LEFT_OUT;
        }
        Change change = refusedChange();
        if (change != null) {
            change.requireInsert();
        }
        BadEventException fault = record.anyFault(layout.eachSlot(), Kind.UNDECLARED);
        if (fault == null) {
            requireNoLostAmount();
            return Outcome.NO_EVENT;
        }
        // A schema with neither the list nor any field of the condition is that of another kind of record.
        if (tested.stream().allMatch(field -> find(field) == LACKING) && isExcluded(false)) {
            return Outcome.LEFT_OUT;
        }
        throw fault;
    }

    /** A record with no elements has no event to carry its total, and leaving it out would go unnoticed. */
    private void requireNoLostAmount() {
        for (Lookup lookup : wanted) {
            Object value = lookup.once() && !isExcluded(false) ? value(lookup) : null;
            if (value != null && value.toString().chars().anyMatch(c -> c >= '1' && c <= '9')) {
                throw new BadEventException("'%s' is %s, but '%s' has no element to count it with"
                        .formatted(
                                lookup.field().name(),
                                Fields.quote(value.toString()),
                                source.each().orElseThrow()));
            }
        }
    }

    /** Tells whether the condition cannot be true, if need be whatever the fields that are lacking might hold. */
    private boolean isExcluded(boolean whateverLacks) {
        return condition != null && !condition.mayHold(field -> value(tested.get(field)), whateverLacks);
    }

    /**
     * Tells whether the condition leaves out a record whose value cannot be read at all. The caller has begun a record,
     * and given it only Kafka's fields.
     */
    public boolean leavesOutUnread() {
        selectWithoutValue();
        return isExcluded(true);
    }

    private void noteSeen(int list) {
        if (history.isComplete()) {
            return;
        }
        if (layout.eachSlot() >= 0) {
            history.noteList(
                    !record.isLacking(list), () -> record.kind(list) == Kind.ABSENT ? record.names(list) : List.of());
        }
        for (int field = 0; field < tested.size(); field++) {
            Lookup lookup = tested.get(field);
            if (find(lookup) != LACKING || layout.eachSlot() < 0 || record.events() > 0) {
                history.noteTested(field, find(lookup) != LACKING, () -> names(lookup));
            }
        }
    }

    /** Gives a sink the fields of the selected candidate, or throws {@link BadEventException}. */
    public void give(FieldSink sink) {
        for (int field = 0; field < wanted.length; field++) {
            Lookup lookup = wanted[field];
            int entry = find(lookup);
            if (entry == LACKING && !lookup.parts().isEmpty()) {
                giveTime(lookup, sink, field);
            } else if (entry == LACKING) {
                giveLack(lookup, sink, field);
            } else if (entry != RecordBuffer.NONE && !isNull(entry) && isDue(lookup, entry)) {
                giveEntry(entry, sink, field);
            }
        }
    }

    private void giveEntry(int entry, FieldSink sink, int field) {
        if (earlier == null || !record.isUnavailable(entry)) {
            record.give(entry, sink, field);
        } else if (earlier.entry(record.field(entry)) != RecordBuffer.NONE) {
            earlier.give(earlier.entry(record.field(entry)), sink, field);
        }
    }

    /** Returns an error that says which element it is about, if the record has several. */
    public BadEventException inElement(BadEventException fault) {
        return record.events() <= 1
                ? fault
                : new BadEventException("%s (in element %d of '%s')"
                        .formatted(fault.getMessage(), event + 1, source.each().orElseThrow()));
    }

    private boolean isDue(Lookup lookup, int entry) {
        return !lookup.once() || (isKept && record.take(entry, event));
    }

    private void giveTime(Lookup time, FieldSink sink, int field) {
        List<@Nullable Object> values = new ArrayList<>();
        for (Lookup part : time.parts()) {
            if (find(part) == LACKING) {
                requireDeclared(part);
            }
            values.add(value(part));
        }
        String text = TimeParts.join(source.partsOf(time.field()), values);
        if (text != null) {
            sink.text(field, text);
        } else if (find(time.parts().get(0)) == LACKING) {
            giveLack(time.parts().get(0), sink, field);
        }
    }

    private void giveLack(Lookup lookup, FieldSink sink, int field) {
        requireDeclared(lookup);
        sink.absent(field, () -> names(lookup));
    }

    /** Refuses a field that is not optional, if the schemas of all its places lack it. */
    private void requireDeclared(Lookup lookup) {
        BadEventException fault = null;
        for (Place place : lookup.places()) {
            if (applies(place) && !lookup.field().optional()) {
                int entry = record.entry(place.slot());
                if (record.kind(entry) == Kind.ABSENT) {
                    return;
                }
                // The one that has a near name to offer is the likeliest place.
                if (fault == null || !String.valueOf(fault.getMessage()).endsWith("?")) {
                    fault = record.fault(entry);
                }
            }
        }
        if (fault != null) {
            throw fault;
        }
    }

    private List<String> names(Lookup lookup) {
        return Arrays.stream(lookup.places())
                .filter(this::applies)
                .map(place -> record.entry(place.slot()))
                .filter(entry -> record.kind(entry) == Kind.ABSENT)
                .flatMap(entry -> record.names(entry).stream())
                .distinct()
                .toList();
    }

    private boolean applies(Place place) {
        return place.list() == null || record.isInList(place.list());
    }

    /** Returns the entry at the first place that has a field, even as null, or else {@link #LACKING}. */
    private int find(Lookup lookup) {
        for (Place place : lookup.places()) {
            int entry = record.entry(place.slot());
            if (!record.isLacking(entry) && applies(place)) {
                return entry;
            }
        }
        return LACKING;
    }

    private boolean isNull(int entry) {
        return !isShaped && nulls.matches(record, entry);
    }

    private @Nullable Object value(Lookup lookup) {
        int entry = find(lookup);
        if (entry < 0 || isNull(entry)) {
            return null;
        }
        if (earlier == null && source.takesChanges() && record.isUnavailable(entry)) {
            throw Debezium.unavailable(lookup.field().name());
        }
        int slot = record.field(entry);
        giveEntry(entry, converter.into(converted), slot);
        return converted[slot];
    }
}
