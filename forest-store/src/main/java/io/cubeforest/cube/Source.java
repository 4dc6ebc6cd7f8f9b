package io.cubeforest.cube;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a record of the input becomes events: the cube file's {@code source} section, and its times that are made of
 * several fields. The store only keeps it. It is applied by whatever reads files and topics.
 */
public final class Source {
    /** Each record is one event, as it stands. */
    public static final Source NONE = new Source(
            null, null, List.of(), List.of(), Map.of(), false, List.of(), new Rows(List.of(), List.of(), List.of()));

    /** The settings that read a file's row in the light of those before it. */
    private record Rows(List<String> group, List<String> fill, List<String> unique) {}

    private final @Nullable String each;
    private final @Nullable String where;
    private final List<String> nulls;
    private final List<String> once;
    private final Rows rows;
    private final Map<String, List<String>> timeParts;
    private final boolean changes;
    private final List<String> key;

    private Source(
            @Nullable String each,
            @Nullable String where,
            List<String> nulls,
            List<String> once,
            Map<String, List<String>> timeParts,
            boolean changes,
            List<String> key,
            Rows rows) {
        this.rows = rows;
        this.each = each;
        this.where = where;
        this.nulls = List.copyOf(nulls);
        this.once = List.copyOf(once);
        this.timeParts = Map.copyOf(timeParts);
        this.changes = changes;
        this.key = List.copyOf(key);
    }

    /** Returns the list whose elements are the events. The way to it may lead through other lists. */
    public Optional<String> each() {
        return Optional.ofNullable(each);
    }

    /** Returns the SQL condition that an event must meet. */
    public Optional<String> where() {
        return Optional.ofNullable(where);
    }

    /** Returns the spellings that mean null. */
    public List<String> nulls() {
        return nulls;
    }

    /** Returns the fields whose value goes to only the first of the events that share it. */
    public List<String> once() {
        return once;
    }

    /** Returns the fields that the rows of one order have in common, in a file that has a row for each line. */
    public List<String> group() {
        return rows.group();
    }

    /** Returns the fields that a {@link #group}'s later rows take from its first, where they are empty. */
    public List<String> fill() {
        return rows.fill();
    }

    /** Returns the fields that no two rows of the files that are read together may have in common. */
    public List<String> unique() {
        return rows.unique();
    }

    /** Returns the fields that a time is put together from, or none if it is a field of its own. */
    public List<String> partsOf(Field time) {
        return timeParts.getOrDefault(Field.fold(time.name()), List.of());
    }

    /** Tells whether records are the envelopes of a change feed. */
    public boolean changes() {
        return changes;
    }

    /** Returns the fields by which a later record replaces an earlier one, or none if records are only added. */
    public List<String> key() {
        return key;
    }

    /** Tells whether this leaves each record as it stands, as {@link #NONE} does. */
    public boolean isEmpty() {
        return each == null
                && where == null
                && nulls.isEmpty()
                && once.isEmpty()
                && timeParts.isEmpty()
                && !changes
                && key.isEmpty()
                && group().isEmpty();
    }

    /** Tells whether a record may update or delete earlier events. */
    public boolean takesChanges() {
        return changes() || !key().isEmpty();
    }

    /** Tells whether there is a key, and it names the same row in every topic. */
    public boolean topicsShareKeys() {
        return !key().isEmpty() && key().stream().noneMatch("$topic"::equalsIgnoreCase);
    }

    public Source withEach(String list) {
        return new Source(list, where, nulls, once, timeParts, changes, key, rows);
    }

    public Source withWhere(String condition) {
        return new Source(each, condition, nulls, once, timeParts, changes, key, rows);
    }

    public Source withNulls(List<String> spellings) {
        return new Source(each, where, spellings, once, timeParts, changes, key, rows);
    }

    public Source withOnce(List<String> fields) {
        return new Source(each, where, nulls, fields, timeParts, changes, key, rows);
    }

    public Source withChanges() {
        return new Source(each, where, nulls, once, timeParts, true, key, rows);
    }

    public Source withKey(List<String> fields) {
        return new Source(each, where, nulls, once, timeParts, changes, fields, rows);
    }

    Source withRows(List<String> group, List<String> fill, List<String> unique) {
        return new Source(
                each,
                where,
                nulls,
                once,
                timeParts,
                changes,
                key,
                new Rows(List.copyOf(group), List.copyOf(fill), List.copyOf(unique)));
    }

    /** Adds a time of several fields, which goes by the name that {@link #timeName} gives. */
    public Source withTime(List<String> parts) {
        Map<String, List<String>> more = new HashMap<>(timeParts);
        more.putIfAbsent(Field.fold(timeName(parts)), List.copyOf(parts));
        return new Source(each, where, nulls, once, more, changes, key, rows);
    }

    /** Returns the name of the {@link Field} that stands for a time in these fields. */
    public static String timeName(List<String> parts) {
        return String.join(" + ", parts);
    }
}
