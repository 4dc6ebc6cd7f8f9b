package io.cubeforest.files.propose;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Hands out names that are unique and need no quotes in SQL. */
final class SqlNames {
    private static final int CHARS_MAX = 40;
    private static final Set<String> RESERVED = Set.of(
            ("all and any as asc avg between by case check count cross cube current default desc distinct else end except "
                            + "false fetch for from full group grouping having if in inner intersect interval into is join "
                            + "left like limit max min not null offset on only or order outer right rollup select set some "
                            + "start sum table then top true union unique use user using value values when where window with")
                    .split(" "));

    private final Set<String> taken = new HashSet<>();

    String claim(List<String> words) {
        String name = String.join("_", words);
        if (name.codePointCount(0, name.length()) > CHARS_MAX) {
            name = name.substring(0, name.offsetByCodePoints(0, CHARS_MAX));
        }
        if (name.isEmpty() || !Character.isLetter(name.codePointAt(0))) {
            name = "column_" + name;
        } else if (RESERVED.contains(name)) {
            name += "_";
        }
        String unique = name;
        for (int copy = 2; !taken.add(unique); copy++) {
            unique = name + "_" + copy;
        }
        return unique;
    }
}
