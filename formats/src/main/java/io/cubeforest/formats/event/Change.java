package io.cubeforest.formats.event;

import io.cubeforest.error.BadEventException;
import java.util.Locale;

/**
 * What a change feed says happened to a row.
 *
 * @param feed the program that writes such records
 * @param operation as the record spells it
 */
public record Change(String feed, String operation) {
    private static final String NOT_A_SALE = " is not a sale; only inserts and snapshot reads are counted";

    /** The operations of all feeds, which do not use one word in two senses. */
    public enum Kind {
        INSERT("c", "r", "i", "+i", "insert", "create", "read", "snapshot", "bootstrap-insert", "init", "load"),
        UPDATE("u", "k", "+u", "-u", "update", "update-insert", "update-delete", "replace", "modify", "upsert"),
        DELETE("d", "-d", "delete", "remove"),
        TRUNCATE("t", "truncate"),
        MESSAGE("m"),
        OTHER;

        private final String words;

        Kind(String... words) {
            this.words = " " + String.join(" ", words) + " ";
        }
    }

    public Kind kind() {
        String word = " " + operation.toLowerCase(Locale.ROOT) + " ";
        for (Kind kind : Kind.values()) {
            if (!operation.isBlank() && operation.indexOf(' ') < 0 && kind.words.contains(word)) {
                return kind;
            }
        }
        return Kind.OTHER;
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
