package io.cubeforest.service.functions;

import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TimeField;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Random values of each type as text, with many at the edges, and random patterns and templates. */
record RandomValues(Random random) {
    static final List<String> ZONES = List.of(
            "UTC",
            "America/New_York",
            "Europe/Berlin",
            "Asia/Kolkata",
            "Australia/Lord_Howe",
            "America/Sao_Paulo",
            "GMT-03:30",
            "-7");

    /** Returns text that is mostly a valid value of the type. */
    String of(SqlType type) {
        return switch (type) {
            case BOOL -> pick("t|f|true|FALSE|yes|no|on|off|0|1");
            case INT2 -> oneIn(8) ? pick("32767|-32768") : small();
            case INT4 -> oneIn(8) ? pick("2147483647|-2147483648|233|128512|100000|1234567") : small();
            case INT8 ->
                oneIn(3)
                        ? pick("9223372036854775807|-9223372036854775808|" + (random.nextLong() >> random.nextInt(60)))
                        : small();
            case OID -> pick("0|1|25|4294967295");
            case NUMERIC -> oneIn(12) ? pick("1e20|1.5e-25|0.000|9999.9999|10000|1.0001|0.99999|1") : decimal();
            case FLOAT4, FLOAT8 -> floating();
            case DATE -> date();
            case TIME -> time();
            case TIMESTAMP -> timestamp();
            case TIMESTAMPTZ -> timestamp() + pick("||Z|+00|-08|+05:30|-0330| +2| UTC| PST| CET| Europe/Berlin|+530");
            case INTERVAL -> interval();
            case CHAR -> pick("a|b|r");
            case NAME -> text().replaceAll("\\P{ASCII}", "x");
            default -> type.isArray() ? array(type.element()) : text();
        };
    }

