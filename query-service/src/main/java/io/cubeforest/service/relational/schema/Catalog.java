package io.cubeforest.service.relational.schema;

import io.cubeforest.service.functions.Functions;
import org.jspecify.annotations.Nullable;

/** The functions, and the tables beside the cube. Plans are cached, so a name must always give the same thing. */
public interface Catalog {
    Functions functions();

    /** Returns a table, or null. Without a schema, it is looked for where PostgreSQL looks before {@code public}. */
    default @Nullable CatalogTable table(@Nullable String schema, String name) {
        return null;
    }

    /** Returns the rows of a function that takes no arguments and gives several columns, or null. */
    default @Nullable CatalogTable tableFunction(String name) {
        return null;
    }
}
