package io.cubeforest.cli;

import io.debezium.connector.postgresql.PostgresConnectorTask;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.kafka.common.metrics.PluginMetrics;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTaskContext;
import org.apache.kafka.connect.storage.OffsetStorageReader;

/** Debezium's PostgreSQL connector, polled as a Connect worker would. It has no stored offsets, so it starts with a snapshot. */
final class DebeziumConnector implements AutoCloseable {
    private final PostgresConnectorTask task = new PostgresConnectorTask();
    private final Connection database;

    /** The settings are those of the manual's page. */
    DebeziumConnector(int port, Connection database, String slot) throws SQLException {
        this.database = database;
        execute("CREATE TABLE IF NOT EXISTS marks (id serial PRIMARY KEY, mark text)");
        Map<String, String> settings = Map.of(
                "connector.class", "io.debezium.connector.postgresql.PostgresConnector",
                "plugin.name", "pgoutput",
                "database.hostname", "127.0.0.1",
                "database.port", String.valueOf(port),
                "database.user", "postgres",
                "database.dbname", "postgres",
                "topic.prefix", "shop",
                "slot.name", slot,
                "skipped.operations", "none",
                "poll.interval.ms", "20");
        task.initialize(new Context(settings));
        task.start(settings);
    }

    /** Returns the records of all that has been committed since the last call, in the connector's order. */
    List<SourceRecord> drain() throws SQLException, InterruptedException {
        List<SourceRecord> records = new ArrayList<>();
        long start = System.nanoTime();
        // A mark that the snapshot reads says nothing of the tables that it reads later.
        for (String last = "r"; last.equals("r"); ) {
            String mark = UUID.randomUUID().toString();
            execute("INSERT INTO marks (mark) VALUES ('" + mark + "')");
            for (last = ""; last.isEmpty(); ) {
                if (System.nanoTime() - start > CubeforestProcess.PATIENCE.toNanos()) {
                    throw new AssertionError("the connector did not catch up");
                }
                for (SourceRecord record : Objects.requireNonNullElse(task.poll(), List.<SourceRecord>of())) {
                    if (!record.topic().endsWith(".marks")) {
                        records.add(record);
                    } else if (record.value() instanceof Struct change
                            && mark.equals(change.getStruct("after").get("mark"))) {
                        last = change.getString("op");
                    }
                }
            }
        }
        return records;
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = database.createStatement()) {
            statement.execute(sql);
        }
    }

    @Override
    public void close() {
        task.stop();
    }

    private record Context(Map<String, String> configs) implements SourceTaskContext, OffsetStorageReader {
        @Override
        public OffsetStorageReader offsetStorageReader() {
            return this;
        }

        @Override
        public PluginMetrics pluginMetrics() {
            return null;
        }

        @Override
        public <T> Map<String, Object> offset(Map<String, T> partition) {
            return null;
        }

        @Override
        public <T> Map<Map<String, T>, Map<String, Object>> offsets(Collection<Map<String, T>> partitions) {
            return Map.of();
        }
    }
}
