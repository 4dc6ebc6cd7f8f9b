package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.BPCHAR;
import static io.cubeforest.service.types.SqlType.CHAR;
import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT2;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.NAME;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.OID;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIME;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;
import static io.cubeforest.service.types.SqlType.VARCHAR;

import io.cubeforest.service.types.Coercion;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlQuoting;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Writes random calls of a routine in SQL. */
record RandomCalls(RandomValues values) {
    /** The types that need no catalog. */
    static final List<SqlType> TYPES = List.of(
            BOOL,
            INT2,
            INT4,
            INT8,
            NUMERIC,
            FLOAT4,
            FLOAT8,
            TEXT,
            VARCHAR,
            BPCHAR,
            NAME,
            CHAR,
            OID,
            DATE,
            TIME,
            TIMESTAMP,
            TIMESTAMPTZ,
            INTERVAL);

    private static final Set<String> WITHOUT_PARENTHESES =
            Set.of("current_date", "current_timestamp", "localtime", "localtimestamp");

    /** Now and then an argument has no type or a narrower one, which tries the choice among overloads. */
    String call(Signature signature) {
        List<String> arguments = new ArrayList<>();
        List<SqlType> types = types(signature);
        List<String> texts = texts(signature.name(), types);
        for (int i = 0; i < types.size(); i++) {
            SqlType type = types.get(i);
            SqlType other = values.pick(TYPES);
            boolean polymorphic =
                    signature.parameters().stream().anyMatch(it -> it.category() == SqlType.Category.PSEUDO);
            arguments.add(
                    values.oneIn(10) && !polymorphic
                            ? SqlQuoting.text(texts.get(i))
                            : values.oneIn(2)
                                            && other != type
                                            && other != NAME
                                            && Coercion.isImplicit(other, type)
                                            && !polymorphic
                                    ? typed(values.of(other), other)
                                    : typed(texts.get(i), type));
        }
        String name = signature.name();
        if (!Character.isLetter(name.charAt(0))) {
            return (arguments.size() == 1 ? "" : arguments.get(0)) + " " + name + " "
                    + arguments.get(arguments.size() - 1);
        }
        return WITHOUT_PARENTHESES.contains(name)
                ? name
                : "pg_catalog." + name + "(" + String.join(", ", arguments) + ")";
    }

    String cast(SqlType from, SqlType to) {
        String text = values.of(from.category() == SqlType.Category.STRING ? to : from);
        String modifiers = values.oneIn(2)
                ? ""
                : switch (to.isArray() ? to.element() : to) {
                    case NUMERIC -> values.pick("(3)|(10,2)|(20,8)|(2,3)|(5,-2)");
                    case VARCHAR, BPCHAR, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL -> values.pick("(1)|(3)|(5)");
                    default -> "";
                };
        return typed(from == TEXT && values.oneIn(3) ? values.mangled(text) : text, from) + "::" + name(to, modifiers);
    }

    /** Returns operators in a row, without parentheses. */
    String chain() {
        Supplier<String> operand =
                () -> values.pick("||||- |+ |~ |@ ") + values.pick("1|2|3|7|2.5") + values.pick("||||::int|::text");
        List<String> operators = List.of("+", "-", "*", "/", "%", "^", "+", "-", "*", "||", "&", "|", "<<", "<", "=");
        return values.several(3, "", () -> operand.get() + " " + values.pick(operators) + " ") + operand.get();
    }

    /** Gives each parameter a type that values can have. */
    List<SqlType> types(Signature signature) {
        SqlType element = values.pick(List.of(INT4, NUMERIC, FLOAT8, TEXT, DATE, INTERVAL));
        List<SqlType> declared = new ArrayList<>(signature.parameters());
        while (signature.variadic() && values.oneIn(2)) {
            declared.add(declared.get(declared.size() - 1));
        }
        return declared.stream()
                .map(type -> switch (type) {
                    case ANY, ANYNONARRAY -> values.pick(TYPES);
                    case ANYELEMENT -> element;
                    case ANYARRAY -> element.array();
                    default -> type;
                })
                .toList();
    }

    String typed(String text, SqlType type) {
        return (values.oneIn(25) ? "NULL" : SqlQuoting.text(text)) + "::" + name(type, "");
    }

