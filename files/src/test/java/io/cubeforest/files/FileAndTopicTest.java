package io.cubeforest.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.decode.Feeds;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A record means the same whether a file or a topic brings it. */
class FileAndTopicTest {
    private static final Cube DAYS = Feeds.cube("UTC", "levels: [day]", "");

    @TempDir
    Path directory;

    private List<String> byFile(Cube cube, String content) {
        FileFixture files = new FileFixture(directory);
        files.cube = cube;
        try {
            return files.read(Feeds.json(content));
        } catch (CubeforestException e) {
            return List.of("rejected: " + e.getMessage());
        }
    }

    private void assertBoth(Cube cube, String record, String expected) {
        for (List<String> events : List.of(Feeds.byTopic(cube, record), byFile(cube, record))) {
            if (expected.startsWith("!")) {
                assertThat(events)
                        .singleElement()
                        .asString()
                        .startsWith("rejected: ")
                        .contains(expected.substring(1));
            } else {
                assertThat(String.join(" ", events)).isEqualTo(expected);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            UTC | | '2026-03-31 24:00:00' | 2026-04-01T00
            UTC | | '2026-03-31 24:00:01' | !not a possible
            UTC | | '13-MAR-26 10.15.30.000000 PM' | 2026-03-13T22
            UTC | | '13-MAR-26 10.15.30.000000 PM -05:00' | 2026-03-14T03
            UTC | | '13-MAR-26 10.15.30.000000 PM EUROPE/BERLIN' | 2026-03-13T21
            UTC | | '2026-03-13-22.15.30.000000' | 2026-03-13T22
            UTC | | 'Mar 13 2026 10:15:30:000PM' | 2026-03-13T22
            UTC | | '2026-03-13 22:15:30.5 +0100 CET' | 2026-03-13T21
            UTC | | '13/Mar/2026:22:15:30 +0100' | 2026-03-13T21
            UTC | format: d/M/yyyy | '13/3/2026:13:45:00' | 2026-03-13T13
            UTC | | '2026-03-13T2215-05:00' | 2026-03-14T03
            UTC | | '13.3.2026 22.15' | 2026-03-13T22
            UTC | | '13 mars 2026 22h15' | 2026-03-13T22
            UTC | | '2026-03-13 22:15 EST' | 2026-03-14T03
            UTC | | '/Date(1772359200000+0100)/' | 2026-03-01T10
            UTC | | [2026, 3, 2, 14, 30] | 2026-03-02T14
            UTC | | [2026, 2, 30, 14, 30] | !not a possible
            UTC | | {'$date': {'$numberLong': '1772359200000'}} | 2026-03-01T10
            UTC | | {'seconds': 1772359200, 'nanos': 0} | 2026-03-01T10
            UTC | | 20260301143000 | 2026-03-01T14
            UTC | | 1772359200 | !format: epoch_seconds
            UTC | | 1772359200.25 | !format: epoch_seconds
            UTC | | '1772359200000000' | !format: epoch_micros
            UTC | | 1772359200000000000 | !format: epoch_nanos
            UTC | | 20513 | !format: epoch_days
            UTC | | 46082.5 | !--dates spreadsheet
            UTC | | 202603011430 | !format: yyyyMMddHHmm
            UTC | | 2026030114 | !format: yyyyMMddHH
            UTC | | 260301143000 | !format: yyMMddHHmmss
            UTC | | 1032026 | !format: ddMMyyyy
            UTC | | '01032026143000' | !format: ddMMyyyyHHmmss
            UTC | | '1970-01-21T12:19:19.200Z' | !wrong unit
            UTC | | 86400000 | 1970-01-02T00
            UTC | format: epoch_millis | 1772359200 | 1970-01-21T12
            UTC | format: epoch_millis | 20260301 | 1970-01-01T05
            UTC | format: epoch_nanos | 1772359200000000000 | 2026-03-01T10
            UTC | format: epoch_seconds | 1772359200000 | !format: epoch_millis
            UTC | format: epoch_micros | 1772359200000 | !format: epoch_millis
            UTC | format: yyyyMMddHHmm | 202603011430 | 2026-03-01T14
            UTC | format: ddMMyyyyHHmm | 10320261430 | 2026-03-01T14
            America/New_York | format: "yyyy-MM-dd'T'HH:mm:ss'Z'" | '2026-04-01T02:00:00Z' | 2026-03-31T22
            America/New_York | format: "d/M/yyyy HH:mm 'UTC'" | '1/4/2026 02:00 UTC' | 2026-03-31T22
            Asia/Shanghai | format: "yyyy-MM-dd HH:mm:ss z" | '2026-03-31 15:00:00 CST' | 2026-03-31T15
            Asia/Shanghai | format: "yyyy-MM-dd HH:mm:ss z" | '2026-03-31 15:00:00 Europe/London' | 2026-03-31T22
            Asia/Kolkata | | 'Tue Mar 31 15:00:00 IST 2026' | 2026-03-31T15
            America/New_York | | '2026-01-31 15:00:00 CST' | 2026-01-31T16
            Europe/London | | '2026-06-30 23:30:00 BST' | 2026-06-30T23
            UTC | format: "yyyy-MM-dd HH:mm:ss z" | '2026-03-31 15:00:00 IST' | !several meanings
            Asia/Tokyo | wall_clock: true | 1772359200000 | 2026-03-01T10
            Asia/Tokyo | wall_clock: true | '2026-03-01T10:00:00+01:00' | 2026-03-01T10
            Asia/Tokyo | wall_clock: true | '1 Mar 2026 10:00 EST' | 2026-03-01T10
            """)
    void times(String zone, String settings, String value, String hour) {
        Cube cube = Feeds.cube(zone, "levels: [hour], " + Objects.toString(settings, ""), "");
        assertBoth(cube, "{'at': " + value + "}", hour.startsWith("!") ? hour : hour + "|null|null");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            UTC | | '2026-03-01T10:59:59.9999999Z' | 2026-03-01T10 | 2026-03-01T10:59:59.999999Z
            UTC | | '13-MAR-26 10.15.30.000012 PM -05:00' | 2026-03-14T03 | 2026-03-14T03:15:30.000012Z
            UTC | | 'Mar 13 2026 10:15:30:7PM' | 2026-03-13T22 | 2026-03-13T22:15:30.007Z
            UTC | | '13.3.2026 22:15:30,5' | 2026-03-13T22 | 2026-03-13T22:15:30.500Z
            UTC | | [2026, 3, 2, 14, 30, 1, 2000] | 2026-03-02T14 | 2026-03-02T14:30:01.000002Z
            UTC | | {'seconds': 1772359200, 'nanos': 5000} | 2026-03-01T10 | 2026-03-01T10:00:00.000005Z
            UTC | | 1772359200001 | 2026-03-01T10 | 2026-03-01T10:00:00.001Z
            UTC | | -0.0005 | 1969-12-31T23 | 1969-12-31T23:59:59.999999Z
            UTC | format: epoch_seconds | 1772359200.123456 | 2026-03-01T10 | 2026-03-01T10:00:00.123456Z
            UTC | format: epoch_nanos | 1772359200123456789 | 2026-03-01T10 | 2026-03-01T10:00:00.123456Z
            UTC | format: "d/M/yyyy HH:mm:ss.SSSSSSXXX" | '1/3/2026 11:00:00.000001+01:00' | 2026-03-01T10 | 2026-03-01T10:00:00.000001Z
            Asia/Tokyo | wall_clock: true | '2026-03-01T10:00:00.25+01:00' | 2026-03-01T10 | 2026-03-01T01:00:00.250Z
            Asia/Tokyo | wall_clock: true | 1772359200001 | 2026-03-01T10 | 2026-03-01T01:00:00.001Z
            Europe/Berlin | | '2026-03-29' | 2026-03-29T00 | 2026-03-28T23:00:00Z
            Europe/Berlin | | '2026-03-29 02:30' | 2026-03-29T03 | 2026-03-29T01:30:00Z
            Europe/Berlin | | '2026-10-25 02:30' | 2026-10-25T02 | 2026-10-25T01:30:00Z
            Europe/Berlin | | '2026-10-25 02:30+02:00' | 2026-10-25T02 | 2026-10-25T00:30:00Z
            Europe/Berlin | | '0001-01-01' | 0001-01-01T00 | 0000-12-31T23:06:32Z
            America/New_York | | '9999-12-31 23:59:59' | 9999-12-31T23 | +10000-01-01T04:59:59Z
            America/Sao_Paulo | | '2018-11-04' | 2018-11-04T01 | 2018-11-04T03:00:00Z
            America/Nuuk | | '2026-03-28 23:30' | 2026-03-29T00 | 2026-03-29T01:30:00Z
            """)
    void timestamps(String zone, String given, String value, String hour, String instant) {
        String settings = Objects.toString(given, "");
        assertBoth(
                Feeds.cube(zone, "levels: [hour], " + settings, "", "{name: at, type: timestamp}"),
                "{'at': " + value + "}",
                hour + "|null|null|" + instant);
        assertBoth(
                Feeds.cube(zone, "levels: [day]", "", "{name: x, type: timestamp, " + settings + "}"),
                "{'at': 20260301, 'x': " + value + "}",
                "2026-03-01|null|null|" + instant);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            text | '007' | 007
            text | 7.0 | 7
            text | true | true
            text | '' | null
            text | {'a': 1} | !fields of its own
            integer | '17.850,0' | 17850
            integer | 9223372036854775807 | 9223372036854775807
            integer | '' | null
            integer | null | null
            integer | 7.5 | !attribute 'x' is an integer
            integer | 'seven' | !not a number
            integer | '1,200' | !thousands separator
            timestamp | '' | null
            timestamp | null | null
            timestamp | '1/3/2026' | !attribute
            timestamp | '2026-03' | !names no day; make the attribute text
            timestamp | 1772359200 | !give the attribute 'format: epoch_seconds'
            timestamp | '1970-01-21T12:19:19Z' | !give the attribute 'format: epoch_millis'
            timestamp | {'seconds': 1772359200, 'nanos': -1} | !nanoseconds
            timestamp | [999999, 1, 1] | !outside the years
            """)
    void attributes(String type, String value, String expected) {
        assertBoth(
                Feeds.cube("UTC", "levels: [day]", "", "{name: x, type: " + type + "}"),
                "{'at': 20260301, 'x': " + value + "}",
                expected.startsWith("!") ? expected : "2026-03-01|null|null|" + expected);
    }

    @Test
    void anAttributeMayShareAField() {
        Cube cube = Feeds.cube(
                "UTC",
                "levels: [day]",
                "",
                "{name: a, field: at}, {name: b, field: amount}, {name: c, field: amount, type: integer}, "
                        + "{name: d, field: shop}, {name: e, field: shop, type: integer}");
        assertBoth(
                cube,
                "{'at': '1 Mar 2026', 'amount': '$5.00', 'shop': '07'}",
                "2026-03-01|07|5.00|1 Mar 2026|$5.00|5|07|7");
        assertBoth(cube, "{'at': 20260301, 'shop': ''}", "2026-03-01||null|20260301|null|null|null|null");
    }

    @Test
    void onlyAFileSettlesAnAttributesConventions() {
        Cube cube = Feeds.cube("UTC", "levels: [day]", "", "{name: paid, type: timestamp}, {name: n, type: integer}");
        assertThat(byFile(cube, "at;shop;amount;paid;n\n20260301;;;1/3/2026;1.200\n20260301;;;13/3/2026;1.200.000"))
                .containsExactly(
                        "2026-03-01|null|null|2026-03-01T00:00:00Z|1200",
                        "2026-03-01|null|null|2026-03-13T00:00:00Z|1200000");
        assertThat(byFile(cube, "at,shop,amount,payd,n\n20260301,,,,").get(0))
                .contains("no field 'paid'; did you mean 'payd'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            '`-4.00' | -4.00
            '=\\'-4.5\\'' | -4.50
            '1.234,50 €' | 1234.50
            '($1,234.50)' | -1234.50
            'Rp 15.000' | 15000.00
            '1.200' | 1.20
            {'$numberDecimal': '19.99'} | 19.99
            '1,200' | !thousands separator
            '$15.000' | !thousands separator
            NaN | !not a number
            """)
    void numbers(String value, String amount) {
        assertBoth(
                DAYS,
                "{'at': 20260301, 'amount': " + value + "}",
                amount.startsWith("!") ? amount : "2026-03-01|null|" + amount);
    }

    /** ROW stands for an event's object, and TEXT and BASE64 for strings that hold it. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            ; [ROW, ROW] ; 2
            ; ROW ROW ; 2
            ; TEXT ; 1
            ; [TEXT, ROW] ; 2
            ; {'at': 20260301, 'shop': 'a', 'amount': 1, 'coupon': NaN,} // note ; 1
            ; [ROW, {'at': 'never'}] ; !never
            data. ; {'data': TEXT} ; 1
            data. ; {'data': BASE64} ; 1
            data. ; {'specversion': '1.0', 'type': 'sale', 'data_base64': BASE64} ; 1
            data. ; {'type': 'sale', 'table': 7, 'data': ROW} ; 1
            data. ; {'data': 'tea', 'at': 0} ; !'data' is a single value, which a dot cannot reach into
            data. ; {'data': '{\\'at\\': '} ; !cut off
            ; {'schema': {'type': 'string'}, 'payload': TEXT} ; 1
            """)
    void layouts(String prefix, String record, String outcome) {
        Cube cube = Feeds.cube("UTC", "levels: [day]", Objects.toString(prefix, ""));
        assertBoth(cube, filled(record), outcome.startsWith("!") ? outcome : events(Integer.parseInt(outcome)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            after. ; {'op': 'OP', 'before': null, 'after': ROW} ; c r ; u d ; 1
            after. ; {'op': 'OP', 'after': TEXT, 'source': {}} ; c ; u ; 1
            payload.after. ; {'schema': {}, 'payload': {'op': 'OP', 'after': ROW}} ; c ; u d ; 1
            data.after. ; {'specversion': '1.0', 'iodebeziumop': 'OP', 'data': {'after': ROW}} ; c ; u d ; 1
            data. ; {'database': 'd', 'table': 't', 'type': 'OP', 'ts': 1, 'data': ROW} ; insert bootstrap-insert ; update delete bootstrap-start ; 1
            data. ; {'data': [ROW, ROW], 'database': 'd', 'isDdl': false, 'table': 't', 'type': 'OP'} ; INSERT ; UPDATE DELETE ALTER ; 2
            after. ; {'table': 'S.T', 'op_type': 'OP', 'op_ts': 'x', 'after': ROW} ; I ; U D K T ; 1
            fullDocument. ; {'operationType': 'OP', 'documentKey': {}, 'fullDocument': ROW} ; insert ; update replace ; 1
            data. ; {'data': ROW, 'metadata': {'record-type': 'data', 'operation': 'OP'}} ; insert load ; update delete ; 1
            ; {'op_type': 'OP', 'op_ts': 'x', 'at': 20260301, 'shop': 'a', 'amount': 1} ; I ; U D ; 1
            ; {'op': 'OP', 'ts_ms': 1, 'at': 20260301, 'shop': 'a', 'amount': 1} ; c ; u d ; 1
            """)
    void onlyInsertsCountHoweverTheCubeSpellsItsPaths(
            String way, String envelope, String inserts, String others, int rows) {
        String direct = Objects.toString(way, "");
        for (String prefix : direct.equals("data.after.") ? List.of(direct) : List.of(direct, "")) {
            Cube cube = Feeds.cube("UTC", "levels: [day]", prefix);
            Cube wrapped = Feeds.cube("UTC", "levels: [day]", "message." + prefix);
            for (String operation : (inserts + " " + others).split(" ", -1)) {
                String record = filled(envelope.replace("OP", operation));
                String expected = List.of(inserts.split(" ", -1)).contains(operation) ? events(rows) : "!is not a sale";
                assertBoth(cube, record, expected);
                if (rows == 1) {
                    assertBoth(wrapped, "{'message': " + record + "}", expected);
                }
            }
        }
    }

    private static String events(int count) {
        return String.join(" ", Collections.nCopies(count, "2026-03-01|a|1.00"));
    }

    private static String filled(String record) {
        String row = "{'at': 20260301, 'shop': 'a', 'amount': 1}";
        return record.replace("ROW", row)
                .replace("TEXT", quoted(row))
                .replace("BASE64", "'" + Base64.getEncoder().encodeToString(Feeds.json(row)) + "'");
    }

    private static String quoted(String json) {
        return "'" + json.replace("\\", "\\\\").replace("'", "\\'") + "'";
    }

    @Test
    void anyRecordGivesTheSameEventsOrIsRefusedByBoth() {
        int counted = 0;
        int seeds = Integer.getInteger("seeds", 3000);
        for (int seed = 0; seed < seeds; seed++) {
            Random random = new Random(seed);
            Cube cube = Feeds.cube(
                    pick(random, "UTC", "Asia/Shanghai", "Europe/London"),
                    pick(random, "levels: [day], ", "levels: [month], ")
                            + pick(
                                    random,
                                    "",
                                    "",
                                    "",
                                    "wall_clock: true",
                                    "format: d/M/yyyy",
                                    "format: epoch_seconds",
                                    "format: yyyyMMdd",
                                    "format: \"yyyy-MM-dd HH:mm z\""),
                    "",
                    pick(
                            random,
                            "",
                            "{name: at, type: timestamp}",
                            "{name: x, type: timestamp}, {name: spelled, field: amount}",
                            "{name: x, type: timestamp, wall_clock: true}, {name: spelled, field: at}",
                            "x, {name: whole, field: amount, type: integer}"));
            String other = random.nextBoolean() ? time(random) : "''";
            String time = time(random);
            String amount = amount(random);
            String row = "{'at': %s, 'shop': %s, 'amount': %s, 'x': %s}"
                    .formatted(time, pick(random, "'a'", "7.0", "true", "null", "'Köln'"), amount, other);
            String record = pick(
                            random,
                            "%s",
                            "%s",
                            "[%s]",
                            "%1$s %1$s",
                            "{'op': 'c', 'after': %s}",
                            "{'op': 'u', 'after': %s}",
                            "{'schema': null, 'payload': %s}")
                    .formatted(random.nextInt(5) == 0 ? quoted(row) : row);

            List<String> events = Feeds.byTopic(cube, record);
            List<String> fromFile = byFile(cube, record);
            if (events.get(0).startsWith("rejected: ")) {
                assertThat(fromFile.get(0)).as("seed %d: %s", seed, record).startsWith("rejected: ");
                continue;
            }
            counted++;
            assertThat(fromFile).as("seed %d: %s", seed, record).isEqualTo(events);
            if (time.startsWith("'") && other.startsWith("'") && amount.startsWith("'")) {
                List<String> fromCsv = byFile(cube, "at,shop,amount,x\n" + time + ",," + amount + "," + other);
                // Only JSON tells that a program wrote 1.200.
                if (!fromCsv.get(0).contains("--decimal-mark")) {
                    assertThat(fromCsv)
                            .as("seed %d: %s", seed, record)
                            .containsExactly(events.get(0).replaceFirst("\\|.*?\\|", "|null|"));
                }
            }
        }
        assertThat(counted).isBetween(seeds / 10, seeds * 9 / 10);
    }

    private static String time(Random random) {
        if (random.nextInt(4) == 0) {
            return mutated(
                    random,
                    pick(
                            random,
                            "1772359200000",
                            "1772359200",
                            "20260301",
                            "20260301143000",
                            "0",
                            "[2026,3,1]",
                            "1772359200000.5"),
                    "0123456789");
        }
        String date = pick(
                random,
                "2026-03-01",
                "2026/3/1",
                "20260301",
                "13/3/2026",
                "1/3/2026",
                "1 Mar 2026",
                "March 1st, 2026",
                "01-MÄR-26",
                "2026-03");
        String clock = pick(
                random,
                "",
                "T23:30:00",
                " 23:30",
                " 11:30 PM",
                " 24:00:00",
                " 11.30.00.5 PM",
                "T2330",
                "T23:30:00.1234567");
        String zone = clock.isEmpty() ? "" : pick(random, "", "", "Z", "+01:00", " EST", " CST", " BST", " UTC");
        return "'" + mutated(random, date + clock + zone, "0123456789-/:. TZ") + "'";
    }

    private static String amount(Random random) {
        if (random.nextInt(4) == 0) {
            return pick(random, "19.99", "1e2", "-0.5", "1.234", "null", "NaN", "true", "[1]");
        }
        String digits = mutated(
                random,
                pick(random, "12", "12.50", "12,50", "1.200", "1,200", "1,234.50", "1.234,50", "1 234", "1e3"),
                "0123456789.,");
        return "'"
                + pick(random, "%s", "%s", "-%s", "(%s)", "%s-", "`-%s", "$%s", "%s €", "Rp %s", "KWD %s")
                        .formatted(digits)
                + "'";
    }

    private static String mutated(Random random, String text, String alphabet) {
        char[] chars = text.toCharArray();
        if (random.nextInt(3) == 0 && chars.length > 2) {
            chars[1 + random.nextInt(chars.length - 2)] = alphabet.charAt(random.nextInt(alphabet.length()));
        }
        return new String(chars);
    }

    private static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
