package io.cubeforest.cli.plan;

import io.cubeforest.cli.files.FileOptions;
import io.cubeforest.cli.files.FileProgress;
import io.cubeforest.cli.options.KafkaOptions;
import io.cubeforest.cli.options.SchemaOptions;
import io.cubeforest.cli.store.Stores;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.EventFiles;
import io.cubeforest.files.InputTables;
import io.cubeforest.files.ShapedTable;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.ingest.sample.StoreSample;
import io.cubeforest.ingest.sample.TopicSample;
import io.cubeforest.planner.Sampler;
import io.cubeforest.planner.Statistics;
import io.cubeforest.store.Batch;
import io.cubeforest.store.BatchEvents;
import io.cubeforest.store.Snapshot;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say which events {@code plan} measures: those of files, of a topic or of a store. */
final class SampleOptions {
    private static final int CHUNK_EVENTS = 10_000;

    @Option(
            names = "--sample",
            arity = "1..*",
            paramLabel = "FILE",
            description = "Measure these files: " + FileOptions.FILES)
    private List<Path> files = new ArrayList<>();

    @Option(
            names = "--store",
            paramLabel = "DIR",
            description = "Measure this store. Without --cube, use its cube too.")
    private @Nullable Path store;

    @Option(
            names = "--batch-size",
            paramLabel = "N",
            description = "The events in a batch, for update costs. Default: ${DEFAULT-VALUE}.")
    private int batchSize = 100_000;

    @Option(names = "--max-events", paramLabel = "N", description = "Measure only this many of a topic's first events.")
    private @Nullable Long eventsMax;

    @ArgGroup(exclusive = false, heading = "%nTo measure a topic:%n")
    private @Nullable KafkaOptions kafka;

    @Mixin
    private SchemaOptions schemas = new SchemaOptions();

    @Mixin
    private FileOptions fileOptions = new FileOptions();

    Cube storedCube() {
        if (store == null) {
            throw CubeforestException.invalid(
                    "give the cube with --cube FILE, or a store that has it with --store DIR");
        }
        return Stores.read(store, Snapshot::cube);
    }

    Statistics measure(Cube cube, FileProgress progress) {
        long sources = Stream.of(!files.isEmpty(), store != null, kafka != null)
                .filter(given -> given)
                .count();
        if (sources > 1) {
            throw CubeforestException.invalid("give only one of --sample, --topic and --store");
        }
        if (batchSize < 1 || batchSize > Batch.CAPACITY_MAX) {
            throw CubeforestException.invalid(
                    "--batch-size must be from 1 to " + Batch.CAPACITY_MAX + ", not " + batchSize);
        }
        if (eventsMax != null && (kafka == null || eventsMax < 1)) {
            throw CubeforestException.invalid("--max-events takes a number from 1 up, and needs --topic");
        }
        if (sources == 0) {
            return Statistics.withoutSample(cube, batchSize);
        }
        Statistics statistics = store != null
                ? Stores.read(store, snapshot -> measureStore(snapshot, cube, progress))
                : measureEvents(cube, progress);
        if (statistics.events() == 0) {
            progress.note("no events were measured, so only the calendar's fanouts are known");
        }
        return statistics;
    }

    private Statistics measureEvents(Cube cube, FileProgress progress) {
        Sampler sampler = Sampler.ofEvents(cube, batchSize);
        if (kafka != null) {
            new TopicSample(kafka.clients(), kafka.topics(), new RecordDecoder(cube, schemas.sources()))
                    .read(
                            new Batch(cube, CHUNK_EVENTS),
                            sampler,
                            eventsMax == null ? Long.MAX_VALUE : eventsMax,
                            progress::note);
            return sampler.statistics();
        }
        try (BadRows badRows = BadRows.skipped();
                InputTables tables =
                        InputTables.open(files, ShapedTable.headerFields(cube), fileOptions.read(), progress)) {
            EventFiles.survey(cube, tables)
                    .readBatches(CHUNK_EVENTS, badRows, batch -> sampler.add(new BatchEvents(batch)));
            if (badRows.count() > 0) {
                progress.note("left %s out of the sample; the first is at %s"
                        .formatted(
                                Wording.counted(badRows.count(), "bad row"),
                                badRows.first().get(0)));
            }
        }
        return sampler.statistics();
    }

    private Statistics measureStore(Snapshot snapshot, Cube cube, FileProgress progress) {
        try {
            return StoreSample.of(snapshot, cube, batchSize);
        } catch (CubeforestException e) {
            if (e.kind() != CubeforestException.Kind.UNSUPPORTED) {
                throw e;
            }
            progress.note("no path of the store's forest has every level; measure its files or its topic instead");
            return Statistics.withoutSample(cube, batchSize);
        }
    }
}
