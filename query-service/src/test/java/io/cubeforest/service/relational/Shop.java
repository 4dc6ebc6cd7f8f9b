package io.cubeforest.service.relational;

import com.google.common.collect.Lists;
import io.cubeforest.service.TestStore;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Seeded sales of a small shop, with nulls and negative numbers, for a store and for PostgreSQL. */
final class Shop {
    private static final String CUBE = """
            name: sales
            time_zone: %s
            dimensions:
              - {name: time, type: time, field: sold_at, hierarchies: %s}
              - {name: place, levels: [region, state, city]}
              - {name: market, levels: [segment]}
              - {name: goods, levels: [category, {name: item, type: integer}]}
              - {name: buyer, levels: [customer]}
            measures:
              - {name: quantity, aggregates: [sum, min, max]}
              - {name: amount, scale: 2, aggregates: [sum, min, max]}
              - {name: profit, scale: 2}
              - {name: discount, scale: 1, aggregates: [sum, min, max]}
            """;
    private static final String EVENTS = """
            keep_events: true
            attributes: [note, {name: sold_at, type: timestamp}]
            """;
    private static final List<String> PLACES = List.of(
            "East|Maine|Portland",
            "East|Vermont|Springfield",
            "East|Vermont|~",
            "West|Oregon|Portland",
            "West|Oregon|Springfield",
            "West|Utah|Salt Lake City",
            "South|Texas|San Antonio",
            "South|Texas|El Paso",
            "South|~|Ünye",
            "~|~|~");

    final ZoneId zone;
    private final String cube;
    private final List<String> events = new ArrayList<>();

    /** With {@code hours}, the cube also has that level, and PostgreSQL's table does not. */
    Shop(long seed, int count, ZoneId zone, boolean hours) {
        this.zone = zone;
        this.cube = CUBE.formatted(
                zone.getId(), "[[year, quarter, month, day#], [week, day#]]".replace("#", hours ? ", hour" : ""));
        Random random = new Random(seed);
        for (int i = 0; i < count; i++) {
            // A fifth of the sales are within hours of a change of the clocks in Europe.
            Instant time = i % 5 == 0
                    ? Instant.parse(i % 2 == 0 ? "2023-10-28T18:00:00Z" : "2024-03-30T18:00:00Z")
                            .plus(random.nextInt(60) * 30L, ChronoUnit.MINUTES)
                    : Instant.parse("2022-11-01T00:00:00Z").plusSeconds(random.nextInt(800 * 86_400));
            int item = random.nextInt(12);
            events.add(String.join(
                    "|",
                    time.toString(),
                    PLACES.get(random.nextInt(PLACES.size())),
                    List.of("Consumer", "Corporate", "Home Office", "~").get(random.nextInt(4)),
                    List.of("Furniture", "Technology", "Toys").get(item % 3),
                    item == 11 ? "~" : Integer.toString(item - 3),
                    "c" + random.nextInt(40),
                    Integer.toString(random.nextInt(12) - 2),
                    BigDecimal.valueOf(random.nextInt(90_000) - 5000, 2).toString(),
                    BigDecimal.valueOf(random.nextInt(20_000) - 8000, 2).toString(),
                    random.nextInt(3) == 0
                            ? "~"
                            : BigDecimal.valueOf(random.nextInt(8), 1).toString(),
                    random.nextInt(4) == 0 ? "~" : "n" + random.nextInt(9),
                    time.toString()));
        }
    }

    /** Returns a store of three segments. Only one that keeps its events has the attributes. */
    TestStore store(Path directory, boolean keepsEvents) {
        TestStore store = new TestStore(directory, cube + (keepsEvents ? EVENTS : ""));
        Lists.partition(events, events.size() / 3 + 1).forEach(batch -> store.add(batch.toArray(String[]::new)));
        return store;
    }

    /** Replaces PostgreSQL's table {@code sales}. It works out the time levels on its own. */
    void fill(Connection postgres) throws SQLException {
        try (java.sql.Statement statement = postgres.createStatement()) {
            statement.execute("""
                    DROP TABLE IF EXISTS sales;
                    CREATE TABLE sales AS
                    SELECT extract(year FROM t)::int AS year, to_char(t, 'YYYY-"Q"Q') AS quarter, to_char(t, 'YYYY-MM') AS month,
                           to_char(t, 'IYYY-"W"IW') AS week, t::date AS day, c[2] AS region, c[3] AS state, c[4] AS city,
                           c[5] AS segment, c[6] AS category, c[7]::bigint AS item, c[8] AS customer, c[9]::bigint AS quantity,
                           c[10]::numeric(19, 2) AS amount, c[11]::numeric(19, 2) AS profit, c[12]::numeric(19, 1) AS discount,
                           c[13] AS note, c[14]::timestamptz AS sold_at
                    FROM string_to_table('%s', '#') line, string_to_array(line, '|', '~') c, timezone('%s', c[1]::timestamptz) t;
                    ANALYZE sales""".formatted(String.join("#", events), zone.getId()));
        }
    }
}
