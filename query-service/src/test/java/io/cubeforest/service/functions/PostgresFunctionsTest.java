package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TEXT_ARRAY;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.service.PostgresServer;
import io.cubeforest.service.functions.Calls.Value;
import io.cubeforest.service.types.Coercion;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TimeZones;
import io.cubeforest.service.types.Values;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlQuoting;
import io.cubeforest.sql.SqlState;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Holds every routine and cast against a real PostgreSQL, with random arguments in several time zones. Whatever we
 * answer must be its answer, in type and in text. We may refuse more than it does, but seldom.
 */
@PostgresServer.Required
class PostgresFunctionsTest {
    private static final long SEED = Long.getLong("seed", 1);
    private static final int ROUNDS = Integer.getInteger("seeds", 48);
    private static final String ERROR = "error ";

    /** PostgreSQL does not always round the last digit of these rightly, and for floats it leaves that to the C library. */
    private static final Pattern INEXACT =
            Pattern.compile("(a?(sin|cos|tan)|atan2|cot|exp|ln|log|log10|pow|power|\\^)\\(");

    private static final Pattern TWO_NUMBERS =
            Pattern.compile("(numeric|double precision): ([-+.e\\d]+); \\1: ([-+.e\\d]+)");

    private static PostgresServer server;
    private static Connection postgres;

    private final RandomValues values = new RandomValues(new Random(SEED));
    private final RandomCalls calls = new RandomCalls(values);

    /** A query of one value, and how we get that value. */
    private record Case(String kind, String query, Function<Calls, Value> ours) {}

    @BeforeAll
    static void start() throws IOException, SQLException {
        server = PostgresServer.start();
        postgres = server.connect();
        // One transaction, so that now() stays the same.
        postgres.setAutoCommit(false);
        try (Statement statement = postgres.createStatement()) {
            statement.execute("""
                    CREATE FUNCTION answer(query text) RETURNS text LANGUAGE plpgsql AS $$
                    DECLARE result text;
                    BEGIN
                      EXECUTE 'SELECT concat(pg_typeof(v), '': '', CASE WHEN v IS NULL THEN ''null'' ELSE concat(v) END)
                               FROM (' || query || ' OFFSET 0) q (v)' INTO result;
                      RETURN result;
                    EXCEPTION WHEN OTHERS THEN RETURN 'error ' || SQLSTATE || ' ' || SQLERRM;
                    END $$""");
        }
    }

    @AfterAll
    static void stop() throws IOException, SQLException {
        postgres.close();
        server.close();
    }

    @Test
    void routines() throws SQLException {
        compare(() -> Functions.STANDARD.all().stream().map(this::caseOf).toList());
    }

    /** These read a small language of their own, and so need many more tries. */
    @Test
    void patternsAndTemplates() throws SQLException {
        List<Routine> routines = Functions.STANDARD.all().stream()
                .filter(routine ->
                        routine.signature().name().matches("regexp_.*|~\\*?|substring|to_.*|extract|date_trunc"))
                .toList();
        compare(() -> Collections.nCopies(8, routines).stream()
                .flatMap(List::stream)
                .map(this::caseOf)
                .toList());
    }

    @Test
    void casts() throws SQLException {
        compare(() -> {
            List<Case> cases = new ArrayList<>();
            for (SqlType to : RandomCalls.TYPES) {
                for (SqlType from : RandomCalls.TYPES) {
                    for (int i = 0; i < (from == TEXT ? 10 : 1); i++) {
                        cases.add(expression("cast to " + to, calls.cast(from, to)));
                    }
                }
                cases.add(expression(
                        "cast to array", calls.cast(values.pick(List.of(TEXT, TEXT_ARRAY, to.array())), to.array())));
                cases.add(expression("cast of array", calls.cast(to.array(), TEXT)));
            }
            return cases;
        });
    }

    @Test
    void precedence() throws SQLException {
        compare(() -> Stream.generate(() -> expression("^(in a chain)", calls.chain()))
                .limit(200)
                .toList());
    }

