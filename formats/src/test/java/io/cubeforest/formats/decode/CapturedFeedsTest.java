package io.cubeforest.formats.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.store.Batch;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Follows the records that real producers wrote. {@code feeds/README.md} says how each file was made. */
class CapturedFeedsTest {
    /** What the databases themselves answered after the last delete: day, shop, count and sum. */
    private static final List<String> AT_THE_SOURCE =
            List.of("2026-03-02 null 1 1.00", "2026-03-02 west 1 30.25", "2026-03-03 north 2 17.50");

    @TempDir
    private Path directory;

    private final List<String> rejections = new ArrayList<>();
    private final List<RowChange.Kind> kinds = new ArrayList<>();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            maxwell                     | 23 | key: id
            maxwell                     | 23 | key: $key
            maxwell                     | 23 |
            canal                       | 19 | key: id
            canal                       | 19 |
            debezium-mongodb            | 99 | key: $key
            debezium-mongodb-pre-images | 99 | key: $key
            debezium-mongodb-pre-images | 99 |
            mongodb                     | 19 |
            """)
    void agreesWithTheDatabase(String feed, int records, String key) throws IOException {
        List<String> rows = follow(feed, lines(feed).limit(records), key);

        assertThat(rejections).isEmpty();
        assertThat(rows).isEqualTo(AT_THE_SOURCE);
    }

    @ParameterizedTest
    @CsvSource({"debezium-mongodb, 99, _id", "debezium-mongodb-pre-images, 99, _id", "mongodb, 19, documentKey._id"})
    void takesEveryIdButADocumentForAKeyField(String feed, int records, String field) throws IOException {
        List<String> rows =
                follow(feed, lines(feed).limit(records).filter(line -> !line.contains("till")), "key: " + field);

        assertThat(rejections).isEmpty();
        assertThat(rows).isEqualTo(AT_THE_SOURCE.subList(1, 3));
    }

    @Test
    void rejectsADocumentForAKeyField() throws IOException {
        follow("mongodb", lines("mongodb").limit(4), "key: documentKey._id");

        assertThat(rejections).singleElement().asString().contains("name one of them after a dot");
    }

    /** The table is truncated, gets one more row, and is dropped. */
    @ParameterizedTest
    @CsvSource({"canal, 1, ERASE", "maxwell, 0, table-drop"})
    void seesOnlyCanalsTruncateAndRejectsADrop(String feed, int truncates, String drop) throws IOException {
        follow(feed, lines(feed), "key: id");

        assertThat(kinds).filteredOn(RowChange.Kind.TRUNCATE::equals).hasSize(truncates);
        assertThat(rejections).singleElement().asString().contains(drop);
    }

    private List<String> follow(String feed, Stream<String> records, String key) {
        Cube cube = CubeFile.parse(
                """
                name: sales
                keep_events: true
                source: {changes: true%s%s}
                dimensions: [{name: time, type: time, field: sold_at, levels: [day]}, {name: place, levels: [shop]}]
                measures: [{name: amount, scale: 2}]
                """.formatted(
                                key == null ? "" : ", " + key,
                                feed.contains("mongodb") ? "" : ", where: '\"table\" = ''orders'''"),
                "test");
        RecordDecoder decoder = new RecordDecoder(cube, SchemaSources.NONE);
        Batch batch = new Batch(cube, 1000);
        for (String line : records.toList()) {
            String[] parts = line.split("\t", 2);
            try {
                if (key != null || !parts[1].isEmpty()) {
                    decoder.decode(
                            new ConsumerRecord<>(feed, 0, 0, bytes(parts[0]), bytes(parts[1])),
                            batch,
                            new RecordDecoder.Order(0, 0, false, (change, unused) -> kinds.add(change.kind())));
                }
            } catch (BadEventException e) {
                rejections.add(e.getMessage());
            }
        }
        return rows(batch);
    }

    static Stream<String> lines(String feed) throws IOException {
        try (InputStream file = CapturedFeedsTest.class.getResourceAsStream("/feeds/" + feed + ".tsv")) {
            return new String(file.readAllBytes(), UTF_8).lines();
        }
    }

    private static byte[] bytes(String text) {
        return text.isEmpty() ? null : text.getBytes(UTF_8);
    }

    private List<String> rows(Batch batch) {
        try (StoreWriter writer = StoreWriter.open(directory, batch.cube())) {
            writer.append(batch);
            writer.commit(writer.progress());
        }
        List<String> rows = new ArrayList<>();
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.rollUp(new Rollup(Filter.ALL, List.of("day", "shop"), List.of("amount")), Budget.DEFAULT, all -> {
                for (int i = 0; i < all.size(); i++) {
                    rows.add(all.value(i, 0) + " " + all.value(i, 1) + " " + all.count(i) + " " + all.sum(i, 0));
                }
            });
        }
        return rows.stream().sorted().toList();
    }
}