    private static String name(SqlType type, String modifiers) {
        return type.isArray()
                ? name(type.element(), modifiers) + "[]"
                : (type == INTERVAL ? "" : "pg_catalog.") + type.typeName() + modifiers;
    }

    private List<String> texts(String name, List<SqlType> types) {
        if (name.matches("to_(date|timestamp)") && types.size() == 2) {
            return timeAndTemplate();
        }
        return IntStream.range(0, types.size())
                .mapToObj(i -> text(name, i, types))
                .toList();
    }

    /** Knows which arguments mean something that a random value hardly would. */
    private String text(String name, int index, List<SqlType> types) {
        SqlType type = types.get(index);
        if (name.equals("substring") && types.equals(List.of(TEXT, TEXT, TEXT))) {
            return index == 0 ? values.text() : text("similar_to_escape", index - 1, types);
        }
        if (name.matches("regexp_.*|!?~\\*?|substring") && index > 0 && type == TEXT) {
            boolean replacement = name.equals("regexp_replace") && index == 2;
            return index == 1
                    ? values.regex(2)
                    : values.pick(replacement ? "|X|<\\&>|\\1\\2|$1\\\\|\\x" : "|i|g|ic|gi");
        }
        return switch (name.replaceAll("!?~~\\*?", "like") + " " + index) {
            case "extract 0", "date_part 0", "date_trunc 0" -> values.unit();
            case "timezone 0", "date_trunc 2" -> type == TEXT ? values.zone() : values.pick("-08:00|5.5 hours|1 day");
            case "to_char 1" ->
                types.get(0).category() == SqlType.Category.NUMERIC ? values.numberTemplate() : values.timeTemplate();
            case "like 1", "like_escape 0" -> values.like();
            case "similar_to_escape 0" -> values.like() + values.pick(List.of("", "(a|b)*", "[%a]", ".^$", "[^\\]"));
            case "like_escape 1", "similar_to_escape 1" -> values.pick("|#|\\|a");
            case "format 0" -> values.several(2, " ", () -> values.pick("%s|%I|%L|%%|%1$s|%5s|%-4L|a"));
            case "parse_ident 0" -> values.several(3, ".", () -> values.pick("a|Bc|\"D.\"\"e\"| f |é1$|1"));
            case "date_bin 0" -> values.pick("15 min|1 day|7 days 1 hour|0|1 month");
            case "array_lower 1", "array_upper 1", "array_length 1", "generate_subscripts 1" -> values.pick("1|1|1|2");
            case "make_date 0", "make_timestamp 0", "make_timestamptz 0" -> values.pick("2024|1999|0");
            case "repeat 1", "lpad 1", "rpad 1" -> values.pick("-1|0|1|3|12");
            default ->
                name.matches("make_(date|time.*)|a(sin|cos)") && !values.oneIn(8)
                        ? values.pick(type == INT4 ? "1|2|3|10|12" : "0|0.25|0.9999999")
                        : values.of(type);
        };
    }

    private List<String> timeAndTemplate() {
        List<String> pair = List.of(values.pick(
                        "2015-03-14 09:26:53.000100;YYYY-MM-DD HH24:MI:SS.US|2024-11-03 01:30:00.5;YYYY-MM-DD HH24:MI:SS.MS"
                                + "|20240229;YYYYMMDD|2024-3;YYYY-MM|5 Dec 2000;DD Mon YYYY|March 3rd, 69;Month DDth, YY|2020 366;YYYY DDD|2020-53-7;IYYY-IW-ID"
                                + "|2021 01;IYYY IW|12/31/1999 12:05 am;MM/DD/YYYY HH12:MI PM|2024-03-10T02:30:00 -05:30;YYYY-MM-DD\"T\"HH24:MI:SS TZH:TZM"
                                + "|Tue 2024-01-02;Dy yyyy-mm-dd|2024-01-02;YYYY-MM-DD HH24:MI:SS|2024-01-02 10:00;YYYY-MM-DD|240102 0930;YYMMDD HH24MI")
                .split(";", -1));
        return List.of(
                values.oneIn(2) ? values.mangled(pair.get(0)) : pair.get(0),
                values.oneIn(6) ? values.mangled(pair.get(1)) : pair.get(1));
    }
}
