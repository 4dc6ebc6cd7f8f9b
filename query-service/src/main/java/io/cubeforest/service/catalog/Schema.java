package io.cubeforest.service.catalog;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The schemas, in the order in which a name is looked for. */
public enum Schema {
    PG_CATALOG(11),
    PUBLIC(2200),
    INFORMATION_SCHEMA(13_000);

    final long oid;

    Schema(long oid) {
        this.oid = oid;
    }

    static Optional<Schema> named(String name) {
        return Arrays.stream(values())
                .filter(schema -> schema.toString().equals(name))
                .findFirst();
    }

    /** Tells whether its tables are found without its name. */
    boolean isVisible() {
        return this != INFORMATION_SCHEMA;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
