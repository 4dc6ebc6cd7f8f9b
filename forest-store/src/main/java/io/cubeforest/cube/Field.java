package io.cubeforest.cube;

import java.util.Locale;

/**
 * Where in an event a value comes from.
 *
 * @param name as the cube file spells it; a dot reaches into a nested record
 * @param optional whether a file header or schema may lack it, which makes every value null
 */
public record Field(String name, boolean optional) {
    /** Returns the form in which field names are compared: without case, spaces or underscores. */
    public static String fold(String name) {
        return name.replace(" ", "").replace("_", "").toLowerCase(Locale.ROOT);
    }
}
