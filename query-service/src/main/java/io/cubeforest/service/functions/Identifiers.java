package io.cubeforest.service.functions;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import io.cubeforest.service.types.Bounds;
import io.cubeforest.sql.SqlState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names as PostgreSQL quotes and reads them. */
public final class Identifiers {
    /** The words that need quotes, each with the letter of its category in {@code pg_get_keywords}. */
    public static final Map<String, String> KEYWORDS = byWord(Map.of("R", """
            all analyse analyze and any array as asc asymmetric both case cast check collate column constraint create
            current_catalog current_date current_role current_time current_timestamp current_user default deferrable
            desc distinct do else end except false fetch for foreign from grant group having in initially intersect into
            lateral leading limit localtime localtimestamp not null offset on only or order placing primary references
            returning select session_user some symmetric table then to trailing true union unique user using variadic
            when where window with""", "T", """
            authorization binary collation concurrently cross current_schema freeze full ilike inner is isnull join left
            like natural notnull outer overlaps right similar tablesample verbose""", "C", """
            between bigint bit boolean char character coalesce dec decimal exists extract float greatest grouping inout
            int integer interval least national nchar none normalize nullif numeric out overlay position precision real
            row setof smallint substring time timestamp treat trim values varchar xmlattributes xmlconcat xmlelement
            xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable"""));

    private static final Pattern PLAIN = Pattern.compile("[a-z_][a-z0-9_]*");
    private static final Pattern PART = Pattern.compile(
            "\\s*+(?:\"((?:[^\"]++|\"\")++)\"|([a-zA-Z_\\P{ASCII}][\\w$\\P{ASCII}]*+))\\s*+(?:\\.(?!\\s*$)|$)");

    private Identifiers() {}

    public static String quote(String name) {
        return PLAIN.matcher(name).matches() && !KEYWORDS.containsKey(name)
                ? name
                : '"' + name.replace("\"", "\"\"") + '"';
    }

    /** Splits a name with dots into its parts. */
    public static List<String> parse(String text) {
        List<String> parts = new ArrayList<>();
        Matcher part = PART.matcher(text);
        do {
            if (!part.lookingAt()) {
                throw SqlState.INVALID_PARAMETER_VALUE.error("string is not a valid identifier: " + Bounds.shown(text));
            }
            parts.add(
                    part.group(1) == null
                            ? Ascii.toLowerCase(part.group(2))
                            : part.group(1).replace("\"\"", "\""));
            part.region(part.end(), text.length());
        } while (part.regionStart() < text.length());
        return parts;
    }

    private static Map<String, String> byWord(Map<String, String> byCategory) {
        Map<String, String> keywords = new TreeMap<>();
        byCategory.forEach((category, words) ->
                Splitter.on(CharMatcher.whitespace()).split(words).forEach(word -> keywords.put(word, category)));
        return Collections.unmodifiableMap(keywords);
    }
}
