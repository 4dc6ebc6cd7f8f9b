package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.ANY;
import static io.cubeforest.service.types.SqlType.ANYNONARRAY;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TEXT_ARRAY;

import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.sql.SqlState;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The functions that put a text together from values of any type. */
final class Concatenation {
    private static final Pattern SPECIFIER = Pattern.compile("%(?:%|(?:([1-9]\\d{0,8})\\$)?(-*+)(\\d{0,9})([sIL]))?");

    private Concatenation() {}

    static void addTo(Routines routines) {
        Scalar.Body joined = call -> CastFunctions.toText(call.type(0), call.value(0), call.session())
                + CastFunctions.toText(call.type(1), call.value(1), call.session());
        routines.add("||", TEXT, joined, TEXT, TEXT);
        routines.add("||", TEXT, joined, TEXT, ANYNONARRAY);
        routines.add("||", TEXT, joined, ANYNONARRAY, TEXT);
        addVariadic(routines, "concat", call -> join("", texts(call, 0)), ANY);
        addVariadic(
                routines,
                "concat_ws",
                call -> call.nullable(0) == null ? null : join(call.text(0), texts(call, 1)),
                TEXT,
                ANY);
        addVariadic(routines, "format", call -> call.nullable(0) == null ? null : format(call), TEXT, ANY);
        routines.add("format", TEXT, Concatenation::format, TEXT);
        routines.add("quote_literal", TEXT, call -> literal(call.text(0)), TEXT);
        routines.add("quote_ident", TEXT, call -> Identifiers.quote(call.text(0)), TEXT);
        routines.add("parse_ident", TEXT_ARRAY, call -> Identifiers.parse(call.text(0)), TEXT);
    }

    /** Joins the texts that are not null, and stops as soon as the result is too long. */
    static String join(String separator, List<? extends @Nullable String> parts) {
        StringJoiner joined = new StringJoiner(separator);
        for (String part : parts) {
            if (part != null) {
                Bounds.requireLength(joined.add(part).length());
            }
        }
        return joined.toString();
    }

    private static void addVariadic(Routines routines, String name, Scalar.Body body, SqlType... parameters) {
        routines.add(new Scalar(Signature.of(name, TEXT, parameters).asVariadic(), false, true, body));
    }

    private static List<@Nullable String> texts(Arguments call, int first) {
        List<@Nullable String> texts = new ArrayList<>();
        for (int i = first; i < call.count(); i++) {
            texts.add(call.nullable(i) == null ? null : TextOutput.format(call.type(i), call.value(i), call.session()));
        }
        return texts;
    }

    private static String format(Arguments call) {
        List<@Nullable String> values = texts(call, 1);
        StringBuilder result = new StringBuilder();
        Matcher specifier = SPECIFIER.matcher(call.text(0));
        int next = 0;
        while (specifier.find()) {
            specifier.appendReplacement(result, "");
            if (specifier.group().equals("%%")) {
                result.append('%');
                continue;
            }
            next = specifier.group(1) == null ? next + 1 : Integer.parseInt(specifier.group(1));
            if (specifier.group(4) == null || next > values.size()) {
                throw SqlState.INVALID_PARAMETER_VALUE.error(
                        specifier.group(4) == null
                                ? "format() has the specifiers %s, %I, %L and %%"
                                : "too few arguments for format()");
            }
            String text = converted(specifier.group(4), values.get(next - 1));
            long width = Math.max(Long.parseLong("0" + specifier.group(3)), TextFunctions.length(text));
            result.append(TextFunctions.pad(text, width, " ", specifier.group(2).isEmpty()));
            Bounds.requireLength(result.length());
        }
        return specifier.appendTail(result).toString();
    }

    private static String converted(String type, @Nullable String value) {
        if (type.equals("s")) {
            return value == null ? "" : value;
        }
        if (type.equals("L")) {
            return value == null ? "NULL" : literal(value);
        }
        if (value == null) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("null values cannot be formatted as an SQL identifier");
        }
        return Identifiers.quote(value);
    }

    private static String literal(String text) {
        return (text.contains("\\") ? "E'" : "'") + text.replace("\\", "\\\\").replace("'", "''") + "'";
    }
}