    @Test
    void commonTypes() throws SQLException {
        compare(() -> Stream.generate(() -> {
                    List<SqlType> types = Stream.generate(() -> values.pick(RandomCalls.TYPES))
                            .limit(2)
                            .toList();
                    String nulls = types.stream()
                            .map(type -> "NULL::pg_catalog." + type.typeName())
                            .collect(Collectors.joining(", "));
                    return new Case(
                            "common",
                            "SELECT coalesce(" + nulls + ")",
                            ours -> new Value(Coercion.common("COALESCE", types), null));
                })
                .limit(30)
                .toList());
    }

    private Case caseOf(Routine routine) {
        String kind = routine.signature().toString();
        if (routine instanceof Aggregate aggregate) {
            return aggregation(aggregate);
        }
        String call = calls.call(routine.signature());
        return routine instanceof Scalar
                ? expression(kind, call)
                : new Case(
                        kind,
                        "SELECT ARRAY(SELECT CASE WHEN v IS NOT NULL THEN concat(v) END FROM (SELECT " + call
                                + " LIMIT 20) s (v))",
                        ours -> ours.evaluate(call));
    }

    private static Case expression(String kind, String sql) {
        return new Case(kind, "SELECT " + sql, ours -> ours.evaluate(sql));
    }

    /** Rows of exact types are also added several at a time. The rounding of floats depends on that. */
    private Case aggregation(Aggregate declared) {
        String name = declared.signature().name();
        List<SqlType> types = calls.types(declared.signature());
        boolean floats = !declared.orderedSet() && (types.contains(FLOAT4) || types.contains(FLOAT8));
        int direct = declared.orderedSet() ? types.size() - 1 : 0;
        String fraction = direct == 0
                ? ""
                : calls.typed(
                        types.get(0).isArray() ? "{0.9,NULL,0.25}" : values.pick("0|0.1|0.5|0.75|1"), types.get(0));
        List<List<String>> rows = new ArrayList<>();
        for (int i = values.random().nextInt(6); i >= 0; i--) {
            List<String> row = types.stream()
                    .skip(direct)
                    .map(type -> calls.typed(values.of(type), type))
                    .toList();
            rows.addAll(Collections.nCopies(floats ? 1 : 1 + values.random().nextInt(3), row));
        }
        String columns = List.of("*", "a", "a, b").get(types.size() - direct);
        String call =
                name + (declared.orderedSet() ? "(" + fraction + ") WITHIN GROUP (ORDER BY a)" : "(" + columns + ")");
        String table = rows.stream()
                .map(row -> row.isEmpty() ? "(0)" : "(" + String.join(", ", row) + ")")
                .collect(Collectors.joining(", "));
        String query = "SELECT %s FROM (VALUES %s) t (%s)".formatted(call, table, columns.replace("*", "a"));
        return new Case(declared.signature().toString(), query, ours -> {
            Aggregate aggregate = (Aggregate) Functions.STANDARD.function(name, types);
            List<Object[]> arguments = new ArrayList<>();
            for (List<String> row : rows) {
                arguments.add(ours.arguments(
                        aggregate,
                        Stream.concat(Stream.of(fraction).limit(direct), row.stream())
                                .map(ours::evaluate)
                                .toList()));
            }
            if (declared.orderedSet()) {
                if (arguments.stream()
                                .map(row -> Values.key(row[direct]))
                                .distinct()
                                .count()
                        < arguments.stream().map(row -> row[direct]).distinct().count()) {
                    throw SqlState.DATA_EXCEPTION.error(
                            "which of two equal values, such as 1 and 1.0, comes first is not defined");
                }
                arguments.sort((left, right) -> Values.compare(left[direct], right[direct]));
            }
            Aggregate.Accumulator accumulator = aggregate.start();
            for (int first = 0, next = 1; first < arguments.size(); next++) {
                if (floats || next == arguments.size() || !Arrays.equals(arguments.get(first), arguments.get(next))) {
                    accumulator.add(arguments.get(first), (long) next - first);
                    first = next;
                }
            }
            return new Value(aggregate.signature().result(), accumulator.result());
        });
    }