    String pick(String choices) {
        return pick(List.of(choices.split("\\|", -1)));
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    boolean oneIn(int chances) {
        return random.nextInt(chances) == 0;
    }

    String several(int most, String separator, Supplier<String> part) {
        return Stream.generate(part).limit(1L + random.nextInt(most)).collect(Collectors.joining(separator));
    }

    /** Spoils a text a little. */
    String mangled(String text) {
        int at = random.nextInt(text.length() + 1);
        String changed = text.substring(0, at)
                + pick("| |0|9|-|+|.|:|,|e|T|/|\"")
                + text.substring(Math.min(text.length(), at + random.nextInt(2)));
        return text.chars().anyMatch(c -> Character.isSurrogate((char) c)) ? text : changed;
    }

    String text() {
        return oneIn(12)
                ? ""
                : several(
                        oneIn(2) ? 2 : 8,
                        "",
                        () -> pick(oneIn(3) ? "A|B|c| | |,|1|é|Ä|ß|İ|😀|'|\\|%|_|\n|.|\"|select" : "a|b"));
    }

    String unit() {
        return oneIn(5)
                ? pick("MONTH|Days|mon|hrs|ms|usec|min|qtr|m|c|nonsense")
                : pick(List.of(TimeField.values())).name().toLowerCase(Locale.ROOT);
    }

    String zone() {
        return oneIn(2)
                ? pick(ZONES)
                : pick(
                        "utc|europe/london|+03:00|UTC+3|Etc/GMT+5|Z|ZULU|UT|GMT|WET|BST|CET|CEST|EET|EEST|MET|MEST|IST"
                                + "|HKT|JST|KST|AEST|AEDT|NZST|NZDT|AST|ADT|EST|EDT|CST|CDT|MST|MDT|PST|PDT|AKST|AKDT|HST|Mars/Base");
    }

    String like() {
        return several(4, "", () -> pick("%|%|%|_|a|a|b|A|é|ä|\\%|\\|#"));
    }

    String regex(int depth) {
        String piece = several(
                3,
                "",
                () -> oneIn(9)
                        ? pick("^|$|\\y")
                        : atom(depth) + (oneIn(2) ? "" : pick("*|*|+|+|?|{2}|{1,2}|{0,}|*?|+?")));
        return oneIn(6) ? piece + "|" + atom(depth) : piece;
    }

    String timeTemplate() {
        return several(
                5,
                pick(" |-|:||/"),
                () -> pick("||||FM|TM")
                        + pick(
                                "YYYY|YYY|YY|Y|Y,YYY|IYYY|IY|IW|ID|IDDD|MM|Mon|MONTH|month|Month|DD|DDD|D|Day|dy|DY"
                                        + "|HH|HH12|HH24|MI|SS|SSSS|MS|US|FF3|AM|pm|A.M.|BC|Q|W|WW|CC|J|RM|rm|TZ|TZH|TZM|OF|yyyy|mm|dd|\"T\"|\"Q\\\"\"|T|at")
                        + pick("|||||th|TH"));
    }

    String numberTemplate() {
        return pick("|FM|fm")
                + pick("|||$|\"EUR \"")
                + pick("|||S")
                + pick("9|0|99|990|000|999,999|9G999G990|0,000|9099|99999999999999999999")
                + pick("|.9|.00|D99|.09|.90|.9999999")
                + pick("|||%| \"kg\"");
    }

    private String atom(int depth) {
        return depth > 0 && oneIn(3)
                ? pick("(|(|(?:") + regex(depth - 1) + ")"
                : pick(
                        "a|a|a|b|b|.|.|A|é|[ab]|[^a]|[a-c]|[]a-]|\\w|\\W|\\d|\\s|\\S|[[:alpha:]]|[[:upper:] ]|[\\w,]|\\.|\\\\|\\n|{");
    }

    private String small() {
        return Integer.toString(oneIn(4) ? random.nextInt(200) - 100 : random.nextInt(10) - 3);
    }

    private String decimal() {
        long digits = oneIn(3)
                ? random.nextInt(40) * 5L
                : random.nextLong() >>> (oneIn(4) ? 1 + random.nextInt(62) : 44 + random.nextInt(19));
        return BigDecimal.valueOf(oneIn(4) ? -digits : digits, random.nextInt(oneIn(5) ? 22 : 4))
                .toPlainString();
    }

    private String floating() {
        return switch (random.nextInt(12)) {
            case 0 -> pick("NaN|Infinity|-inf|-0|1e23|5e-324|1.7976931348623157e308|1e15|1e-5|0.0001|1e6|16777216");
            case 1 -> random.nextInt() + "e" + (random.nextInt(70) - 45);
            case 2 -> Double.toString(random.nextDouble());
            default -> decimal();
        };
    }

    private String date() {
        LocalDate date = oneIn(3)
                ? LocalDate.parse(
                        pick(
                                "2024-02-29|2024-01-31|2024-03-10|2024-11-03|2024-03-31|2024-10-27|2018-11-04|2021-01-03|2024-12-30|2000-01-01|1999-12-31"))
                : LocalDate.ofEpochDay(random.nextInt(24_000));
        return oneIn(25)
                ? pick("0100-01-01|1066-10-14|9999-12-31|today|epoch")
                : date.format(DateTimeFormatter.ofPattern(
                        oneIn(4)
                                ? pick("uuuuMMdd|uuuu/M/d|M/d/uuuu|MMM d, uuuu|d MMMM uuuu|dd-MMM-uuuu")
                                : "uuuu-MM-dd",
                        Locale.ENGLISH));
    }

    private String time() {
        return oneIn(3)
                ? pick("00:00|01:30|02:30:00|23:59:59.999999|12:00 am|1:05 PM|10:00:00.5|10:00:00.1234565")
                : LocalTime.ofNanoOfDay((random.nextLong() >>> 1) % Interval.DAY * 1_000)
                        .toString();
    }

    private String timestamp() {
        String date = date();
        return oneIn(6) || date.matches("[a-z]+")
                ? date
                : date + (date.matches("\\d{4}-.*") ? pick(" |T") : " ") + time();
    }

    private String interval() {
        if (oneIn(5)) {
            return pick(
                    "0|90|1-2|-1-2 3 4:05:06|1 02:00|P1Y2M3DT4H5M6.5S|PT-1.5H|P2W|100:00:00|-00:30|1 day ago|@ 1 mon|5h30m|1 year, 2 days|- 1 day|05:30");
        }
        List<String> units =
                new ArrayList<>(List.of("years", "month", "weeks", "day", "hours", "min", "seconds", "ms", "decade"));
        Collections.shuffle(units, random);
        return several(3, " ", () -> small() + pick("|||.5|.333") + " " + units.remove(0));
    }

    private String array(SqlType element) {
        return oneIn(8)
                ? "{}"
                : "{"
                        + several(
                                4,
                                ",",
                                () -> oneIn(6)
                                        ? "NULL"
                                        : '"'
                                                + of(element)
                                                        .replace("\\", "\\\\")
                                                        .replace("\"", "\\\"")
                                                + '"')
                        + "}";
    }
}
