package io.cubeforest.formats.event;

import io.cubeforest.cube.Field;
import io.cubeforest.progress.FieldNote;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * What the counted records of a topic have shown about each field. A file is read whole before any row is counted; on
 * a topic this stands in for that evidence. Notes take effect only if their record is counted.
 *
 * <p>One thread uses it at a time.
 */
public final class FieldHistory {
    /** A field that this many records in a row lack is taken to have been renamed. */
    static final int ABSENCES_MAX = 1000;

    /** Each has a bit that is stored, and so must not change. */
    enum Trait {
        PRESENT(1),
        ABSENT(2),
        /** It was present, and then absent for {@link #ABSENCES_MAX} records. */
        GONE(4),
        DECIMAL_COMMA(8),
        /** Text such as 1.200 was read with a decimal point. */
        ASSUMED_POINT(16),
        TIME_OF_DAY(32),
        DATE_ALONE(64);

        private final int bit;

        Trait(int bit) {
            this.bit = bit;
        }
    }

    /**
     * @param currency of the field's amounts, or empty
     * @param hint names the nearest field that a record had instead, or is empty
     */
    private record State(int traits, String currency, String hint) {
        boolean has(Trait trait) {
            return (traits & trait.bit) != 0;
        }

        State with(Trait trait, boolean holds) {
            return has(trait) == holds ? this : new State(traits ^ trait.bit, currency, hint);
        }
    }

    /** Starts the name of a note on a field that {@code source.each} or {@code source.where} names. */
    private static final String OF_SOURCE = "source: ";

    private final Fields fields;
    /** For each of those fields, a warning until some record has had it, and empty text from then on. */
    private final Map<String, String> sourceWarnings = new TreeMap<>();

    private final State[] counted;
    private final State[] pending;
    private final int[] absentEvents;
    private final int[] absentRecords;

    /** Whether a record that notes nothing leaves everything as it is. */
    private boolean settled;

    private boolean changed;

    public FieldHistory(Fields fields) {
        this.fields = fields;
        this.counted = new State[fields.size()];
        Arrays.fill(counted, new State(0, "", ""));
        this.pending = counted.clone();
        this.absentEvents = new int[fields.size()];
        this.absentRecords = new int[fields.size()];
    }

    boolean has(int field, Trait trait) {
        return pending[field].has(trait);
    }

    void note(int field, Trait trait) {
        if (!has(field, trait)) {
            pending[field] = pending[field].with(trait, true);
            settled = false;
        }
    }

    /** Notes an amount's currency, and returns the field's, which is the first that was counted. */
    String noteCurrency(int field, String currency) {
        State state = pending[field];
        if (state.currency().isEmpty()) {
            pending[field] = new State(state.traits(), currency, state.hint());
            settled = false;
        }
        return pending[field].currency();
    }

    /** Notes that an event lacks a field, and has these names. */
    public void noteAbsent(int field, Supplier<List<String>> names) {

        State state = pending[field];
        if (state.has(Trait.PRESENT)
                ? absentRecords[field] == ABSENCES_MAX - 1
                : state.hint().isEmpty()) {
            pending[field] = new State(state.traits(), state.currency(), fields.nearest(field, names.get()));
        }
        absentEvents[field]++;
        settled = false;
    }

    /** Notes whether any record so far has had a field that picks the events. It holds however the record ends. */
    public void noteOfSource(String field, String warning) {
        String earlier = sourceWarnings.get(OF_SOURCE + field);
        if (earlier == null || (warning.isEmpty() && !earlier.isEmpty())) {
            sourceWarnings.put(OF_SOURCE + field, warning);
            changed = true;
        }
    }

    /** Keeps the notes of a record that gave this many events. */
    public void recordCounted(int events) {
        if (settled || events == 0) {
            return;
        }
        settled = true;
        for (int field = 0; field < counted.length; field++) {
            boolean absent = absentEvents[field] >= events;
            absentRecords[field] = absent ? Math.min(ABSENCES_MAX, absentRecords[field] + 1) : 0;
            absentEvents[field] = 0;
            State next = pending[field].with(absent ? Trait.ABSENT : Trait.PRESENT, true);
            if (!absent || absentRecords[field] == ABSENCES_MAX) {
                next = next.with(Trait.GONE, absent);
            }
            changed |= !next.equals(counted[field]);
            counted[field] = next;
            pending[field] = next;
            settled &= !absent;
        }
    }

    /** Forgets the notes of a record that was not counted. */
    public void recordRejected() {
        System.arraycopy(counted, 0, pending, 0, counted.length);
        Arrays.fill(absentEvents, 0);
    }

    /** Tells whether {@link #notes} may have changed since this was last asked. */
    public boolean takeChanged() {
        boolean result = changed;
        changed = false;
        return result;
    }

    /** Returns all that is known, to be committed with the records that showed it. */
    public List<FieldNote> notes() {
        List<FieldNote> notes = new ArrayList<>();
        for (int field = 0; field < counted.length; field++) {
            State state = counted[field];
            notes.add(new FieldNote(
                    fields.get(field).name(),
                    state.traits() + "|" + state.currency() + "|" + state.hint(),
                    warning(fields.get(field), state)));
        }
        sourceWarnings.forEach((field, warning) -> notes.add(new FieldNote(field, OF_SOURCE, warning)));
        return notes;
    }

    /** Goes on from earlier notes, for those of their fields that are still read. */
    public void restore(List<FieldNote> notes) {
        for (FieldNote note : notes) {
            int field = fields.indexOf(note.field());
            String[] parts = note.state().split("\\|", 3);
            if (note.state().equals(OF_SOURCE)) {
                sourceWarnings.put(note.field(), note.warning());
            } else if (field >= 0 && parts.length == 3 && parts[0].matches("\\d{1,9}")) {
                counted[field] = new State(Integer.parseInt(parts[0]), parts[1], parts[2]);
                pending[field] = counted[field];
            }
        }
        changed = !notes.isEmpty();
    }

    /** Returns the warnings among the notes. */
    public List<String> warnings() {
        return notes().stream()
                .map(FieldNote::warning)
                .filter(warning -> !warning.isEmpty())
                .toList();
    }

    private static String warning(Field field, State state) {
        String name = "'" + field.name() + "'";
        if (!field.optional() && (state.has(Trait.GONE) || (state.has(Trait.ABSENT) && !state.has(Trait.PRESENT)))) {
            return "%s the field %s, so it counts as null; %s Correct the cube file, or say 'optional: true' if that is right."
                    .formatted(
                            state.has(Trait.PRESENT)
                                    ? "none of the last " + ABSENCES_MAX + " records has had"
                                    : "no record has had",
                            name,
                            state.hint());
        }
        if (state.has(Trait.DATE_ALONE) && !state.has(Trait.TIME_OF_DAY)) {
            return "no record has had a time of day in " + name + ", so every event falls in its day's first hour; "
                    + "name a field that has one, or end the time dimension's levels at day";
        }
        if (state.has(Trait.DECIMAL_COMMA) && state.has(Trait.ASSUMED_POINT)) {
            return "the field " + name
                    + " has decimal commas, but earlier text such as 1.200 was counted with a decimal "
                    + "point, and may have meant thousands";
        }
        return "";
    }
}
