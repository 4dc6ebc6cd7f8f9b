package io.cubeforest.ingest.consumer;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.ingest.consumer.IngestListener.Commit;
import io.cubeforest.ingest.consumer.IngestSettings.Batching;
import io.cubeforest.ingest.consumer.SimulatedLog.Kind;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Rebuild;
import io.cubeforest.store.SimulatedStore;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.TopicPartition;

/**
 * One seed's run of the real {@link Ingest} and store. The seed picks some kinds of fault, which strike while records
 * arrive and an operator restarts what has stopped. Then the faults end, and ingest has to catch up.
 */
final class Simulation {
    enum Fault {
        CRASH,
        POWER_LOSS,
        DISK_FULL,
        REASSIGNMENT,
        ADDED_PARTITION,
        REBUILD,
        TRUNCATION,
        RETENTION,
        RECREATED_TOPIC,
        TRANSACTION,
        BAD_RECORDS,
        RESEND,
        REGISTRY_OUTAGE,
        BROKER_OUTAGE,
        TRUNCATED_TABLE
    }

    private static final int ROUNDS = 80;
    private static final Duration CATCH_UP_MAX = Duration.ofMinutes(2);
    private static final KafkaClients NEVER_CONNECTED = KafkaClients.of("127.0.0.1:1");
    private static final String CUBE = """
            name: sales
            dimensions: [{name: event, levels: [{name: id}]}]
            measures: [{name: amount}]
            """;

    /** These lose records, after which no row's last version is known. */
    private static final Set<Fault> LOSSES = Set.of(Fault.TRUNCATION, Fault.RETENTION, Fault.RECREATED_TOPIC);

    /** What has happened, in order. Equal seeds give equal histories. */
    final List<String> history = new ArrayList<>();

    /** The situations that this run has reached. */
    final Set<String> reached = new TreeSet<>();

    private final Cube cube;
    private final Random random;
    private final List<Fault> faults;
    private final SimulatedThreads threads;
    private final SimulatedKafka kafka;
    private final Invariants invariants;
    private SimulatedStore store = new SimulatedStore();
    private SimulatedProcess live;
    private SimulatedProcess rebuilder;
    private Ingest ingest;
    private boolean readsAll;
    private boolean acceptsGaps;
    private boolean acceptsRejects;
    private boolean calm;
    private Throwable failure;

    /** With a key, records are new versions and tombstones of a few rows. */
    Simulation(long seed, boolean hasKey) {
        cube = CubeFile.parse(
                CUBE + (hasKey ? "keep_events: true\nsource: {key: [$partition, $header.row]}" : ""), "simulation");
        random = new Random(new SplittableRandom(seed).nextLong()); // Random starts alike for neighbouring seeds.
        faults = Arrays.stream(Fault.values())
                .filter(fault -> hasKey ? !LOSSES.contains(fault) : fault != Fault.TRUNCATED_TABLE)
                .filter(fault -> random.nextBoolean())
                .toList();
        threads = new SimulatedThreads(random);
        kafka = new SimulatedKafka(random);
        invariants = new Invariants(kafka, store, hasKey);
        live = newProcess();
        rebuilder = newProcess();
        note("faults: " + faults);
    }

    void run() {
        try {
            for (int round = 0; round < ROUNDS; round++) {
                restartIfExited();
                produce(anyLog());
                if (!faults.isEmpty() && random.nextInt(3) == 0) {
                    inject(faults.get(random.nextInt(faults.size())));
                }
                if (random.nextInt(12) == 0) {
                    endOutages();
                }
                sleep(Duration.ofMillis(random.nextInt(random.nextInt(8) == 0 ? 1500 : 150)));
            }
            endFaults();
            catchUp();
            kafka.resendDeadLetters();
            catchUp();
            invariants.checkComplete();
        } finally {
            killAll();
        }
    }

    private void produce(SimulatedLog log) {
        for (int left = random.nextInt(random.nextInt(10) == 0 ? 30 : 5); left > 0; left--) {
            Kind kind = random.nextInt(20) == 0 ? Kind.TOMBSTONE : Kind.EVENT;
            int schema = random.nextInt(kafka.lastSchema + 1);
            if (faults.contains(Fault.BAD_RECORDS) && random.nextInt(10) == 0) {
                kind = random.nextInt(4) == 0 ? Kind.MALFORMED : Kind.EVENT;
                schema = kafka.lastSchema + 1;
            }
            log.append(kafka.newEntry(kind, schema), faults.contains(Fault.TRANSACTION) && random.nextInt(4) == 0);
        }
        if (random.nextInt(3) > 0) {
            endTransaction(log);
        }
        if (random.nextInt(10) == 0) {
            log.electLeader();
        }
        if (random.nextInt(15) == 0) {
            kafka.lastSchema++;
        }
    }

