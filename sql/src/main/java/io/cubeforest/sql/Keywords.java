package io.cubeforest.sql;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The words that are more than names. */
final class Keywords {
    /** Those that can never be a name in the native dialect. */
    static final Set<String> ALWAYS_RESERVED = of("""
            SELECT DISTINCT AS FROM WHERE GROUP BY HAVING ORDER ASC DESC LIMIT OFFSET AND OR NOT IN BETWEEN LIKE IS
            NULL TRUE FALSE""");

    /** Functions of the clock that are called without parentheses. */
    static final Set<String> CLOCK = of("CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP LOCALTIME LOCALTIMESTAMP");

    /** Functions of a PostgreSQL connection that are called without parentheses. */
    static final Set<String> CONNECTION =
            of("CURRENT_CATALOG CURRENT_ROLE CURRENT_SCHEMA CURRENT_USER SESSION_USER USER");

    /** Those of PostgreSQL's reserved words that this grammar has a use for. */
    static final Set<String> RESERVED = Stream.of(ALWAYS_RESERVED, CLOCK, CONNECTION, of("""
            ALL ANY ARRAY CASE CAST COLLATE CROSS ELSE END EXCEPT FETCH FOR FULL ILIKE INNER INTERSECT INTO ISNULL JOIN
            LATERAL LEFT NATURAL NOTNULL ON OUTER RIGHT SIMILAR SOME SYMMETRIC TABLE TABLESAMPLE THEN TO UNION USING
            WHEN WINDOW WITH"""))
            .flatMap(Set::stream)
            .collect(Collectors.toUnmodifiableSet());

    private Keywords() {}

    static Set<String> of(String words) {
        return Set.of(words.replace('\n', ' ').split(" ", -1));
    }
}
