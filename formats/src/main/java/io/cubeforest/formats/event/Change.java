package io.cubeforest.formats.event;

import io.cubeforest.error.BadEventException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What a change feed says happened to a row.
 *
 * @param feed the program that writes such records
 * @param operation as the record spells it
 * @param formerValues by folded name, the old values of the columns that an update changed, if the feed lists just those
 */
public record Change(String feed, String operation, Map<String, Object> formerValues) {
    public static final String DEBEZIUM = "Debezium";
    public static final String MAXWELL = "Maxwell";
    public static final String CANAL = "Canal";
    public static final String MONGODB = "MongoDB";

    private static final Set<String> SNAPSHOT_READS =
            Set.of("r", "read", "snapshot", "bootstrap-insert", "init", "load");

    /** Maxwell's and Canal's words for what touches no row. Canal's {@code CREATE} is a table's. */
    private static final Pattern ABOUT_NO_ROW = Pattern.compile(
            "(?i)bootstrap-(start|complete)|(table|database)-(create|alter)|create|alter|query|[cd]index|heartbeat");

    private static final String NOT_A_SALE = " is not a sale; only inserts and snapshot reads are counted";

    /** The operations of all feeds, which do not use one word in two senses. */
    public enum Kind {
        INSERT("c", "r", "i", "+i", "insert", "create", "read", "snapshot", "bootstrap-insert", "init", "load"),
        UPDATE("u", "k", "+u", "-u", "update", "update-insert", "update-delete", "replace", "modify", "upsert"),
        DELETE("d", "-d", "delete", "remove"),
        TRUNCATE("t", "truncate"),
        MESSAGE("m"),
        OTHER;

        private static final Map<String, Kind> BY_WORD = Arrays.stream(values())
                .flatMap(kind -> Arrays.stream(kind.words.split(" ", -1))
                        .filter(word -> !word.isEmpty())
                        .map(word -> Map.entry(word, kind)))
                .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

        private final String words;

        Kind(String... words) {
            this.words = String.join(" ", words);
        }
    }

    public Change(String feed, String operation) {
        this(feed, operation, Map.of());
    }

    /** Tells whether the feed has a row's columns under {@code data}, and under {@code old} those that changed. */
    public boolean listsChangedColumns() {
        return feed.equals(MAXWELL) || feed.equals(CANAL);
    }

    /** Tells whether it is a message, a mark or a change of schema. */
    public boolean isAboutNoRow() {
        return listsChangedColumns() ? ABOUT_NO_ROW.matcher(operation).matches() : kind() == Kind.MESSAGE;
    }

    /** Throws {@link BadEventException} unless it is an insert, or a change whose feed sends whole rows. */
    public void requireApplicable() {
        if (kind() == Kind.OTHER) {
            throw new BadEventException("a %s operation %s is no insert, update, delete or truncate"
                    .formatted(feed, Fields.quote(operation)));
        }
        if (kind() != Kind.INSERT && !feed.equals(DEBEZIUM) && !feed.equals(MONGODB) && !listsChangedColumns()) {
            throw new BadEventException(
                    "of %s's changes only inserts are counted; updates and deletes must come from Debezium, Maxwell, Canal or MongoDB"
                            .formatted(feed));
        }
    }

    public boolean isSnapshotRead() {
        return SNAPSHOT_READS.contains(operation.toLowerCase(Locale.ROOT));
    }

    public Kind kind() {
        return Kind.BY_WORD.getOrDefault(operation.toLowerCase(Locale.ROOT), Kind.OTHER);
    }

    /** Tells whether a record was rejected by {@link #requireInsert}. */
    public static boolean isReason(BadEventException rejection) {
        return String.valueOf(rejection.getMessage()).contains(NOT_A_SALE);
    }

    /** Throws {@link BadEventException} unless it is an insert or a snapshot's read. */
    public void requireInsert() {
        Kind kind = kind();
        if (kind != Kind.INSERT) {
            throw new BadEventException(("a %s %s" + NOT_A_SALE)
                    .formatted(
                            feed,
                            kind == Kind.OTHER
                                    ? "operation " + Fields.quote(operation)
                                    : kind.name().toLowerCase(Locale.ROOT)));
        }
    }
}