    private void inject(Fault fault) {
        note("inject " + fault);
        SimulatedLog log = anyLog();
        switch (fault) {
            case CRASH -> (random.nextInt(3) == 0 ? rebuilder : live).kill();
            case POWER_LOSS -> {
                killAll();
                store = store.afterPowerLoss(random);
                invariants.follow(store);
            }
            case DISK_FULL -> {} // It strikes at single steps.
            case REASSIGNMENT -> ingest.stop(); // The next start picks its partitions anew.
            case ADDED_PARTITION -> kafka.addPartition();
            case REBUILD -> startRebuild();
            case TRUNCATION -> {
                log.truncateTo(log.end() - 1 - random.nextInt(15));
                // A log that grows again at once shows its truncation only by the leader epoch.
                for (int left = random.nextBoolean() ? 0 : 20; left > 0; left--) {
                    log.append(kafka.newEntry(Kind.EVENT, 0), false);
                }
            }
            case RETENTION -> log.removeBefore(log.end() - random.nextInt(15));
            case RECREATED_TOPIC -> {
                if (random.nextInt(3) == 0) {
                    kafka.recreateTopic();
                }
            }
            case TRANSACTION -> log.append(kafka.newEntry(Kind.EVENT, 0), true);
            case BAD_RECORDS -> {
                for (int left = random.nextInt(14); left > 0; left--) {
                    log.append(kafka.newEntry(Kind.EVENT, kafka.lastSchema + 1), false);
                }
            }
            case TRUNCATED_TABLE -> {
                if (random.nextInt(3) == 0) {
                    log.append(kafka.newEntry(Kind.TRUNCATE, 0), false);
                }
            }
            case RESEND -> kafka.resendDeadLetters();
            case REGISTRY_OUTAGE -> kafka.registryDown = true;
            case BROKER_OUTAGE -> kafka.brokerDown = true;
        }
    }

    private void endTransaction(SimulatedLog log) {
        if (log.hasOpenTransaction()) {
            log.endTransaction(kafka.newEntry(Kind.MARKER, 0), random.nextInt(3) > 0);
        }
    }

    private void endOutages() {
        note("any outage ends");
        kafka.brokerDown = false;
        kafka.registryDown = false;
    }

    /** An ingest that reads everything is left running, as it has to recover by itself. */
    private void endFaults() {
        note("the faults end");
        calm = true;
        endOutages();
        rebuilder.kill();
        kafka.lastSchema++;
        kafka.logs.forEach(this::endTransaction);
        if (!readsAll) {
            ingest.stop();
        }
    }

    private void catchUp() {
        for (SimulatedLog log : kafka.logs) {
            log.append(kafka.newEntry(Kind.EVENT, 0), faults.contains(Fault.TRANSACTION));
            if (log.hasOpenTransaction()) {
                log.endTransaction(kafka.newEntry(Kind.MARKER, 0), true); // Ingest has to pass a marker at the end.
            }
        }
        long deadline = threads.nanos() + CATCH_UP_MAX.toNanos();
        while (!invariants.isCaughtUp()) {
            if (threads.nanos() > deadline) {
                throw new AssertionError("no progress: the store is at %s and the group at %s"
                        .formatted(invariants.progress().positions(), kafka.groupOffsets));
            }
            restartIfExited();
            sleep(Duration.ofMillis(200));
        }
    }

    private void restartIfExited() {
        if (!live.hasExited()) {
            return;
        }
        boolean reassigned = !calm && faults.contains(Fault.REASSIGNMENT) && !faults.contains(Fault.TRUNCATED_TABLE);
        int mask = reassigned && random.nextBoolean() ? random.nextInt() : -1;
        boolean bounded = !calm && random.nextInt(6) == 0;
        readsAll = mask == -1 && !bounded;
        ReadRange range = ReadRange.of(SimulatedKafka.TOPIC).only(partition -> (mask >> partition & 1) == 1);
        ErrorPolicy policy = random.nextInt(4) == 0 ? ErrorPolicy.inARow(random.nextInt(5)) : ErrorPolicy.DEFAULT;
        IngestSettings settings = new IngestSettings(
                "group", anyBatching(), acceptsRejects ? ErrorPolicy.inARow(1000) : policy, acceptsGaps, true);
        note("start: partitions %x, bounded %s, %s".formatted(mask, bounded, settings.batching()));
        acceptsGaps = false;
        acceptsRejects = calm;
        live = newProcess();
        ProcessDisk disk = diskOf(live);
        ingest = newIngest(
                live, bounded ? range.untilCaughtUp() : range, () -> SimulatedStore.openWriter(disk, cube), settings);
        start(live, disk, ingest::run);
    }

    /** Replays beside the live ingest, borrows the store, and switches unless that would lose events. */
    private void startRebuild() {
        if (!rebuilder.hasExited() || invariants.progress().positions().isEmpty()) {
            return;
        }
        rebuilder = newProcess();
        String recipe = "replay " + history.size();
        ProcessDisk disk = diskOf(rebuilder);
        start(rebuilder, disk, () -> {
            try (Rebuild rebuild = SimulatedStore.startRebuild(disk, cube, recipe)) {
                replay(rebuild.writer(), rebuild.liveProgress());
                Progress paused = rebuild.pauseLive();
                reach(live.hasExited() ? "a rebuild finds no writer" : "a rebuild borrows the store");
                replay(rebuild.writer(), paused);
                if (kafka.logs.stream().allMatch(log -> log.start() == 0)) {
                    rebuild.switchOver(false);
                    reach("a rebuild switches");
                }
            }
        });
    }