    private static void compare(Supplier<List<Case>> round) throws SQLException {
        Map<String, String> differences = new TreeMap<>();
        Set<String> neverAnswered = new TreeSet<>();
        Set<String> answered = new HashSet<>();
        int theyAnswer = 0;
        int onlyTheyAnswer = 0;
        for (int i = 0; i < ROUNDS; i++) {
            String zone = RandomValues.ZONES.get(i % RandomValues.ZONES.size());
            Session session = enter(zone);
            List<Case> cases = round.get();
            Iterator<String> answers = ask(cases).iterator();
            for (Case one : cases) {
                String theirs = answers.next();
                String ours = answer(one, session);
                boolean refused = ours.startsWith(ERROR);
                if (!refused && !agree(one, ours, theirs)) {
                    differences.putIfAbsent(
                            one.kind(),
                            "%s in %s%n  ours   %s%n  theirs %s%n".formatted(one.query(), zone, ours, theirs));
                }
                (refused ? neverAnswered : answered).add(one.kind());
                theyAnswer += theirs.startsWith(ERROR) ? 0 : 1;
                onlyTheyAnswer += refused && !theirs.startsWith(ERROR) ? 1 : 0;
            }
        }
        neverAnswered.removeAll(answered);
        assertThat(differences.values()).as("differences with seed %d", SEED).isEmpty();
        assertThat(neverAnswered).as("never answered with seed %d", SEED).isEmpty();
        assertThat(onlyTheyAnswer).as("refusals with seed %d", SEED).isLessThan(theyAnswer / 5);
    }

    private static boolean agree(Case one, String ours, String theirs) {
        if (theirs.startsWith(ERROR + SqlState.AMBIGUOUS_FUNCTION.code())) {
            // It has overloads for types that we lack.
            return true;
        }
        if (ours.equals(theirs) || !INEXACT.matcher(one.kind()).lookingAt()) {
            return ours.equals(theirs);
        }
        Matcher pair = TWO_NUMBERS.matcher(ours + "; " + theirs);
        if (!pair.matches()) {
            return false;
        }
        BigDecimal first = new BigDecimal(pair.group(2));
        BigDecimal second = new BigDecimal(pair.group(3));
        BigDecimal distance = first.subtract(second).abs();
        return pair.group(1).equals("numeric")
                ? first.scale() == second.scale() && distance.compareTo(second.ulp()) <= 0
                : Math.abs(first.doubleValue() - second.doubleValue()) <= 2 * Math.ulp(second.doubleValue());
    }

    private static String answer(Case one, Session session) {
        try {
            Value value = one.ours().apply(new Calls(session));
            return value.type().sqlName() + ": " + value.text(session);
        } catch (SqlException e) {
            return ERROR + e.state().code() + " " + e.getMessage();
        } catch (RuntimeException e) {
            return "crash: " + e;
        }
    }

    private static Session enter(String zone) throws SQLException {
        try (Statement statement = postgres.createStatement();
                ResultSet row = statement.executeQuery(
                        "SELECT set_config('TimeZone', " + SqlQuoting.text(zone) + ", false), now()")) {
            row.next();
            assertThat(TimeZones.settingName(zone)).isEqualTo(row.getString(1));
            return Session.of(
                    TimeZones.ofSetting(row.getString(1)),
                    row.getObject(2, OffsetDateTime.class).toInstant());
        }
    }

    private static List<String> ask(List<Case> cases) throws SQLException {
        try (PreparedStatement statement = postgres.prepareStatement("SELECT answer(query) FROM unnest(?) query")) {
            statement.setArray(
                    1,
                    postgres.createArrayOf(
                            "text", cases.stream().map(Case::query).toArray()));
            List<String> answers = new ArrayList<>();
            try (ResultSet rows = statement.executeQuery()) {
                while (rows.next()) {
                    answers.add(rows.getString(1));
                }
            }
            return answers;
        }
    }
}