    /** Reads as far as the live generation, or further, so that a live ingest has to take up other offsets. */
    private void replay(StoreWriter writer, Progress liveProgress) {
        Map<TopicPartition, Long> ends = new HashMap<>();
        liveProgress
                .positions()
                .forEach(at -> ends.put(PositionValidator.partitionOf(at), at.nextOffset() + random.nextInt(3)));
        IngestSettings settings = new IngestSettings(
                null, new Batching(100, Duration.ofSeconds(1)), ErrorPolicy.inARow(1000), false, true);
        newIngest(rebuilder, ReadRange.of(SimulatedKafka.TOPIC).until(ends), () -> writer, settings)
                .replay(UnaryOperator.identity());
    }

    private Ingest newIngest(
            SimulatedProcess process, ReadRange range, Supplier<StoreWriter> writer, IngestSettings settings) {
        IngestListener listener = new IngestListener() {
            @Override
            public void committed(Commit commit) {
                note("committed " + commit.progress().accepted());
                if (commit.changes().stale() > 0) {
                    reach("a resent version gives way");
                }
                process.step("between fsync and offset commit");
            }
        };
        return new Ingest(
                NEVER_CONNECTED,
                range,
                new Ingest.Sink(writer, stored -> new RecordDecoder(stored, SchemaSources.NONE)),
                settings,
                listener,
                () -> kafka.connect(process, offsets -> {
                    // A truncate moves the store's offsets back, and the group hears of that a moment later.
                    if (!faults.contains(Fault.TRUNCATED_TABLE)) {
                        verify(() -> invariants.checkDurable(offsets, random));
                    }
                }),
                process);
    }

    private void start(SimulatedProcess process, ProcessDisk disk, Runnable main) {
        process.start(() -> {
            try (disk) {
                main.run();
            } catch (IOException | RuntimeException | Error e) {
                if (!process.isKilled()) {
                    verify(() -> explain(e));
                }
            }
        });
    }

    /** A process may stop only for a fault that there is. The operator then does as the message says. */
    private void explain(Throwable exit) {
        note("exit: " + exit);
        if (!(exit instanceof CubeforestException error)) {
            throw new AssertionError("a process failed", exit);
        }
        List<Fault> causes = switch (error.kind()) {
            case CONFLICT -> List.of(Fault.TRUNCATION, Fault.RETENTION, Fault.RECREATED_TOPIC);
            case UNAVAILABLE -> List.of(Fault.BROKER_OUTAGE, Fault.RECREATED_TOPIC);
            case INVALID -> List.of(Fault.BAD_RECORDS);
            case IO -> List.of(Fault.DISK_FULL);
            default -> List.of();
        };
        if (causes.stream().noneMatch(faults::contains)) {
            throw new AssertionError("a process stopped without cause", exit);
        }
        reach("exit as " + error.kind());
        acceptsGaps |= error.kind() == CubeforestException.Kind.CONFLICT;
        acceptsRejects |= error.kind() == CubeforestException.Kind.INVALID;
    }

    private SimulatedProcess newProcess() {
        return new SimulatedProcess(threads, random, (process, step) -> {
            verify(invariants::check);
            if (strikes(Fault.CRASH, 120)) {
                reach("crash at: " + step);
                process.kill();
            }
        });
    }

    private ProcessDisk diskOf(SimulatedProcess process) {
        return new ProcessDisk(store.disk(), process, () -> strikes(Fault.DISK_FULL, 200));
    }

    private boolean strikes(Fault fault, int odds) {
        return !calm && faults.contains(fault) && random.nextInt(odds) == 0;
    }

    private void killAll() {
        live.kill();
        rebuilder.kill();
        threads.await(CATCH_UP_MAX, () -> live.hasExited() && rebuilder.hasExited());
    }

    /** Keeps a violation from the code under test, which might take it for a failure to retry. */
    private void verify(Runnable check) {
        try {
            check.run();
        } catch (RuntimeException | AssertionError e) {
            failure = failure == null ? e : failure;
        }
    }

    private void sleep(Duration time) {
        threads.await(time, () -> failure != null);
        verify(invariants::check);
        if (failure != null) {
            throw new AssertionError(failure.getMessage(), failure);
        }
    }

    private SimulatedLog anyLog() {
        return kafka.logs.get(random.nextInt(kafka.logs.size()));
    }

    private Batching anyBatching() {
        int size = 1 + random.nextInt(25);
        Duration delay = Duration.ofMillis(random.nextInt(400));
        return size % 3 == 0 ? Batching.paced(size) : new Batching(size, delay);
    }

    private void reach(String situation) {
        reached.add(situation);
        note(situation);
    }

    private void note(String what) {
        history.add(threads.nanos() / 1_000_000 + " ms: " + what);
    }
}
